"""Following a route by pure pursuit (Coulter, 1992), with a trapezoidal speed profile.

The robot stops and turns on the spot at sharp corners, slows for bends, and steers from where it
will be once the motors have answered.
"""

import math

import numpy as np

from trundle.control.planning import paths
from trundle.core.geometry import Point, Pose, Twist, clamp
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.hardware.profile import Profile
from trundle.perception.mapping.clearance import ClearanceField
from trundle.perception.mapping.costmap import PASSING_GAP, RETURNING_GAP
from trundle.perception.mapping.tracks import Tracks

MAX_TURN_RATE = 1.8
_BEND_TURN_RATE = 1.5
_SHARP_CORNER = math.radians(75)
_FACING = math.radians(15)  # turning on the spot ends within this of the route
_ASTRAY = math.radians(50)  # and starts again beyond this
_ARRIVED = 0.015
_LOOKAHEAD, _LOOKAHEAD_SECONDS = 0.05, 0.15
_GENTLENESS = 0.75  # of the drive's acceleration, so that the guard has some in hand
_CREEP = 0.04
_SQUEEZING_SPEED = 0.4  # through the least gap
_LEAST_WATCHED = 0.6
_TIGHTEST_GAP = PASSING_GAP - 0.004  # a little under what is planned for, as the map wavers


def turn_rate_for(angle: float, profile: Profile) -> float:
    """A turn rate that brakes to a stop on the angle."""
    braking = _GENTLENESS * profile.drive.turn_acceleration
    rate = min(math.sqrt(2 * braking * abs(angle)), 5 * abs(angle), MAX_TURN_RATE)
    return math.copysign(rate, angle)


class Follower:
    is_astray = False  # so far from the route that it needs another

    def __init__(self, route: Array, profile: Profile) -> None:
        self._planned, self.route = route, route.copy()
        self._profile = profile
        # So much of the route is kept clear; the robot stops if it cannot be.
        self.watched = max(_LEAST_WATCHED, 1.5 * profile.stopping_distance)
        bends = _bends(route)
        self._stops = [*_sharp_corners(bends), len(route) - 1]
        self._braking = _GENTLENESS * profile.drive.acceleration
        self._speeds = _speed_profile(
            bends, np.array(self._stops), profile.drive.max_speed, self._braking
        )
        self._speed_for_gaps = math.inf
        self.passed = 0  # the index of the route's point that the robot is level with
        self._turning = True

    @property
    def has_arrived(self) -> bool:
        return not self._stops

    @property
    def remaining(self) -> float:
        return (len(self.route) - 1 - self.passed) * paths.SPACING

    @property
    def _speed_here(self) -> float:
        return min(float(self._speeds[self.passed]), self._speed_for_gaps)

    def ahead(self, distance: float) -> Point:
        x, y = self.route[min(self.passed + round(distance / paths.SPACING), len(self.route) - 1)]
        return float(x), float(y)

    def keep_clear(self, clearance: ClearanceField, tracks: Tracks) -> Point | None:
        """Bend the coming stretch round what is known by now, or say where it has no room left."""
        stretch = slice(self.passed + 3, self.passed + round(self.watched / paths.SPACING))
        coming, distances = self._planned[stretch].copy(), clearance.distances.cells
        blocked = _push_clear(
            coming, distances, tracks.trail.cells, clearance.grid, self._profile.body.radius
        )
        if blocked < len(coming):
            return float(coming[blocked, 0]), float(coming[blocked, 1])
        self.route[stretch] = coming
        if self._profile.drive.max_speed > _SQUEEZING_SPEED:
            self._slow_for_gaps(clearance, self.route[self.passed : stretch.stop])
        return None

    def _slow_for_gaps(self, clearance: ClearanceField, coming: Array) -> None:
        """A fast robot strays further from its route, so it must not pass close at full speed."""
        body, top_speed = self._profile.body, self._profile.drive.max_speed
        gaps = clearance.grid.look_up(clearance.distances.cells, coming) - body.radius
        speeds = np.interp(gaps, (PASSING_GAP, body.comfortable_gap), (_SQUEEZING_SPEED, top_speed))
        ways = np.arange(len(coming)) * paths.SPACING
        self._speed_for_gaps = math.sqrt((speeds**2 + 2 * self._braking * ways).min())

    def steer(self, pose: Pose, velocity: Twist) -> Twist:
        pose = pose.advance(velocity, self._profile.drive.motor_lag + self._profile.dt / 2)
        lookahead = _LOOKAHEAD + _LOOKAHEAD_SECONDS * abs(velocity.linear)
        while self._stops:
            stop = self._stops[0]
            self.passed, left, x, y = _aim(self.route, self.passed, stop, pose.x, pose.y, lookahead)
            if left > _ARRIVED:
                return self._pursue(pose, velocity, (x, y), left)
            self.passed, self._turning = self._stops.pop(0), True
        return Twist()

    def _pursue(self, pose: Pose, velocity: Twist, target: Point, left: float) -> Twist:
        bearing = pose.bearing_to(target)
        self._turning = abs(bearing) > (_FACING if self._turning else _ASTRAY)
        if self._turning:
            return Twist(0.0, turn_rate_for(bearing, self._profile))
        curvature = 2 * math.sin(bearing) / max(pose.distance_to(target), _LOOKAHEAD)
        acceleration = self._profile.drive.acceleration
        starting = velocity.linear + acceleration * self._profile.reaction_time
        stopping = math.sqrt(2 * _GENTLENESS * acceleration * left)
        bending = _BEND_TURN_RATE / (abs(curvature) + 1e-9)
        speed = max(min(self._speed_here, starting, stopping, bending), _CREEP)
        return Twist(speed, clamp(speed * curvature, MAX_TURN_RATE))


@tick_kernel
def _push_clear(points: Array, clearance: Array, trail: Array, grid: Grid, radius: float) -> int:
    """Push points clear, and return how many of them from the first have room."""
    room = paths.push_clear(points, clearance, grid, radius + paths.EDGE_GAP)
    for index in range(len(points)):
        if room[index] < radius + RETURNING_GAP:
            return index
        row = int((points[index, 1] - grid.y) / grid.resolution)
        column = int((points[index, 0] - grid.x) / grid.resolution)
        if room[index] < radius + _TIGHTEST_GAP and not trail[row, column]:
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
    speeds = np.minimum(_BEND_TURN_RATE * 2 * paths.SPACING / (bends + 1e-9), top_speed)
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
