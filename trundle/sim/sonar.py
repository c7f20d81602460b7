"""Sonars. Each hears the nearest thing in its cone that sends sound back, glass and low things too.

After Kuc and Siegel (1987): a face answers only if it is met squarely enough, and an edge answers
in every direction, but faintly.
"""

import math

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import Readings
from trundle.hardware.sensors import Sonars
from trundle.sim.body import Body
from trundle.sim.lidar import to_circles
from trundle.sim.outlines import Outlines, cast_ray, nearest
from trundle.sim.parts import SimulatedPart, simulated

_RAYS = 15  # across a cone
_BETWEEN_PINGS = 0.06  # seconds, at least
_HAIR = 1e-4  # metres by which a ray stops short of the surface that it tests
_SAME_PLACE = 0.1  # metres within which an echo counts as coming from a place


@simulated
class SimulatedSonars(SimulatedPart[Sonars]):
    """A set of sonars that are fired one at a time, in turn."""

    def __init__(self, spec: Sonars, rng: np.random.Generator) -> None:
        super().__init__(spec, rng)
        self._pings, self._pinged_at = 0, -math.inf

    def sense(self, body: Body, readings: Readings) -> None:
        if readings.time - self._pinged_at >= _BETWEEN_PINGS - 1e-9:
            number = self._pings % len(self.spec.at)
            self._pings, self._pinged_at = self._pings + 1, readings.time
            readings.sonars = {number: self.ping(body, number)}

    def ping(self, body: Body, number: int) -> float:
        """The range in metres that one sonar measures now, with noise; infinity for no echo."""
        spec = self.spec
        ranges = _audible(spec, body, body.pose.compose(spec.mounts[number]))[:, 0]
        heard = ranges.min(initial=math.inf) + self.rng.normal(0, spec.noise)
        return max(float(heard), spec.min_range) if heard <= spec.max_range else math.inf


def could_hear(spec: Sonars, body: Body, poses: Array, place: Point) -> bool:
    """Whether, from any of those poses, that place would have sent an echo to any sonar."""
    for pose in poses.tolist():
        for sonar in (Pose(*pose).compose(mount) for mount in spec.mounts):
            ranges, angles = _audible(spec, body, sonar).T
            sources = complex(*sonar.point) + ranges * np.exp(1j * angles)
            if (np.abs(sources - complex(*place)) < _SAME_PLACE).any():
                return True
    return False


def _audible(spec: Sonars, body: Body, sonar: Pose) -> Array:
    """The echoes that a sonar gets, as rows of range (metres) and world-frame angle (radians)."""
    limits = spec.cone, spec.slant, spec.edge_range, spec.max_range
    return _echoes(body.world.solids, body.circles, sonar, *limits)


@kernel
def _echoes(
    solids: Outlines,
    circles: Array,
    sonar: Pose,
    cone: float,
    slant: float,
    edge_range: float,
    max_range: float,
) -> Array:
    x, y, heading = sonar.x, sonar.y, sonar.theta
    found, count = np.empty((_RAYS + len(solids.segments), 2)), 0
    for ray in range(_RAYS):
        angle = heading + cone * (ray / (_RAYS - 1) - 0.5)
        distance = cast_ray(solids, x, y, angle, max_range)
        to_leg = to_circles(circles, x, y, angle)
        if to_leg < distance:
            distance = to_leg  # cloth scatters sound every way
        elif distance == math.inf or _slant_at(solids, x, y, angle, distance) > slant:
            continue
        found[count, 0], found[count, 1], count = distance, angle, count + 1
    for index in range(len(solids.segments)):
        dx, dy = solids.segments[index, 0] - x, solids.segments[index, 1] - y
        distance = math.sqrt(dx * dx + dy * dy)
        if distance <= edge_range:
            angle = math.atan2(dy, dx)
            is_in_cone = math.cos(angle - heading) >= math.cos(cone / 2)
            if is_in_cone and cast_ray(solids, x, y, angle, distance - _HAIR) == math.inf:
                found[count, 0], found[count, 1], count = distance, angle, count + 1
    return found[:count]


@kernel
def _slant_at(solids: Outlines, x: float, y: float, angle: float, distance: float) -> float:
    """The angle between a ray and the normal of the face on which it ends."""
    short = distance - _HAIR
    normal = nearest(solids, x + short * math.cos(angle), y + short * math.sin(angle), 2 * _HAIR)[1]
    return math.acos(math.cos(normal - angle))
