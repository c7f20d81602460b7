"""The pose filter: dead reckoning on every tick, and a fix whenever there is one."""

import math
from array import array

import numpy as np

from trundle.core.geometry import Point, Pose, Twist, wrap
from trundle.core.kernels import Array, tick_kernel
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gyro, Magnetometer
from trundle.perception.estimation import ukf
from trundle.perception.estimation.compass import Compass
from trundle.perception.estimation.reckoning import Reckoning
from trundle.perception.estimation.wheels import Wheels

BIAS_SECONDS = 3.0  # of standing still, to measure the gyro's bias
LANDMARKS = 80  # kept in the filter of a robot that maps by sonar
NORTH = ukf.SIZE  # state index of the first landmark: the error in the compass's north

_HISTORY_SECONDS = 1.5  # of odometry, kept for deskewing scans
_GATE = 4.0  # squared standard deviations; a fix further off than this means a slip
_WILD, _MOST_WILD = 4.0, 5  # standard deviations; positions in a row
_GYRO_IS_BETTER_FOR = 120.0  # seconds after a fix, than any compass
_FITTING_ERROR = 0.01  # radians: standard deviation of a freshly fitted north
_BESIDE_WALLS = 0.35  # of the noise that a compass is given when nothing checks it
_LEAST_LOSS, _MOST_LOSS = -0.3, 0.5  # bounds on the estimated share of wheel travel that is lost
_NOTHING_KNOWN = 1e-3  # a direction with less information than this is skipped
_UNMOVED = Pose()


