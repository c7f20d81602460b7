"""A spinning lidar. Each beam leaves from where the robot is at that instant."""

import math

import numpy as np

from trundle.geometry import Pose, wrap
from trundle.hardware.backend import Readings, Scan
from trundle.hardware.sensors import Lidar
from trundle.kernels import Array, kernel
from trundle.sim.body import Body
from trundle.sim.outlines import Outlines, cast_ray


class SimulatedLidar:
    def __init__(self, spec: Lidar, chance: np.random.Generator) -> None:
        self._spec, self._chance = spec, chance
        self._turns = 0
        self._begin_turn()

    def _begin_turn(self) -> None:
        self._scan, self._cast = blank_scan(self._spec, self._turns, self._chance), 0
        self._turns += 1

    def sense(self, body: Body, readings: Readings) -> None:
        spec, dt = self._spec, body.profile.dt
        before, after = body.last_pose.compose(spec.mount), body.pose.compose(spec.mount)
        after = Pose(after.x, after.y, before.theta + wrap(after.theta - before.theta))
        while True:
            self._cast = sweep(
                body.world.visible, body.circles, self._scan, self._cast, before, after,
                readings.time, dt, spec.max_range,
            )  # fmt: skip
            if self._cast < spec.beams:
                return
            scan = self._scan._replace(ranges=spoil(self._scan.ranges, spec, self._chance))
            covered = spec.covers(scan.angles)
            readings.scan = Scan(*(part[covered] for part in scan))
            self._begin_turn()


def blank_scan(spec: Lidar, turn: int, chance: np.random.Generator) -> Scan:
    """It spins clockwise, and no two turns sample quite the same directions."""
    shares = np.arange(spec.beams) / spec.beams
    angles = math.pi - math.tau * (shares + chance.random() / spec.beams)
    return Scan(angles, np.empty(spec.beams), (turn + shares) / spec.rate)


def spoil(
    true_ranges: Array, spec: Lidar, chance: np.random.Generator, worse: Array | float = 1.0
) -> Array:
    """Ranges as the lidar tells them. `worse` multiplies the profile's noise and losses."""
    spread = np.maximum(spec.noise, spec.noise_share * np.minimum(true_ranges, spec.max_range))
    ranges: Array = true_ranges + worse * spread * chance.standard_normal(true_ranges.shape)
    lost = chance.random(true_ranges.shape) < worse * spec.lost
    ranges[lost | (ranges < spec.min_range) | (ranges > spec.max_range)] = math.inf
    return ranges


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
    best = math.inf
    for index in range(len(circles)):
        dx, dy, radius = circles[index, 0] - x, circles[index, 1] - y, circles[index, 2]
        along = dx * math.cos(angle) + dy * math.sin(angle)
        depth = radius**2 - (dx**2 + dy**2 - along**2)
        if along > 0 and depth >= 0:
            best = min(best, along - math.sqrt(depth))
    return best
