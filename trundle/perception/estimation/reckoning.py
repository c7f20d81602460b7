"""Dead reckoning at two rates: each gyro sample at its own time, and the encoders as they report.

The state holds how far the wheels should have rolled since their last reading. A slow reading is
compared with that, so it counts as the mean over its interval and not as the speed now.
"""

import math

from trundle.core.geometry import Twist
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gyro
from trundle.perception.estimation import ukf
from trundle.perception.estimation.slip import SlipWatch
from trundle.perception.estimation.ukf import BIAS, LOSS, ROLLED, SKID, SPEED, TURN_RATE, TURNED
from trundle.perception.estimation.wheels import Wheels

_GYRO = ukf.reads(TURN_RATE, BIAS)  # its measurement row: it reads the turn rate plus its bias
_LONGEST_WAIT = 0.12  # seconds for the gyro's next sample, before the wheels take over
_LEAST_SPAN = 0.005  # seconds that a sample covers at least, however it is dated
_HANDLED = 0.15  # rad/s; at this, someone is turning a robot whose wheels stand

# Variances that a second, a metre or a radian adds.
_SLIDE_PER_METRE, _TWIST_PER_RADIAN = 4e-4, 2e-5
_WITH_FEW_FIXES = 0.1  # of those two
_SPEED_PER_SECOND, _TURN_RATE_PER_SECOND = 0.02, 5.0
_FLOOR_CHANGE = 1e-3  # of the steady loss in a metre, as a share of its variance at the start
_SKID_SPREAD = 0.6  # of the profile's slip
_SLIPPING_SPREAD = 0.4  # standard deviation of the skid while slipping, as a share of the travel


