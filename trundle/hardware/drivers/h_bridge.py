"""Two motors on an H-bridge such as the L298N, each held to its speed by a PID."""

import math
from statistics import fmean

from gpiozero import Motor

from trundle.core.geometry import clamp
from trundle.core.pid import Pid
from trundle.hardware.drivers.base import Driver, Steps, driver
from trundle.hardware.shipped_devices import HBridge

_SHORTEST_INTERVAL = 0.04  # seconds; over less, a few counts make too coarse a speed
_BLIND_AFTER = 0.25  # seconds by which the encoders may be late before the motors are stopped


@driver
class HBridgeDriver(Driver[HBridge]):
    """The driver of an H-bridge: feed-forward duty for each wheel, trimmed by a PID.

    The enable pin is the watchdog's. gpiozero lowers one side before it raises the other.
    """

    def connect(self) -> Steps:
        self._motors = [self.gpio(Motor, *pins) for pins in (self.spec.left, self.spec.right)]
        self._pids = [Pid(self.spec.pid, limit=1.0) for _ in self._motors]
        self._last: tuple[tuple[float, ...], float] = (0.0, 0.0), -math.inf
        self._targets: list[tuple[float, ...]] = []  # since the last trim
        self._forget()
        self.opened.callback(self._brake)
        yield

    def obey(self) -> None:
        """Set each motor's duty at once. The encoders, which may be slow, only trim it."""
        travel, at = self.inbox.newest.get("wheel_travel", self._last)
        drive, before, dt = self.profile.drive, self._last[0], at - self._last[1]
        is_blind = max(self.now - at, dt) > _BLIND_AFTER + drive.encoder_period
        if is_blind or not any(self.orders.velocity):
            self._last = travel, at
            self._brake()
            return
        self._targets.append(targets := drive.wheel_speeds(self.orders.velocity))
        if dt >= _SHORTEST_INTERVAL:
            for side, asked in enumerate(zip(*self._targets, strict=True)):
                self._trim(side, fmean(asked), (travel[side] - before[side]) / dt, dt)
            self._last, self._targets = (travel, at), []
        for motor, target, trim in zip(self._motors, targets, self._trims, strict=True):
            motor.value = clamp(target / self.spec.free_speed + trim, 1.0)

    def _trim(self, side: int, target: float, speed: float, dt: float) -> None:
        # The error is against what a sound motor would have reached by now. Against the target,
        # every start would wind the integral up and overshoot.
        error = self._expected[side] - speed
        share = dt / (self.profile.drive.motor_lag + dt)
        self._expected[side] += share * (target - self._expected[side])
        duty = target / self.spec.free_speed
        self._trims[side] = self._pids[side].output(error, dt, feed_forward=duty) - duty

    def _brake(self) -> None:
        self._forget()
        for motor in self._motors:
            motor.stop()

    def _forget(self) -> None:
        self._expected, self._trims = [0.0, 0.0], [0.0, 0.0]
        self._targets.clear()
        for pid in self._pids:
            pid.reset()
