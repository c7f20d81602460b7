"""Extra guard limits for a robot that maps by sonar, covering what its few sensors can miss."""

import math

import numpy as np

from trundle.control.following.docking import CONTACT_SPEED
from trundle.core.geometry import Point, Twist, clamp
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import CliffSensors
from trundle.perception.keys import PerceptionKeys

_WHEEL_GAP = 0.012  # metres to spare between a stopped wheel and a drop
_LARGEST_DROP = 1.6  # metres across
_STRAIGHT = 0.5  # the greatest curvature, in 1/m, at which a wheel keeps to its sensor's track
_WARY_TURN_RATE = 1.0  # rad/s on the spot, where a drop's corner may be near
_ALONG = np.linspace(0, 1, 24)[:, None]  # shares of a line at which it is sampled
_CLOSE, _TURNING_IN, _TURNING_IN_SPEED = 0.07, 1.5, 0.1  # metres, curvature, m/s


class SonarBlindSpots:
    """Slows the robot where the corner of a drop, or a face that gives no echo, may be."""

    def __init__(self, board: PerceptionKeys) -> None:
        self._board, self._radius = board, board.profile.body.radius
        self._corner_speed = _corner_speed(board.profile)
        self.is_blind_between_wheels = self._corner_speed < math.inf

    def limit(self, wanted: Twist) -> Twist:
        """The requested velocity, slowed or straightened where a hazard could go unsensed."""
        linear, angular = wanted
        if linear < 0:
            return wanted
        if not linear:  # a corner may be under the body by now, and a wheel follows each sensor
            is_wary = abs(angular) > _WARY_TURN_RATE and self._may_meet_a_corner()
            return Twist(0.0, clamp(angular, _WARY_TURN_RATE)) if is_wary else wanted
        if self._board.contacts.cliff.alarm:
            return Twist(linear, 0.0)  # steering would keep one wheel rolling for longer
        if self._corner_speed < math.inf and self._may_meet_a_corner():
            linear = min(linear, self._corner_speed)
            return Twist(linear, clamp(angular, _STRAIGHT * linear))
        if linear > _TURNING_IN_SPEED and self._is_turning_in(wanted):
            return Twist(_TURNING_IN_SPEED, angular * _TURNING_IN_SPEED / linear)
        return wanted

    def _is_turning_in(self, wanted: Twist) -> bool:
        """Whether the robot is curving tightly round a mapped obstacle.

        What seems a corner may be more of the same face, which gives no echo until it is close.
        """
        if abs(wanted.angular) < _TURNING_IN * wanted.linear:
            return False
        pose, clearance = self._board.pose_filter.pose, self._board.map.clearance
        inside = pose.to_world(0.0, math.copysign(_CLOSE, wanted.angular))
        return clearance.at(inside) < self._radius

    def _may_meet_a_corner(self) -> bool:
        drops, pose = self._board.hazards.drops, self._board.pose_filter.pose
        ahead = (pose.to_world(self._radius, side * self._radius) for side in (-0.8, 0.8))
        return len(drops) > 0 and any(map(self._may_be_part_of_a_drop, ahead))

    def _may_be_part_of_a_drop(self, point: Point) -> bool:
        """Whether a known drop is near the point, with no driven floor between the two."""
        board = self._board
        ways = board.hazards.drops - point
        way = ways[np.hypot(*ways.T).argmin()]
        if math.hypot(*way) > _LARGEST_DROP:
            return False
        between = np.array(point) + _ALONG * way
        return not board.map.layers.grid.look_up(board.map.tracks.trodden.cells, between).any()


def _corner_speed(profile: Profile) -> float:
    """The speed in m/s from which the robot can stop for a drop's square corner.

    The corner is taken to point at a wheel, at the worst angle.
    """
    cliffs, wheel = profile.sensor(CliffSensors), profile.drive.track / 2
    ahead = [(abs(y), x) for x, y in cliffs.at if x > 0] if cliffs else []
    if not ahead or min(ahead)[0] < wheel:
        return math.inf
    y, x = min(ahead)
    unfelt = math.sqrt(y**2 - wheel**2)
    return max(profile.speed_to_stop_in(x - unfelt - _WHEEL_GAP), CONTACT_SPEED)
