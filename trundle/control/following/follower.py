"""The path follower's base class and registration.

A follower tracks the robot's place on a path, with a trapezoidal speed profile. It stops at sharp
corners, slows for bends, and steers from the pose predicted after the motors' lag.
"""

import math
from abc import ABC, abstractmethod
from typing import Annotated, ClassVar, TypeVar

import numpy as np
from pydantic import Field

from trundle.control.planning import paths
from trundle.core.errors import BehaviourError
from trundle.core.geometry import Point, Pose, Twist
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.core.parameters import register_tunable, settings_of
from trundle.core.registry import expect_method
from trundle.core.units import Duration, Size
from trundle.hardware.profile import Profile
from trundle.hardware.settings import FOLLOWERS
from trundle.perception.mapping.clearance import ClearanceField
from trundle.perception.mapping.costmap import RETURNING_GAP
from trundle.perception.mapping.tracks import Tracks

BEND_TURN_RATE = 1.5  # rad/s: bends are driven slowly enough to stay under this
_SHARP_CORNER = math.radians(75)  # the robot stops and turns at a sharper corner
_ARRIVED = 0.015  # metres from a stop
GENTLENESS = 0.75  # share of the drive's acceleration, so that the guard has some in hand
_SQUEEZING_SPEED = 0.4  # m/s through the narrowest gap
_LEAST_WATCHED = 0.6  # metres of path ahead that are checked for room, at least
_WAVERING = 0.004  # metres by which a gap may shrink as the map wavers


def turn_rate_for(angle: float, profile: Profile) -> float:
    """The turn rate in rad/s that can still brake to a stop after `angle` radians."""
    braking = GENTLENESS * profile.drive.turn_acceleration
    rate = min(
        math.sqrt(2 * braking * abs(angle)), 5 * abs(angle), profile.settings.speeds.turn_rate
    )
    return math.copysign(rate, angle)


Kind = TypeVar("Kind", bound=type["Follower"])


class Follower(ABC):
    """A path follower. One is made for each path, `route`: points in the map, 2 cm apart.

    A subclass writes `pursue`. Its annotated class attributes are its settings.
    """

    look_ahead: Annotated[Size, Field(ge=0.02, le=2)] = 0.05  # to the target, when at rest
    look_ahead_time: Annotated[Duration, Field(le=3)] = 0.15  # and as far again as this takes

    suits_cars: ClassVar[bool] = True  # if not, a car is given `car_follower` in its place

    def __init__(self, route: Array, profile: Profile, brush: bool = False) -> None:
        vars(self).update(settings_of(type(self), ABC, profile.settings.of_parts))
        self._planned, self.route = route, route.copy()
        self.profile, self._gaps, self._top_speed = profile, profile.gaps, profile.top_speed(brush)
        self.is_astray = False  # so far from the route that it needs another
        # So much of the route is kept clear; the robot stops if it cannot be.
        self.watched = max(_LEAST_WATCHED, 1.5 * profile.stopping_distance)
        bends = _bends(route)
        self._stops = [*_sharp_corners(bends), len(route) - 1]
        self._braking = GENTLENESS * profile.drive.acceleration
        self._speeds = _speed_profile(bends, np.array(self._stops), self._top_speed, self._braking)
        self._speed_for_gaps = math.inf
        self.passed = 0  # the index of the route's point that the robot is level with
        self._turning = True

    @property
    def has_arrived(self) -> bool:
        """Whether the end of the path has been reached."""
        return not self._stops

    @property
    def remaining(self) -> float:
        """The length of the path still to drive, in metres."""
        return (len(self.route) - 1 - self.passed) * paths.SPACING

    @property
    def speed_limit(self) -> float:
        """The speed in m/s from which every coming bend and gap can still be slowed for."""
        return min(float(self._speeds[self.passed]), self._speed_for_gaps)

    def ahead(self, distance: float) -> Point:
        """The point that is `distance` metres further along the path, or its end."""
        x, y = self.route[min(self.passed + round(distance / paths.SPACING), len(self.route) - 1)]
        return float(x), float(y)

    def keep_clear(self, clearance: ClearanceField, tracks: Tracks) -> Point | None:
        """Bend the coming stretch round known obstacles.

        Returns the first point that has no room, or None if all have.
        """
        stretch = slice(self.passed + 3, self.passed + round(self.watched / paths.SPACING))
        coming, distances = self._planned[stretch].copy(), clearance.distances.cells
        blocked = _push_clear(
            coming,
            distances,
            tracks.trail.cells,
            *clearance.grid,
            self.profile.body.radius,
            self._gaps[:2],
        )
        if blocked < len(coming):
            return float(coming[blocked, 0]), float(coming[blocked, 1])
        self.route[stretch] = coming
        if self._top_speed > _SQUEEZING_SPEED:
            self._slow_for_gaps(clearance, self.route[self.passed : stretch.stop])
        return None

    def _slow_for_gaps(self, clearance: ClearanceField, coming: Array) -> None:
        """Limit the speed near obstacles, since a fast robot strays further from its path."""
        body, top_speed = self.profile.body, self._top_speed
        gaps = clearance.grid.look_up(clearance.distances.cells, coming) - body.radius
        speeds = np.interp(
            gaps, (self._gaps.passing, body.comfortable_gap), (_SQUEEZING_SPEED, top_speed)
        )
        ways = np.arange(len(coming)) * paths.SPACING
        self._speed_for_gaps = math.sqrt((speeds**2 + 2 * self._braking * ways).min())

    def steer(self, pose: Pose, velocity: Twist) -> Twist:
        """Advance along the path and give this tick's velocity, which is zero on arrival."""
        pose = pose.advance(velocity, self.profile.drive.motor_lag + self.profile.dt / 2)
        lookahead = self.look_ahead + self.look_ahead_time * abs(velocity.linear)
        while self._stops:
            stop = self._stops[0]
            self.passed, left, x, y = _aim(self.route, self.passed, stop, pose.x, pose.y, lookahead)
            if left > _ARRIVED:
                return self._within_top_speed(self.pursue(pose, velocity, (x, y), left))
            self.passed, self._turning = self._stops.pop(0), True
        return Twist()

    def _within_top_speed(self, twist: Twist) -> Twist:
        """Hold what `pursue` gave to the profile's speed for this path, on the same arc."""
        if not isinstance(twist, Twist):
            raise BehaviourError(type(self), f"pursue() gave {twist!r}; return a trundle.Twist")
        if (speed := abs(twist.linear)) <= self._top_speed:
            return twist
        return Twist(*(part * self._top_speed / speed for part in twist))

    @abstractmethod
    def pursue(self, pose: Pose, velocity: Twist, target: Point, left: float) -> Twist:
        """The motion toward `target`, a point on the path a little way ahead.

        `pose` is where the robot will be when the motors answer, and `left` is the metres to the
        next stop. Keep under `self.speed_limit`.
        """


