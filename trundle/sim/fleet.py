"""Many robots at once, each alone in its own world: the simulator's physics and lidar, in bulk."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import Scan
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar
from trundle.sim.body import gap_at
from trundle.sim.lidar import blank_scan, spoil, sweep
from trundle.sim.motors import WHEEL, make_wheels, turn_wheels
from trundle.sim.outlines import Outlines
from trundle.sim.walkers import Walker
from trundle.sim.world import World

_MOST_LEGS = 8  # circles of walkers that one robot's world can hold
_WORSE = math.log(2)  # the profile's noise, lag and slip are each halved to doubled


class _Scenes(NamedTuple):
    """Each robot's `Outlines` and its walkers' legs, padded to one size."""

    segments: Array
    starts: Array
    frames: Array  # x, y, rows, columns
    circles: Array
    legs: Array  # how many of its circles count


class Fleet:
    """A batch of simulated robots, with a row for each robot in every array.

    Each robot's noise, lag and slip are randomised about the profile's. Nothing stops a robot that
    touches something: its `gaps` entry falls below 0, and the caller must `place` it again. The
    lidars turn in step, and see no further than `reach` metres.
    """

    def __init__(
        self, profile: Profile, lidar: Lidar, size: int, reach: float, rng: np.random.Generator
    ) -> None:
        self._profile, self._lidar, self._rng = profile, lidar, rng
        self._reach = min(reach, lidar.max_range)
        self._wheels = np.zeros((size, len(profile.drive.wheels)), WHEEL)
        self._noisiness = np.ones((size, 1))
        self._scenes = _Scenes(
            np.zeros((size, 0, 4)),
            np.zeros((size, 0), np.int64),
            np.zeros((size, 4)),
            np.zeros((size, _MOST_LEGS, 3)),
            np.zeros(size, np.int64),
        )
        self._walking: dict[int, tuple[World, list[Walker]]] = {}
        self._ticks = self._turns = self._cast = 0
        self.poses, self.velocities = np.zeros((size, 3)), np.zeros((size, 2))
        self.gaps = np.zeros(size)
        self._track = deque([self._row_of_track()], math.ceil(profile.tick_rate / lidar.rate) + 2)
        self._begin_turn()
        self.scans = self._turn._replace(ranges=np.full((size, lidar.beams), math.inf))
        self.scan_tracks = np.stack(self._track, axis=1)  # time, x, y, heading during `scans`

    def place(self, robot: int, world: World, walkers: list[Walker]) -> None:
        """Stand a robot at the start of a world, as if it had stood there for a while."""
        assert world.start
        self._wheels[robot] = make_wheels(self._profile.drive, self._rng)
        lag, slip, self._noisiness[robot] = np.exp(self._rng.uniform(-_WORSE, _WORSE, 3))
        self._wheels["lag"][robot] *= lag
        self._wheels["slip"][robot] *= slip
        self._store(robot, world.solids)
        self._walking[robot] = world, walkers
        self._note_legs(robot)
        self.poses[robot], self.velocities[robot] = world.start, 0.0
        for row in (*self._track, self.scan_tracks.swapaxes(0, 1)):
            row[..., robot, 1:] = world.start
        circles = self._scenes.circles[robot, : self._scenes.legs[robot]]
        self.gaps[robot] = gap_at(
            world.solids, circles, *world.start.point, self._profile.body.radius
        )[0]
        eye = world.start.compose(self._lidar.mount)
        for scan in (self._turn, self.scans):
            own = scan._replace(ranges=scan.ranges[robot])
            sweep(world.solids, circles, own, 0, eye, eye, scan.times[-1], 1.0, self._reach)
        self.scans.ranges[robot] = spoil(
            self.scans.ranges[robot], self._lidar, self._rng, self._noisiness[robot]
        )

    def tick(self, commands: Array) -> None:
        """Advance every robot by a tick. `commands` has rows of speed (m/s), turn rate (rad/s)."""
        profile, before = self._profile, self.poses
        drive, radius = profile.drive, profile.body.radius
        for robot in np.flatnonzero(self._scenes.legs).tolist():
            world, walkers = self._walking[robot]
            for walker in walkers:
                walker.step(world, Pose(*before[robot].tolist()), radius, profile.dt)
            self._note_legs(robot)
        targets = np.column_stack(drive.wheel_speeds(Twist(*commands.T))).reshape(-1)
        jolts = self._rng.standard_normal(len(targets))
        over_floor = turn_wheels(self._wheels.reshape(-1), targets, jolts, profile.dt)
        self.velocities = np.column_stack(drive.twist(tuple(over_floor.reshape(len(before), -1).T)))
        self.poses, self.gaps = _move(self._scenes, before, self.velocities, radius, profile.dt)
        self._ticks += 1
        self._track.append(self._row_of_track())
        self._scan(before)

    def _scan(self, before: Array) -> None:
        profile, lidar = self._profile, self._lidar
        while True:
            self._cast = _sweep_all(
                self._scenes, self._turn, self._cast, before, self.poses, lidar.mount,
                self._ticks * profile.dt, profile.dt, self._reach,
            )  # fmt: skip
            if self._cast < lidar.beams:
                return
            ranges = spoil(self._turn.ranges, lidar, self._rng, self._noisiness)
            self.scans = self._turn._replace(ranges=ranges)
            self.scan_tracks = np.stack(self._track, axis=1)
            self._begin_turn()

    def _begin_turn(self) -> None:
        scan = blank_scan(self._lidar, self._turns, self._rng)
        self._turn = scan._replace(ranges=np.empty((len(self.poses), self._lidar.beams)))
        self._turns, self._cast = self._turns + 1, 0

    def _row_of_track(self) -> Array:
        return np.insert(self.poses, 0, self._ticks * self._profile.dt, axis=1)

    def _store(self, robot: int, outlines: Outlines) -> None:
        def holding(rows: Array, row: Array) -> Array:
            if len(row) > rows.shape[1]:
                rows = np.pad(rows, [(0, 0), (0, len(row)), *[(0, 0)] * (rows.ndim - 2)])
            rows[robot, : len(row)] = row
            return rows

        scenes = self._scenes
        scenes.frames[robot] = outlines[2:]
        self._scenes = scenes._replace(
            segments=holding(scenes.segments, outlines.segments),
            starts=holding(scenes.starts, outlines.starts),
        )

    def _note_legs(self, robot: int) -> None:
        circles = [circle for walker in self._walking[robot][1] for circle in walker.circles]
        self._scenes.legs[robot] = len(circles)
        if circles:
            self._scenes.circles[robot, : len(circles)] = circles


@kernel
def _scene_of(scenes: _Scenes, robot: int) -> tuple[Outlines, Array]:
    x, y, rows, columns = scenes.frames[robot]
    outlines = Outlines(scenes.segments[robot], scenes.starts[robot], x, y, int(rows), int(columns))
    return outlines, scenes.circles[robot, : scenes.legs[robot]]


@kernel
def _moved(pose: Array, x: float, y: float, turn: float) -> Pose:
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    return Pose(pose[0] + cos * x - sin * y, pose[1] + sin * x + cos * y, pose[2] + turn)


@kernel
def _move(
    scenes: _Scenes, poses: Array, velocities: Array, radius: float, dt: float
) -> tuple[Array, Array]:
    """Each robot's pose after `dt` seconds, and its gap in metres to the nearest thing.

    Headings are not wrapped, so that a beam's heading can be interpolated between two ticks.
    """
    after, gaps = np.empty_like(poses), np.empty(len(poses))
    for robot in range(len(poses)):
        way, turn = velocities[robot, 0] * dt, velocities[robot, 1] * dt
        pose = _moved(poses[robot], way * math.cos(turn / 2), way * math.sin(turn / 2), turn)
        after[robot, 0], after[robot, 1], after[robot, 2] = pose
        outlines, circles = _scene_of(scenes, robot)
        gaps[robot] = gap_at(outlines, circles, pose.x, pose.y, radius)[0]
    return after, gaps


@kernel
def _sweep_all(
    scenes: _Scenes,
    turn: Scan,
    beam: int,
    before: Array,
    after: Array,
    mount: Pose,
    now: float,
    dt: float,
    reach: float,
) -> int:
    reached = beam
    for robot in range(len(after)):
        outlines, circles = _scene_of(scenes, robot)
        scan = Scan(turn.angles, turn.ranges[robot], turn.times)
        first = _moved(before[robot], mount.x, mount.y, mount.theta)
        last = _moved(after[robot], mount.x, mount.y, mount.theta)
        reached = sweep(outlines, circles, scan, beam, first, last, now, dt, reach)
    return reached
