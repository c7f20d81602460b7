"""PID controllers."""

from collections.abc import Sequence

from trundle.core.geometry import clamp


class Pid:
    """Its output stays within `limit`, and its integral does not wind up while it is there."""

    def __init__(self, gains: tuple[float, float, float], limit: float) -> None:
        self._gains, self._limit = gains, limit
        self.reset()

    def reset(self) -> None:
        self._integral = 0.0
        self._error: float | None = None

    def output(self, error: float, dt: float, feed_forward: float = 0.0) -> float:
        proportional, integral, derivative = self._gains
        slope = 0.0 if self._error is None else (error - self._error) / dt
        self._error, wound = error, self._integral + integral * error * dt
        wanted = feed_forward + proportional * error + wound + derivative * slope
        if abs(wanted) <= self._limit or wanted * error < 0:
            self._integral = wound
        return clamp(wanted, self._limit)


class VelocityPid:
    """The velocity form, which adds to its last output. It has no integral to wind up, and its
    gains can change from one step to the next without a jolt."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self.reset()

    def reset(self, output: float = 0.0) -> None:
        self.output, self._last, self._before = output, 0.0, 0.0

    def step(self, error: float, gains: Sequence[float], dt: float) -> float:
        proportional, integral, derivative = gains
        rise, bend = error - self._last, error - 2 * self._last + self._before
        change = proportional * rise + integral * error * dt + derivative * bend / dt
        self.output = clamp(self.output + change, self._limit)
        self._last, self._before = error, self._last
        return self.output
