"""From a command to motion over the floor, for each kind of drive."""

import math

import numpy as np

from trundle.core.geometry import Twist, clamp
from trundle.hardware.drives import SteeredDrive
from trundle.hardware.profile import Profile
from trundle.hardware.shipped_devices import Txt1
from trundle.sim.motors import make_wheels, turn_wheels
from trundle.sim.regulator import PERIOD, Regulator

_STEP = PERIOD / 2  # seconds; the longest integration step of a steered drive
_FULL_THROTTLE = 1.15, 1.35  # times the top speed; it varies with the floor and the load


class RunningGear:
    """The motors and wheels of a drive in which each side has a motor of its own."""

    regulator: Regulator | None = None

    def __init__(self, profile: Profile, rng: np.random.Generator) -> None:
        self._drive, self._rng = profile.drive, rng
        self.wheels = make_wheels(profile.drive, rng)
        self._speeds, self._setpoints = self.wheels["speed"], self.wheels["setpoint"]

    @property
    def is_moving(self) -> bool:
        """Whether any wheel is turning or has a setpoint other than zero."""
        return any(self._speeds.tolist() + self._setpoints.tolist())

    def run(self, wanted: Twist, dt: float) -> Twist:
        """Run the motors for a tick, and return the motion that they give over the floor."""
        return self._drive.twist(self._turn(self._drive.wheel_speeds(wanted), dt))

    def _turn(self, targets: tuple[float, ...], dt: float) -> tuple[float, ...]:
        jolts = self._rng.standard_normal(len(targets))
        return tuple(turn_wheels(self.wheels, np.array(targets), jolts, dt).tolist())


class SteeredGear(RunningGear):
    """A car's running gear: one motor, and a steering servo that lags.

    With no controller board, throttle and steering are set open-loop from the kinematics.
    """

    def __init__(self, profile: Profile, drive: SteeredDrive, rng: np.random.Generator) -> None:
        super().__init__(profile, rng)
        self._car, self.steering = drive, 0.0
        self._off_centre = rng.uniform(-drive.steering_error, drive.steering_error)
        self._top_speed, self._outputs, self._due = drive.max_speed, (0.0, 0.0), 0.0
        for board in (device for device in profile.devices if isinstance(device, Txt1)):
            self.regulator = Regulator(drive, board.speed_pid, board.turn_pids)
            self._top_speed *= rng.uniform(*_FULL_THROTTLE)
            self.wheels["max_speed"] = self._top_speed

    def run(self, wanted: Twist, dt: float) -> Twist:
        steps, wanted = math.ceil(dt / _STEP - 1e-9), self._car.feasible(wanted)
        linear, angular = zip(*(self._step(wanted, dt / steps) for _ in range(steps)), strict=True)
        return Twist(sum(linear) / steps, sum(angular) / steps)

    def _step(self, wanted: Twist, dt: float) -> Twist:
        car, (throttle, steering) = self._car, self._set(wanted, dt)
        # The servo could go further than the wheels, which have stops.
        aim = steering * (car.full_lock + car.steering_error) + self._off_centre
        answer = -math.expm1(-dt / car.steering_lag) if car.steering_lag else 1.0
        self.steering = clamp(self.steering + answer * (aim - self.steering), car.full_lock)
        curvature, travel = car.curvature_at(self.steering), self.wheels["travel"]
        before = travel.copy()
        speed = sum(self._turn((throttle * self._top_speed,) * 2, dt)) / 2
        travel[:] = before + (travel - before) * car.wheel_speeds(Twist(1.0, curvature))
        return Twist(speed, speed * curvature)

    def _set(self, wanted: Twist, dt: float) -> tuple[float, float]:
        if self.regulator:
            if self._due < 1e-9:
                self._outputs = self.regulator.step(wanted, self.wheels["travel"])
                self._due += PERIOD
            self._due -= dt
        elif wanted.linear:
            car, angle = self._car, self._car.steering_for(wanted.angular / wanted.linear)
            throw = car.full_lock + car.steering_error
            self._outputs = wanted.linear / self._top_speed, angle / throw
        else:
            self._outputs = 0.0, self._outputs[1]
        return self._outputs


def running_gear(profile: Profile, rng: np.random.Generator) -> RunningGear:
    """The running gear that suits the profile's kind of drive."""
    if isinstance(profile.drive, SteeredDrive):
        return SteeredGear(profile, profile.drive, rng)
    return RunningGear(profile, rng)
