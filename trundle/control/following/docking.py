"""Docking control for the last half metre: onto the dock's axis and along it."""

import math

from trundle.control.following.follower import turn_rate_for
from trundle.core.geometry import Point, Pose, Twist, clamp, wrap
from trundle.hardware.profile import Profile

STAGING_DISTANCE = 0.5  # metres out from the berth, where a docking run starts
CONTACT_SPEED = 0.04  # m/s at which the robot may touch something
_SEARCH_DISTANCE, _SEARCH_WIDTH = 0.55, 1.0  # metres out from the berth, and to each side
_CROSSING_DISTANCES, _CROSSING_WIDTH = (0.8, 0.35), 0.35  # likewise
_SIDE_STEP, _PLACES = 0.025, 7  # metres between aims without beams; how many are tried
_APPROACH_SPEED = 0.12  # m/s at most
_LOOKAHEAD = 0.1  # metres along the axis to the point that is steered for
_STEEPEST = math.radians(60)  # the largest angle at which the axis is joined
_FACING = math.radians(20)  # with a larger heading error the robot turns on the spot


def staging_point(berth: Pose) -> Point:
    """The point in the map frame where a docking run starts."""
    return berth.to_world(-STAGING_DISTANCE, 0.0)


def groping_for(berth: Pose, misses: int) -> Pose:
    """The pose to aim for without beams: the berth, then further to each side after misses."""
    steps = (misses % _PLACES + 1) // 2
    return berth.compose(Pose(0.0, _SIDE_STEP * (steps if misses % _PLACES % 2 else -steps)))


def approach(berth: Pose, pose: Pose, velocity: Twist, profile: Profile) -> Twist:
    """The velocity that steers onto the dock's axis and along it, slowing toward the berth."""
    pose = pose.advance(velocity, profile.drive.motor_lag)
    along, left = berth.to_local(*pose.point)
    heading = berth.theta + clamp(math.atan2(-left, _LOOKAHEAD), _STEEPEST)
    error = wrap(heading - pose.theta)
    speed = min(max(-0.5 * along, CONTACT_SPEED), _APPROACH_SPEED)
    return Twist(speed if abs(error) < _FACING else 0.0, turn_rate_for(0.6 * error, profile))


def search_line(berth: Pose) -> list[Point]:
    """Waypoints that cross a moved dock's beams: out, then to either side along the wall."""
    return [berth.to_world(-_SEARCH_DISTANCE, side * _SEARCH_WIDTH) for side in (0, 1, -1)]


def axis_crossings(berth: Pose) -> list[Point]:
    """Waypoints that cross a dock's axis twice, at two distances, and so show how it runs."""
    far, near = _CROSSING_DISTANCES
    corners = (far, 1), (far, -1), (near, -1), (near, 1)
    return [berth.to_world(-out, side * _CROSSING_WIDTH) for out, side in corners]