class PoseFilter:
    """The estimate of the robot's pose and velocity, from all its sensors.

    `pose` is in the map frame and jumps at a fix. `odometry` drifts, but is smooth.
    """

    def __init__(self, profile: Profile) -> None:
        self.estimate = ukf.Estimate(LANDMARKS if profile.maps_by_sonar else 0)
        self._reckoning = Reckoning(profile, self.estimate)
        magnetometer = profile.sensor(Magnetometer)
        self.compass = Compass(magnetometer) if magnetometer else None
        self._history, self._kept = array("d"), 4 * round(_HISTORY_SECONDS * profile.tick_rate)
        self._time, self._fixed_at = 0.0, -math.inf
        self._wild_positions = 0
        self.pose = self.odometry = self._unshift = _UNMOVED
        self.velocity = Twist()
        self.is_calibrated = profile.sensor(Gyro) is None

    @property
    def gyro_bias(self) -> float:
        """The gyro's estimated bias, in rad/s."""
        return float(self.estimate.state[ukf.BIAS])

    @property
    def steady_slip(self) -> float:
        """The share of the wheels' travel that is lost as a rule, as fixes have shown it."""
        return float(self.estimate.state[ukf.LOSS])

    @property
    def is_slipping(self) -> bool:
        """Whether the wheels are slipping more than they usually do."""
        return self._reckoning.slip.is_slipping

    @property
    def unshifted(self) -> Pose:
        """A pose that takes fixes as `pose` does, but does not jump at `move_to`."""
        return self.pose if self._unshift is _UNMOVED else self._unshift.compose(self.pose)

    def update(self, readings: Readings, wheels: Wheels | None, held_back: bool = False) -> None:
        """Advance the estimate by one tick's readings.

        `wheels` is None while they are off the floor. `held_back` is whether the robot is pressed
        against something, so that wheels which turn forward only spin.
        """
        if not self._history:
            self._time = self._reckoning.time = readings.time
        before, dt, self._time = self.pose, readings.time - self._time, readings.time
        self._reckoning.update(readings, dt, wheels, held_back)
        self._publish()
        x, y, theta = self.pose
        self.odometry = self.odometry.compose(Pose(*before.to_local(x, y), theta - before.theta))
        self._history.extend((readings.time, *self.odometry))
        del self._history[: -self._kept]
        if wheels is None:
            return
        if not self.is_calibrated and readings.turn_rate is not None:
            self.is_calibrated = wheels.still_for >= BIAS_SECONDS
        if self.compass and readings.magnetic_field and not wheels.at_rest:
            self._consult(self.compass, readings.magnetic_field)

    def fix(self, pose: Pose, information: Array) -> None:
        """Take in a measured pose. `information` is its inverse covariance, and may be singular."""
        state, before = self.estimate.state, self.pose
        self._fixed_at = self._time
        off = pose.x - before.x, pose.y - before.y, wrap(pose.theta - before.theta)
        _take_fix(state, self.estimate.covariance, off, information)
        self._publish()
        self._reckoning.slip.add_residual(distance=before.to_local(*self.pose.point)[0])

    def correct(self, jacobian: Array, innovation: float, noise: float) -> None:
        """Take in a landmark's measurement, which is `innovation` more than was predicted."""
        self._fixed_at, estimate = self._time, self.estimate
        estimate.correct(jacobian, float(jacobian @ estimate.state) + innovation, noise)
        self._publish()

    def locate(self, point: Point, noise: float) -> None:
        """Take in a rough position, whose standard deviation is `noise` metres.

        An outlier is ignored, unless the next few are outliers too.
        """
        variances = self.estimate.variances[:2]
        if self.pose.distance_to(point) > _WILD * math.sqrt(noise**2 + variances.max()):
            self._wild_positions += 1
            if self._wild_positions < _MOST_WILD:
                return
            variances += self.pose.distance_to(point) ** 2
        self._wild_positions = 0
        for part in (ukf.X, ukf.Y):
            self.estimate.correct(ukf.reads(part), point[part], noise)
        self._publish()

    def move_to(self, pose: Pose) -> None:
        """Reset the pose in the map frame, for a robot that has not really moved."""
        self._unshift = self.unshifted.compose(pose.inverse())
        if self.compass:
            self.compass.turn_map(pose.theta - self.pose.theta)
        then = pose.advance(self.velocity, self._reckoning.time - self._time)
        for part, value in enumerate(then):
            self.estimate.reset(part, value, 0.01)
        self._publish()

    def recent_odometry(self) -> Array:
        """The last 1.5 s of odometry, as rows of time, x, y and heading, oldest first."""
        return np.array(self._history).reshape(-1, 4)

    def _consult(self, compass: Compass, field: tuple[float, float, float]) -> None:
        estimate = self.estimate
        model = compass.model
        news = compass.update(field, self.pose, math.sqrt(estimate.variances[ukf.HEADING]))
        if len(estimate.state) > NORTH:
            self._steer_by_north(news, is_refitted=compass.model is not model)
        elif news and self._time - self._fixed_at > _GYRO_IS_BETTER_FOR:
            heading = estimate.state[ukf.HEADING] + news[0]
            estimate.correct(ukf.reads(ukf.HEADING), heading, news[1], spare_place=True)
            self._publish()

    def _steer_by_north(self, news: tuple[float, float] | None, is_refitted: bool) -> None:
        """Correct the heading by the compass, for a robot that maps by sonar.

        Walls give the heading only after metres of driving, so the compass always counts. It was
        fitted to a heading that was itself a little off, and that error is kept as a landmark.
        """
        estimate, row = self.estimate, np.zeros(len(self.estimate.state))
        row[ukf.HEADING] = 1.0
        if is_refitted:
            estimate.derive(NORTH, 0.0, -row, _FITTING_ERROR)
        if news:
            row[NORTH] = 1.0
            self.correct(row, news[0] - estimate.state[NORTH], _BESIDE_WALLS * news[1])

    def _publish(self) -> None:
        self.velocity, sampled = self._reckoning.velocity, self.estimate.state[:3].tolist()
        self.pose = Pose(*sampled).advance(self.velocity, self._time - self._reckoning.time)


@tick_kernel
def _take_fix(
    state: Array, covariance: Array, off: tuple[float, float, float], information: Array
) -> None:
    """Apply a pose fix as one scalar measurement for each Cholesky column of `information`."""
    measured, rest = state[:3] + np.array(off), information.copy()
    for part in range(3):
        if off[part] ** 2 > _GATE * covariance[part, part]:
            covariance[part, part] += off[part] ** 2
    for pivot in range(3):
        if rest[pivot, pivot] > _NOTHING_KNOWN:
            row = rest[pivot] / math.sqrt(rest[pivot, pivot])
            ukf.correct(state, covariance, row, (row * measured).sum(), 1.0, 0)
            rest -= row.reshape(3, 1) * row
    state[ukf.LOSS] = min(max(state[ukf.LOSS], _LEAST_LOSS), _MOST_LOSS)
    state[ukf.SKID] = min(max(state[ukf.SKID], _LEAST_LOSS), 1 - state[ukf.LOSS])