class Reckoning:
    """Drives the filter's estimate from the gyro and the encoders.

    The estimate is valid at `time`, that of the last sample, which may be a little while ago.
    """

    def __init__(self, profile: Profile, estimate: ukf.Estimate) -> None:
        self._drive, self._gyro, self._estimate = profile.drive, profile.sensor(Gyro), estimate
        self._unsure = self._drive.slip + self._drive.radius_error + 0.005
        self._expected, self._row = Twist(), ukf.reads()
        self._gyro_at, self._held_back = -math.inf, False
        self.time = 0.0
        self.slip = SlipWatch(self._drive)
        estimate.reset(BIAS, 0.0, 0.03)
        estimate.reset(LOSS, 0.0, self._unsure)
        self._slide_per_metre, self._twist_per_radian = _SLIDE_PER_METRE, _TWIST_PER_RADIAN
        if profile.maps_by_sonar:  # fixes are few, so the wheels must be trusted as they deserve
            self._slide_per_metre *= _WITH_FEW_FIXES
            self._twist_per_radian *= _WITH_FEW_FIXES
            self._unsure = (self._drive.slip / 2 + self._drive.radius_error + 0.005) / 2
            estimate.reset(LOSS, self._drive.slip, self._unsure)

    @property
    def velocity(self) -> Twist:
        """The estimated velocity over the ground, in m/s and rad/s, with slip taken off."""
        speed, turn_rate, _, loss, skid = self._estimate.state[SPEED : SKID + 1].tolist()
        return Twist((min(speed, 0.0) if self._held_back else speed) * (1 - loss - skid), turn_rate)

    def update(self, readings: Readings, dt: float, wheels: Wheels | None, held_back: bool) -> None:
        """Take in one tick's gyro samples and wheel travel. `wheels` is None while lifted."""
        estimate, samples = self._estimate, readings.turn_rates if self._gyro else ()
        self._held_back = held_back
        self._expect(wheels.expected if wheels else Twist(), dt)
        is_still = wheels is not None and wheels.at_rest
        if is_still or wheels is None:
            estimate.reset(SPEED, 0.0)
        for age, rate in samples:
            self._take_gyro(readings.time - age, rate, len(samples), is_still)
        has_gyro = readings.time - self._gyro_at <= _LONGEST_WAIT
        if not has_gyro:
            self._coast(readings.time, is_still)
        if wheels is None or wheels.lost_count:
            estimate.reset(ROLLED, 0.0)
            estimate.reset(TURNED, 0.0)
        elif wheels.counted is not None:
            self._take_wheels(wheels.counted, self.time - wheels.read_at, has_gyro)
        self._watch_slip(dt)

    def _expect(self, expected: Twist, dt: float) -> None:
        """Change speed as the motors were told to, and add one tick's process noise."""
        state, before, self._expected = self._estimate.state, self._expected, expected
        state[SPEED] += expected.linear - before.linear
        state[TURN_RATE] += expected.angular - before.angular
        metres, radians = abs(state.item(SPEED)) * dt, abs(state.item(TURN_RATE)) * dt
        skid = _SLIPPING_SPREAD if self.slip.is_slipping else _SKID_SPREAD * self._drive.slip
        walk = skid * state.item(TURN_RATE) * self._drive.track / 2  # off the spot, in a turn
        slide = self._slide_per_metre * metres + (2 * walk**2 * ukf.SKID_SECONDS + 1e-7) * dt
        self._estimate.add_process_noise(
            slide,
            slide,
            self._twist_per_radian * radians + 1e-6 * dt,
            _SPEED_PER_SECOND * dt,
            0.0,
            ((self._gyro.drift**2 / 60 if self._gyro else 0.0) + 1e-12) * dt,
            _FLOOR_CHANGE * self._unsure**2 * metres,
            2 * skid**2 * dt / ukf.SKID_SECONDS,
        )

    def _take_gyro(self, time: float, rate: float, count: int, is_still: bool) -> None:
        """Take in a gyro sample, which is the mean turn rate since the one before it."""
        assert self._gyro
        estimate, span = self._estimate, max(time - self.time, 0.0)
        if is_still and abs(rate - estimate.state[BIAS]) < _HANDLED + self._gyro.bias:
            estimate.reset(TURN_RATE, 0.0)  # which lays the bias bare
        else:
            estimate.variances[TURN_RATE] += _TURN_RATE_PER_SECOND * max(span, _LEAST_SPAN)
        estimate.correct(_GYRO, rate, self._gyro.noise * math.sqrt(count) + 1e-4, spare_place=True)
        estimate.predict(span, self._held_back)
        self.time, self._gyro_at = self.time + span, time

    def _coast(self, time: float, is_still: bool) -> None:
        """Predict without a gyro, when unequal wheels can bend the track one way for metres."""
        estimate, span, track = self._estimate, time - self.time, self._drive.track
        if is_still:
            estimate.reset(TURN_RATE, 0.0)
        else:
            estimate.variances[TURN_RATE] += _SPEED_PER_SECOND * span * (2 / track) ** 2
            metres = self._rim_speed() * span
            estimate.variances[ukf.HEADING] += (self._unsure / track) ** 2 * metres
        estimate.predict(span, self._held_back)
        self.time = time

    def _take_wheels(self, counted: Twist, age: float, has_gyro: bool) -> None:
        estimate, noise = self._estimate, self._drive.metres_per_count / 2
        state, turned = estimate.state, counted.angular * (1 - estimate.state.item(LOSS))
        self._take_sum(ROLLED, SPEED, counted.linear, age, noise)
        if has_gyro:  # which knows far better than wheels that slip
            since = state.item(TURN_RATE) * age
            self.slip.add_residual(turn=state.item(TURNED) - since - turned)
            estimate.reset(TURNED, since)
        else:
            self._take_sum(TURNED, TURN_RATE, turned, age, 2 * noise / self._drive.track)

    def _take_sum(self, total: int, rate: int, counted: float, age: float, noise: float) -> None:
        """Take in an encoder total.

        The remainder is kept, as what one count rounds off is in the next.
        """
        self._row[total], self._row[rate] = 1.0, -age
        self._estimate.correct(self._row, counted, noise)
        self._row[total] = self._row[rate] = 0.0
        self._estimate.state[total] -= counted

    def _watch_slip(self, dt: float) -> None:
        state = self._estimate.state
        gripping = state.item(SPEED) * (1 - state.item(LOSS))
        self.slip.add_residual(distance=(self.velocity.linear - gripping) * dt)
        self.slip.update(self._rim_speed(), dt)

    def _rim_speed(self) -> float:
        """The faster wheel's speed, in m/s."""
        state = self._estimate.state
        turn_rate = max(abs(state.item(TURN_RATE)), abs(self._expected.angular))
        return float(abs(state.item(SPEED)) + turn_rate * self._drive.track / 2)
