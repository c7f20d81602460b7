"""Where the robot is: wheels and gyro on every tick, and a fix whenever there is one."""

import math
from collections import deque

import numpy as np

from trundle.geometry import Point, Pose, Twist, wrap
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gyro
from trundle.kernels import Array, kernel
from trundle.perception import ukf
from trundle.perception.wheels import Wheels

BIAS_SECONDS = 3.0

_SPEED, _TURN_RATE = ukf.reads(ukf.SPEED), ukf.reads(ukf.TURN_RATE)
_GYRO = ukf.reads(ukf.TURN_RATE, ukf.BIAS)
_HISTORY_SECONDS = 1.5
_VARIANCE_PER_METRE = 4e-4
_VARIANCE_PER_RADIAN = 2e-5
_SURPRISE = 4.0  # squared standard deviations; a fix further off than this means a slip
_WILD, _MOST_WILD = 4.0, 5  # standard deviations; positions in a row
_LASTING_SLIP = 60.0  # wheels err the same way for about so many positions on end


class PoseFilter:
    """`pose` is in the map's frame and jumps at a fix. `odometry` drifts, but is smooth."""

    def __init__(self, profile: Profile) -> None:
        self._drive, self._gyro = profile.drive, profile.sensor(Gyro)
        self._state = np.zeros(ukf.SIZE)
        self._covariance = np.diag([1e-8, 1e-8, 1e-8, 1e-2, 1e-2, 1e-3])
        self._diagonal = self._covariance.reshape(-1)[:: ukf.SIZE + 1]
        self._time: float | None = None
        self._history: deque[tuple[float, ...]] = deque(
            maxlen=round(_HISTORY_SECONDS * profile.tick_rate)
        )
        self._wild_positions, self._unfixed_travel = 0, 0.0
        self.pose = self.odometry = Pose()
        self.velocity = Twist()
        self.is_calibrated = self._gyro is None

    @property
    def gyro_bias(self) -> float:
        return float(self._state[ukf.BIAS])

    def update(self, readings: Readings, wheels: Wheels | None, held_back: bool = False) -> None:
        """`wheels` is None while they are off the floor. `held_back` is whether the robot is
        pressed against something, so that wheels which turn forward only spin."""
        dt = 0.0 if self._time is None else readings.time - self._time
        self._time = readings.time
        self._loosen(dt)
        if wheels is None:
            self._correct(_SPEED, 0.0, 0.01)
        elif wheels.speeds:
            self._take_wheels(wheels, wheels.speeds, held_back)
        if self._gyro and readings.turn_rate is not None:
            self._correct(_GYRO, readings.turn_rate, self._gyro.noise + 1e-4)
            self.is_calibrated |= wheels is not None and wheels.still_for >= BIAS_SECONDS
        ukf.predict(self._state, self._covariance, dt)
        self._publish()
        self._unfixed_travel += abs(self.velocity.linear) * dt
        self.odometry = self.odometry.advance(self.velocity, dt)
        self._history.append((readings.time, *self.odometry))

    def fix(self, pose: Pose, information: Array) -> None:
        """Take in a measured pose. `information` is its inverse covariance, and may be singular."""
        heading, self._unfixed_travel = self._state[ukf.HEADING], 0.0
        measured = np.array([pose.x, pose.y, heading + wrap(pose.theta - heading)])
        _take_fix(self._state, self._covariance, measured, *np.linalg.eigh(information))
        self._publish()

    def locate(self, point: Point, noise: float) -> None:
        """Take in a rough position. A wild one is left out, unless the next few agree with it."""
        slid = (self._drive.slip + self._drive.radius_error) * self._unfixed_travel
        self._diagonal[:2] += _LASTING_SLIP * slid**2
        self._unfixed_travel = 0.0
        if self.pose.distance_to(point) > _WILD * math.sqrt(noise**2 + self._diagonal[:2].max()):
            self._wild_positions += 1
            if self._wild_positions < _MOST_WILD:
                return
            self._diagonal[:2] += self.pose.distance_to(point) ** 2
        self._wild_positions = 0
        for part in (ukf.X, ukf.Y):
            self._correct(ukf.reads(part), point[part], noise)
        self._publish()

    def move_to(self, pose: Pose) -> None:
        self._state[:3] = pose
        self._covariance[:3], self._covariance[:, :3] = 0.0, 0.0
        self._diagonal[:3] = 1e-4
        self._publish()

    def recent_odometry(self) -> Array:
        """Rows of time, x, y and heading, oldest first."""
        return np.array(self._history)

    def _loosen(self, dt: float) -> None:
        """Add the doubt that one tick brings."""
        slide = _VARIANCE_PER_METRE * abs(self.velocity.linear) * dt + 1e-7 * dt
        twist = _VARIANCE_PER_RADIAN * abs(self.velocity.angular) * dt + 1e-6 * dt
        drift = (self._gyro.drift**2 / 60 if self._gyro else 0.0) + 1e-12
        self._diagonal += (slide, slide, twist, 0.1 * dt, 5.0 * dt, drift * dt)

    def _take_wheels(self, wheels: Wheels, speeds: tuple[float, ...], held_back: bool) -> None:
        drive = self._drive
        twist = drive.twist(speeds)
        # At rest the wheels are certain, which is what lays the gyro's bias bare.
        counting = 1e-5 if wheels.at_rest else drive.metres_per_count / wheels.interval
        slipping = (drive.slip + drive.radius_error) * max(map(abs, speeds))
        self._correct(
            _SPEED, min(twist.linear, 0.0) if held_back else twist.linear, counting / 2 + slipping
        )
        # Unequal wheels err the same way for metres on end, so trust their turn rate little.
        self._correct(_TURN_RATE, twist.angular, (counting + 10 * slipping) / drive.track)

    def _correct(self, row: Array, measured: float, noise: float) -> None:
        ukf.correct(self._state, self._covariance, row, measured, noise)

    def _publish(self) -> None:
        x, y, heading, speed, turn_rate, _ = self._state.tolist()
        self.pose, self.velocity = Pose(x, y, wrap(heading)), Twist(speed, turn_rate)


@kernel
def _take_fix(
    state: Array, covariance: Array, measured: Array, strengths: Array, directions: Array
) -> None:
    """One measurement along each direction of which the fix knows anything."""
    for part in range(3):
        surprise = (measured[part] - state[part]) ** 2
        if surprise > _SURPRISE * covariance[part, part]:
            covariance[part, part] += surprise
    for axis in range(3):
        if strengths[axis] > 1:
            row, along = np.zeros(ukf.SIZE), 0.0
            for part in range(3):
                row[part] = directions[part, axis]
                along += row[part] * measured[part]
            ukf.correct(state, covariance, row, along, strengths[axis] ** -0.5)
