"""The sonars' last echoes, as obstacle points in the map."""

import math

import numpy as np

from trundle.core.geometry import Pose, Twist, on_circle
from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.sensors import Sonars

_ACROSS = np.linspace(-0.5, 0.5, 7)  # sample bearings, as shares of the cone's width
_ALONG = np.linspace(0.25, 1.0, 4)  # sample bearings beyond the cone, as shares of the slant
_UNHEARD = 0.012  # metres by which a slanted face can come nearer before the sonar next fires


class Echoes:
    """Each sonar's last range in metres, and the `points` in the map that may have echoed.

    An echo may come from anywhere across its cone, so the points span the cone. It may also come
    from a slanted face that is nearer outside the cone. Where no other sonar looks, the points
    cover that face too.
    """

    def __init__(self, sonars: Sonars) -> None:
        self._sonars = sonars
        self._arcs: dict[int, Array] = {}
        self._shapes = [_shape(sonars, mount) for mount in sonars.mounts]
        self.ranges = (math.inf,) * len(sonars.at)
        self.points = np.empty((0, 2))

    def update(self, readings: Readings, pose: Pose, velocity: Twist) -> None:
        """Take in new ranges, placed from the pose that the robot had when they were measured."""
        if not readings.sonars:
            return
        self.ranges = tuple(readings.sonars.get(n, old) for n, old in enumerate(self.ranges))
        pose = pose.advance(velocity, -readings.ages.get("sonars", 0.0))
        for number, distance in readings.sonars.items():
            self._arcs.pop(number, None)
            if distance < math.inf:
                arc = distance * self._shapes[number]
                arc[len(_ACROSS) :] *= 1 - _UNHEARD / max(distance, _UNHEARD)
                self._arcs[number] = pose.compose(self._sonars.mounts[number]).transform(arc)
        self.points = np.vstack([np.empty((0, 2)), *self._arcs.values()])


def _shape(sonars: Sonars, mount: Pose) -> Array:
    """Where the thing may be whose echo has a range of 1."""
    parts, headings = [on_circle(1.0, sonars.cone * _ACROSS)], [m.theta for m in sonars.mounts]
    slants = sonars.slant * _ALONG
    for side, outermost in ((1, max(headings)), (-1, min(headings))):
        if mount.theta == outermost:
            ranges = math.cos(sonars.slant) / np.cos(sonars.slant - slants)
            parts.append(ranges[:, None] * on_circle(1.0, side * (sonars.cone / 2 + slants)))
    return np.vstack(parts)
