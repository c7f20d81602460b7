"""Path following for a car, forward and in reverse.

It steers by the path's own curvature, plus feedback on the cross-track and heading errors.
"""

import math

import numpy as np

from trundle.control.following.follower import follower
from trundle.control.following.pure_pursuit import PurePursuit
from trundle.control.planning import paths
from trundle.core.geometry import Point, Pose, Twist, clamp, wrap
from trundle.core.kernels import Array
from trundle.hardware.drives import SteeredDrive
from trundle.hardware.profile import Profile
from trundle.perception.mapping.clearance import ClearanceField
from trundle.perception.mapping.tracks import Tracks

_SETTLING = 0.5  # turning radii over which an error is corrected, roughly
# Metres: from a stop; beside the path; between the body and an obstacle.
_ARRIVED, _ASTRAY, _LEAST_GAP = 0.015, 0.2, 0.025
# The least speed in m/s; braking, as a share of the drive's acceleration.
_CREEP, _GENTLENESS = 0.07, 0.5
_BEND_SPEED = 0.4  # share of the top speed, at full lock


@follower
class CarFollower(PurePursuit):
    """A path follower for a steered robot.

    It cannot bend the path, so it gives up on one that has no room or that it has left.
    """

    suits_cars = True

    def __init__(self, route: Array, profile: Profile, brush: bool = False) -> None:
        super().__init__(route, profile, brush)
        assert isinstance(profile.drive, SteeredDrive)
        self._drive = profile.drive
        steps = np.diff(route[:, 0] + 1j * route[:, 1])
        turns = np.angle(steps[1:] * steps[:-1].conj())
        is_cusp = abs(turns) > math.pi / 2
        self._stops = [*(np.flatnonzero(is_cusp) + 1).tolist(), len(route) - 1]
        self._headings = np.angle(steps)
        self._curvatures = np.append(turns * ~is_cusp, 0.0) / np.maximum(abs(steps), 1e-9)
        self._gap = math.inf

    def keep_clear(self, clearance: ClearanceField, tracks: Tracks) -> Point | None:
        coming = self.route[self.passed : self.passed + round(self.watched / paths.SPACING)]
        gaps = clearance.grid.look_up(clearance.distances.cells, coming) - self.profile.body.radius
        self._gap = float(gaps[: len(gaps) // 2 + 1].min())
        tight = coming[gaps < min(gaps[0] - clearance.grid.resolution, _LEAST_GAP)]
        return (float(tight[0, 0]), float(tight[0, 1])) if len(tight) else None

    def steer(self, pose: Pose, velocity: Twist) -> Twist:
        drive, stop = self._drive, self._stops[0]
        pose = pose.advance(velocity, drive.motor_lag)
        near = self.route[self.passed : min(self.passed + 10, stop)]
        self.passed += int(np.hypot(*(near - pose.point).T).argmin())
        x, y = self.route[self.passed].tolist()
        on_route = Pose(x, y, self._headings[self.passed])
        (along, beside), askew = on_route.to_local(*pose.point), wrap(pose.theta - on_route.theta)
        left = paths.length(self.route[self.passed : stop + 1]) - along
        if left < _ARRIVED:
            self.passed = self._stops.pop(0)
            return Twist()
        sense = math.copysign(1.0, math.cos(askew))
        self.is_astray = abs(beside) > _ASTRAY
        lead = round(abs(velocity.linear) * drive.steering_lag / paths.SPACING)
        reach = _SETTLING * drive.turning_radius
        curvature = self._curvatures[min(self.passed + lead, stop - 1)]
        curvature -= (beside / reach + 2 * sense * math.sin(askew)) / reach
        speed = self._speed(left, stop)
        return Twist(sense * speed, speed * clamp(float(curvature), 1 / drive.turning_radius))

    def _speed(self, left: float, stop: int) -> float:
        drive = self._drive
        coming = self._curvatures[self.passed : stop][: round(self.watched / paths.SPACING)]
        lock = min(float(abs(coming).max()) * drive.turning_radius, 1.0)
        bending = drive.max_speed * (1 - (1 - _BEND_SPEED) * math.sqrt(lock))
        stopping = math.sqrt(2 * _GENTLENESS * drive.acceleration * left)
        room = max(self._gap, 0.0) / self.profile.body.comfortable_gap
        squeezing = drive.max_speed * room**2
        return max(min(bending, stopping, squeezing, self._top_speed), _CREEP)
