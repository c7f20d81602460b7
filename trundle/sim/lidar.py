"""A spinning lidar. Each beam leaves from where the robot is at that instant."""

import math

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import Readings, Scan
from trundle.hardware.sensors import Lidar
from trundle.sim.body import Body
from trundle.sim.outlines import Outlines, cast_ray
from trundle.sim.parts import SimulatedPart, simulated


@simulated
class SimulatedLidar(SimulatedPart[Lidar]):
    """A lidar that casts its beams as they fall due, and gives a scan when a turn is complete."""

    def __init__(self, spec: Lidar, rng: np.random.Generator) -> None:
        super().__init__(spec, rng)
        self._mount = spec.mount
        self._turns = 0
        self._begin_turn()

    def _begin_turn(self) -> None:
        self._scan, self._cast = blank_scan(self.spec, self._turns, self.rng), 0
        self._due, self._turns = self._turns / self.spec.rate, self._turns + 1

    def sense(self, body: Body, readings: Readings) -> None:
        spec, (before, after) = self.spec, eye_poses(body, self._mount)
        while self._due <= readings.time:
            self._cast = sweep(
                body.world.visible, body.circles, self._scan, self._cast, before, after,
                readings.time, body.profile.dt, spec.max_range,
            )  # fmt: skip
            if self._cast < spec.beams:
                return
            angles, ranges, times = self._scan
            readings.scan = Scan(angles, spoil(ranges, spec, self.rng), times)
            if spec.field_of_view < math.tau:
                readings.scan = Scan(*np.array(readings.scan)[:, spec.covers(angles)].copy())
            self._begin_turn()


def eye_poses(body: Body, mount: Pose) -> tuple[Pose, Pose]:
    """A sensor's world-frame poses at the start and end of the tick, with the heading unwrapped."""
    before, (x, y, heading) = body.last_pose.compose(mount), body.pose.compose(mount)
    return before, Pose(x, y, before.theta + wrap(heading - before.theta))


def blank_scan(spec: Lidar, turn: int, rng: np.random.Generator) -> Scan:
    """The angles and times of the beams of that turn, with the ranges still to be filled in.

    The lidar spins clockwise, and no two turns sample quite the same directions.
    """
    return Scan(*_blank(spec.beams, spec.rate, turn, rng.random()))


def spoil(
    true_ranges: Array, spec: Lidar, rng: np.random.Generator, worse: Array | None = None
) -> Array:
    """The ranges as measured, in metres: noisy, and infinite where lost or out of range.

    `worse` multiplies the profile's noise and losses.
    """
    jolts, lots = rng.standard_normal(true_ranges.shape), rng.random(true_ranges.shape)
    if worse is not None:
        jolts, lots = jolts * worse, lots / worse
    flaws = spec.noise, spec.noise_share, spec.lost
    return _spoil(true_ranges, jolts, lots, *flaws, spec.min_range, spec.max_range)


@kernel
def _blank(beams: int, rate: float, turn: int, phase: float) -> tuple[Array, Array, Array]:
    shares = np.arange(beams) / beams
    return math.pi - math.tau * (shares + phase / beams), np.empty(beams), (turn + shares) / rate


@kernel
def _spoil(
    true_ranges: Array,
    jolts: Array,
    lots: Array,
    noise: float,
    noise_share: float,
    lost: float,
    nearest: float,
    furthest: float,
) -> Array:
    ranges, jolts, lots = true_ranges.flatten(), jolts.ravel(), lots.ravel()
    for beam, true in enumerate(ranges):
        told = true + max(noise, noise_share * min(true, furthest)) * jolts[beam]
        ranges[beam] = told if lots[beam] >= lost and nearest <= told <= furthest else math.inf
    return ranges.reshape(true_ranges.shape)


@kernel
def sweep(
    outlines: Outlines,
    circles: Array,
    scan: Scan,
    beam: int,
    before: Pose,
    after: Pose,
    now: float,
    dt: float,
    reach: float,
) -> int:
    """Cast the beams that fall due within this tick; return the first that does not."""
    while beam < len(scan.times) and scan.times[beam] <= now:
        ago = (now - scan.times[beam]) / dt
        x, y = after.x + ago * (before.x - after.x), after.y + ago * (before.y - after.y)
        heading = after.theta + ago * (before.theta - after.theta)
        angle = heading + scan.angles[beam]
        scan.ranges[beam] = min(
            cast_ray(outlines, x, y, angle, reach), to_circles(circles, x, y, angle)
        )
        beam += 1
    return beam


@kernel
def to_circles(circles: Array, x: float, y: float, angle: float) -> float:
    """The distance in metres along a ray to the first circle (x, y, radius), or infinity."""
    best = math.inf
    for index in range(len(circles)):
        dx, dy, radius = circles[index, 0] - x, circles[index, 1] - y, circles[index, 2]
        along = dx * math.cos(angle) + dy * math.sin(angle)
        depth = radius**2 - (dx**2 + dy**2 - along**2)
        if along > 0 and depth >= 0:
            best = min(best, along - math.sqrt(depth))
    return best
