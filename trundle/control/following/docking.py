"""The last half metre: onto the dock's axis and along it."""

import math

from trundle.control.following.follower import turn_rate_for
from trundle.core.geometry import Point, Pose, Twist, clamp, wrap
from trundle.hardware.profile import Profile

STAGING_DISTANCE = 0.5
CONTACT_SPEED = 0.04
_SEARCH_DISTANCE, _SEARCH_WIDTH = 0.55, 1.0
_SIDE_STEP, _PLACES = 0.025, 7
_APPROACH_SPEED = 0.12
_LOOKAHEAD = 0.1
_STEEPEST = math.radians(60)
_FACING = math.radians(20)


def staging_point(berth: Pose) -> Point:
    """Where a docking run starts."""
    return berth.to_world(-STAGING_DISTANCE, 0.0)


def groping_for(berth: Pose, misses: int) -> Pose:
    """Where to aim without beams: the berth, and after each miss further to one side or other."""
    steps = (misses % _PLACES + 1) // 2
    return berth.compose(Pose(0.0, _SIDE_STEP * (steps if misses % _PLACES % 2 else -steps)))


def approach(berth: Pose, pose: Pose, velocity: Twist, profile: Profile) -> Twist:
    pose = pose.advance(velocity, profile.drive.motor_lag)
    along, left = berth.to_local(*pose.point)
    heading = berth.theta + clamp(math.atan2(-left, _LOOKAHEAD), _STEEPEST)
    error = wrap(heading - pose.theta)
    speed = min(max(-0.5 * along, CONTACT_SPEED), _APPROACH_SPEED)
    return Twist(speed if abs(error) < _FACING else 0.0, turn_rate_for(0.6 * error, profile))


def search_line(berth: Pose) -> list[Point]:
    """Out, then to either side along the wall: a line that crosses a moved dock's beams."""
    return [berth.to_world(-_SEARCH_DISTANCE, side * _SEARCH_WIDTH) for side in (0, 1, -1)]