def follower(cls: Kind) -> Kind:
    """Let a profile choose a `Follower`, by its name in snake case."""
    register_tunable(FOLLOWERS, cls, Follower, settings_base=ABC)
    expect_method(cls, Follower, "pursue")
    return cls


def follower_for(route: Array, profile: Profile, brush: bool) -> Follower:
    """The follower that a profile chooses, made for one path."""
    cls: type[Follower] = FOLLOWERS[profile.follower]
    if not (cls.suits_cars or profile.drive.turns_on_the_spot):
        cls = FOLLOWERS["car_follower"]
    return cls(route, profile, brush)


@tick_kernel
def _push_clear(
    points: Array,
    clearance: Array,
    trail: Array,
    x0: float,
    y0: float,
    size: float,
    radius: float,
    gaps: tuple[float, float],
) -> int:
    """Push points clear, and return how many of them from the first have room."""
    (passing, edge), grid = gaps, Grid(x0, y0, size)
    room = paths.push_clear(points, clearance, grid, radius + edge)
    for index in range(len(points)):
        if room[index] < radius + RETURNING_GAP:
            return index
        row = int((points[index, 1] - grid.y) / grid.resolution)
        column = int((points[index, 0] - grid.x) / grid.resolution)
        if room[index] < radius + (passing - _WAVERING) and not trail[row, column]:
            return index
    return len(points)


def _bends(route: Array) -> Array:
    """By how much the route turns at each point, over two points to either side."""
    points = np.pad(route[:, 0] + 1j * route[:, 1], 2, mode="edge")
    inward, outward = points[2:-2] - points[:-4], points[4:] - points[2:-2]
    bends: Array = np.abs(np.angle(outward * inward.conj()))
    bends[[0, -1]] = 0.0
    return bends


def _sharp_corners(bends: Array) -> list[int]:
    return [
        start + int(np.argmax(bends[start:end])) for start, end in paths.runs(bends > _SHARP_CORNER)
    ]


@kernel
def _speed_profile(bends: Array, stops: Array, top_speed: float, braking: float) -> Array:
    """The speed at each point from which every later bend can be slowed for."""
    speeds = np.minimum(BEND_TURN_RATE * 2 * paths.SPACING / (bends + 1e-9), top_speed)
    for stop in stops:  # the turn at a stop is made standing, and needs no slowing after it
        speeds[stop : stop + 2] = top_speed
    for index in range(len(speeds) - 2, -1, -1):
        reachable = math.sqrt(speeds[index + 1] ** 2 + 2 * braking * paths.SPACING)
        speeds[index] = min(speeds[index], reachable)
    return speeds


@tick_kernel
def _aim(
    route: Array, passed: int, stop: int, x: float, y: float, lookahead: float
) -> tuple[int, float, float, float]:
    """The point that the robot is level with, the way left to the stop, and where to aim."""
    nearest = math.inf
    for index in range(passed, min(passed + 5, stop + 1)):
        distance = math.hypot(route[index, 0] - x, route[index, 1] - y)
        if distance < nearest:
            nearest, passed = distance, index
    for index in range(passed + 1, stop + 1):
        if math.hypot(route[index, 0] - x, route[index, 1] - y) >= lookahead and index < stop:
            left = max((stop - passed) * paths.SPACING, lookahead)
            return passed, left, route[index, 0], route[index, 1]
    # The stop is close: aim through it, so that the last centimetres are not spent swerving.
    end, before = route[stop], route[max(stop - 2, 0)]
    heading = math.atan2(end[1] - before[1], end[0] - before[0])
    left = (end[0] - x) * math.cos(heading) + (end[1] - y) * math.sin(heading)
    beyond = max(lookahead - left, 0.0)
    return passed, left, end[0] + beyond * math.cos(heading), end[1] + beyond * math.sin(heading)
