"""Many obstacle-avoidance episodes run at once, one decision at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trundle.control.avoidance import observation
from trundle.core.geometry import Pose
from trundle.core.kernels import Array, kernel
from trundle.hardware.backend import Scan
from trundle.hardware.profile import Profile
from trundle.learning.courses import ARRIVED, Course, lidar_of
from trundle.learning.rewards import reward
from trundle.perception.scans import place_beams
from trundle.sim.fleet import Fleet

# The robot's pose filter is too slow to run here, so its errors are drawn instead, a little
# larger than they are: for the goal in radii, for the velocity in shares of the top speed.
_GOAL_ERROR, _VELOCITY_ERROR = 0.06, 0.03


class Step(NamedTuple):
    """The outcome of one decision, with an entry for each robot in every array."""

    rewards: Array
    arrived: Array
    collided: Array
    timed_out: Array

    @property
    def ended(self) -> Array:
        """Whether each robot's episode is over, by arrival, collision or timeout."""
        ended: Array = self.arrived | self.collided | self.timed_out
        return ended


class Arena:
    """A fleet of robots, each on its own course. One whose episode ends must `begin` another."""

    def __init__(
        self, profile: Profile, courses: Sequence[Course], rng: np.random.Generator
    ) -> None:
        size, radius = len(courses), profile.body.radius
        self._profile, self._rng, self._lidar = profile, rng, lidar_of(profile)
        self._twists, self._courses = observation.twists_of(profile), list(courses)
        self.fleet = Fleet(profile, self._lidar, size, observation.SIGHT * radius, rng)
        self.seconds = np.zeros(size)
        self._goals, self._limits, self._ways = np.zeros((size, 2)), np.zeros(size), np.zeros(size)
        self._actions = np.zeros(size, np.int64)
        for robot, course in enumerate(courses):
            self.begin(robot, course)

    def begin(self, robot: int, course: Course) -> None:
        """Start a new episode for one robot, at the start of that course."""
        self.fleet.place(robot, course.world, course.walkers())
        self._courses[robot], self._goals[robot] = course, course.goal
        self._limits[robot], self.seconds[robot] = course.time_limit, 0.0
        self._ways[robot] = course.ways.length_from(*self.fleet.poses[robot, :2])
        self._actions[robot] = observation.STOP

    def observe(self) -> Array:
        """The policy's observation, a row for each robot, with noise on the goal and velocity."""
        fleet, radius = self.fleet, self._profile.body.radius
        goal_errors, velocity_errors = self._rng.standard_normal((2, *self._goals.shape))
        velocities = fleet.velocities / observation.speed_units(self._profile)
        return _observe_all(
            fleet.scans, fleet.scan_tracks, self._lidar.mount, fleet.poses,
            self._goals + _GOAL_ERROR * radius * goal_errors,
            velocities + _VELOCITY_ERROR * velocity_errors, self._actions, radius,
        )  # fmt: skip

    def step(self, actions: Array) -> Step:
        """Hold each robot's action for the ticks of one decision, and return the outcome."""
        profile, fleet, radius = self._profile, self.fleet, self._profile.body.radius
        gaps, to_goal = np.full((2, len(actions)), math.inf)
        for _ in range(observation.ticks_per_decision(profile)):
            fleet.tick(self._twists[actions])
            self.seconds += profile.dt
            gaps = np.minimum(gaps, fleet.gaps)
            to_goal = np.minimum(to_goal, np.hypot(*(fleet.poses[:, :2] - self._goals).T))
        collided = gaps < 0
        arrived = (to_goal <= ARRIVED * radius) & ~collided
        places = zip(self._courses, fleet.poses.tolist(), strict=True)
        ways = np.array([course.ways.length_from(x, y) for course, (x, y, _) in places])
        ways = np.where(ways < math.inf, ways, self._ways)
        gained, changed = (self._ways - ways) / radius, actions != self._actions
        self._ways, self._actions = ways, actions.astype(np.int64)
        timed_out = (self.seconds >= self._limits) & ~arrived & ~collided
        rewards = reward(gained, gaps / radius, changed, arrived, collided)
        return Step(rewards, arrived, collided, timed_out)


@kernel
def _observe_all(
    scans: Scan,
    tracks: Array,
    mount: Pose,
    poses: Array,
    goals: Array,
    velocities: Array,
    actions: Array,
    radius: float,
) -> Array:
    seen = np.empty((len(poses), observation.SIZE), np.float32)
    for robot in range(len(poses)):
        track = np.vstack((tracks[robot], tracks[robot, -1:]))  # and on to where it is now
        track[-1, 0], track[-1, 1:] = track[-1, 0] + 1, poses[robot]
        met = np.flatnonzero(scans.ranges[robot] < math.inf)
        hits = place_beams(
            scans.angles[met], scans.ranges[robot][met], scans.times[met], mount, track
        )[1]
        dx, dy = goals[robot, 0] - poses[robot, 0], goals[robot, 1] - poses[robot, 1]
        cos, sin = math.cos(poses[robot, 2]), math.sin(poses[robot, 2])
        goal = np.array([cos * dx + sin * dy, cos * dy - sin * dx])
        seen[robot] = observation.observe(
            hits / radius, goal / radius, velocities[robot], actions[robot]
        )
    return seen
