"""Two motors on an H-bridge such as the L298N, each held to its speed by a PID."""

import math

from gpiozero import Motor

from trundle.hardware.devices import HBridge
from trundle.hardware.drivers.base import Driver, Steps
from trundle.pid import Pid

_SHORTEST_INTERVAL = 0.04  # over less, a few counts make too coarse a speed
_BLIND_AFTER = 0.25


class HBridgeDriver(Driver[HBridge]):
    """The enable pin is the watchdog's. gpiozero lowers one side before it raises the other."""

    def connect(self) -> Steps:
        self._motors = [self.gpio(Motor, *pins) for pins in (self.spec.left, self.spec.right)]
        self._pids = [Pid(self.spec.pid, limit=1.0) for _ in self._motors]
        self._expected = [0.0, 0.0]
        self._last: tuple[tuple[float, ...], float] = (0.0, 0.0), -math.inf
        self.opened.callback(self._brake)
        yield

    def obey(self) -> None:
        travel, at = self.inbox.newest.get("wheel_travel", self._last)
        before, dt = self._last[0], at - self._last[1]
        if not any(self.orders.velocity) or self.now - at > _BLIND_AFTER or dt > _BLIND_AFTER:
            self._last = travel, at
            self._brake()
        elif dt >= _SHORTEST_INTERVAL:
            self._last = travel, at
            for side, target in enumerate(self.profile.drive.wheel_speeds(self.orders.velocity)):
                self._drive(side, target, (travel[side] - before[side]) / dt, dt)

    def _drive(self, side: int, target: float, speed: float, dt: float) -> None:
        # The error is against what a sound motor would have reached by now. Against the target,
        # every start would wind the integral up and overshoot.
        error = self._expected[side] - speed
        share = dt / (self.profile.drive.motor_lag + dt)
        self._expected[side] += share * (target - self._expected[side])
        duty = self._pids[side].output(error, dt, feed_forward=target / self.spec.free_speed)
        self._motors[side].value = duty

    def _brake(self) -> None:
        self._expected = [0.0, 0.0]
        for motor, pid in zip(self._motors, self._pids, strict=True):
            motor.stop()
            pid.reset()
