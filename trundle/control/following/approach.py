"""One-dimensional motion control: coming to rest on a target, at a speed or in a given time.

Distances are in metres at the wheels, so the same code serves straight moves and turns.
"""

import math

from trundle.control.following.progress import ProgressWatch
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar

_BRAKING = 0.7  # share of the drive's acceleration
_HOMING = 6.0  # m/s for each metre left, close to the target
_CREEP = 0.01  # m/s, at the least
_NUDGING = 6.0  # creeps added in each second for which that does not get the wheels going
_TRIES = 4  # the most attempts at one target
_NEAR = 3.0  # tolerances; held up as near as this, the robot has arrived
_PATIENCE = 3.0  # seconds without progress, at least, before it counts as stuck
_SPARE_SECONDS = 0.25  # kept in hand by a timed move, for a nudge


def settling_time(profile: Profile) -> float:
    """The seconds for the wheels to stop and for the sensors to report where."""
    lidar = profile.sensor(Lidar)
    sensing = max(1 / lidar.rate if lidar else 0.0, profile.drive.encoder_period)
    return 2 * profile.reaction_time + sensing


def least_time(profile: Profile, distance: float, top_speed: float) -> float:
    """The fewest seconds in which `distance` metres can be driven, from rest to rest.

    `top_speed` is that of the wheels in m/s, before slip.
    """
    # Half as much again, as steering against the slip takes speed too.
    grip = max(1 - 1.5 * (profile.drive.slip + profile.drive.radius_error), 0.01)
    speeds = [top_speed * grip * step / 50 for step in range(1, 51)]
    speeds.append(min(speeds[0], _CREEP))  # at which no distance is too short
    driving = min(_time_for(profile, distance, 0.0, cruise) for cruise in speeds)
    return driving + settling_time(profile) + _SPARE_SECONDS


def _time_for(profile: Profile, distance: float, speed: float, cruise: float) -> float:
    """The seconds to go from `speed` to `cruise`, hold that, and brake.

    Infinite if the distance is too short.
    """
    acceleration = profile.drive.acceleration
    braking, gain = _BRAKING * acceleration, max(cruise - speed, 0.0)
    cruising = distance - cruise**2 / (2 * braking) - cruise / _HOMING
    if cruising < 0 and cruise > _CREEP:
        return math.inf
    stopping = cruise / braking + (1 + math.log(max(cruise / _CREEP, 1.0))) / _HOMING
    return (cruising + gain**2 / (2 * acceleration)) / cruise + stopping


class Approach:
    """A speed controller that brings one coordinate to rest on a target.

    It stops, measures, and tries again until it is within `tolerance` metres.
    """

    def __init__(
        self, profile: Profile, tolerance: float, cruise: float, seconds: float | None = None
    ) -> None:
        self._profile, self._tolerance, self._cruise = profile, tolerance, cruise
        self._is_timed, self._seconds_left = seconds is not None, seconds or 0.0
        self._settling = settling_time(profile)
        self._way = self._rest_left = self._unmoved_for = 0.0
        self._watch, self._tries = ProgressWatch(step=tolerance), 0
        self.is_done = self.is_stuck = False

    @property
    def has_arrived(self) -> bool:
        """Whether it has stopped at the target once. Only small corrections can follow."""
        return self._tries > 1 or not self._way

    def pace(self, left: float, speed: float, dt: float) -> float:
        """The ground speed to request in m/s, given the signed metres `left` and the speed."""
        self._seconds_left, self._rest_left = self._seconds_left - dt, self._rest_left - dt
        if not self._way and self._rest_left <= 0:
            self._look(left)
        if not self._way:
            return 0.0
        # What the motors' lag will add has as good as been driven.
        ahead = self._way * (left - speed * (self._profile.drive.motor_lag + dt / 2))
        if self._watch.is_stuck(-abs(left), dt):
            self.is_stuck, self._tries = abs(left) > _NEAR * self._tolerance, _TRIES
            ahead = 0.0
        if ahead < self._tolerance / 4:
            self._way, self._rest_left = 0.0, self._settling
            return 0.0
        self._unmoved_for = self._unmoved_for + dt if abs(speed) < _CREEP / 2 else 0.0
        return self._way * self._speed(ahead, abs(speed))

    def _look(self, left: float) -> None:
        is_hurried = self._is_timed and self._tries and self._seconds_left < self._settling
        if abs(left) <= self._tolerance * (2 if is_hurried else 1) or self._tries >= _TRIES:
            self.is_done = self._seconds_left < self._profile.dt / 2
            return
        self._way, self._tries, self.is_done = math.copysign(1.0, left), self._tries + 1, False
        mean_speed = abs(left) / self._seconds_left if self._seconds_left > 0 else self._cruise
        patience = max(_PATIENCE, 3 * self._tolerance / mean_speed)
        self._watch = ProgressWatch(patience, step=self._tolerance)

    def _speed(self, ahead: float, speed: float) -> float:
        braking = _BRAKING * self._profile.drive.acceleration
        knee = braking / _HOMING
        stoppable = math.sqrt(2 * braking * ahead + knee**2) - knee
        stuck_for = max(self._unmoved_for - 2 * self._profile.reaction_time, 0.0)
        creep = min(_CREEP, ahead / (2 * self._profile.dt)) + _CREEP * _NUDGING * stuck_for
        fastest = min(max(stoppable, creep), self._cruise)
        return self._timely(ahead, speed, fastest) if self._is_timed else fastest

    def _timely(self, ahead: float, speed: float, fastest: float) -> float:
        """The slowest speed that still arrives in time, found by bisection."""
        seconds, slow, fast = self._seconds_left - self._settling - _SPARE_SECONDS, 0.0, fastest
        for _ in range(12):
            middle = (slow + fast) / 2
            if _time_for(self._profile, ahead, speed, middle) > seconds:
                slow = middle
            else:
                fast = middle
        return fast
