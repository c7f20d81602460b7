"""PID controllers, in positional and in velocity (incremental) form."""

from collections.abc import Sequence

from trundle.core.geometry import clamp


class Pid:
    """A PID controller whose output stays within `limit` either way. `gains` are P, I and D.

    The integral does not wind up while the output is saturated.
    """

    def __init__(self, gains: tuple[float, float, float], limit: float) -> None:
        self._gains, self._limit = gains, limit
        self.reset()

    def reset(self) -> None:
        """Clear the integral and the last error."""
        self._integral = 0.0
        self._error: float | None = None

    def output(self, error: float, dt: float, feed_forward: float = 0.0) -> float:
        """Advance by `dt` seconds and return the output, with `feed_forward` included."""
        proportional, integral, derivative = self._gains
        slope = 0.0 if self._error is None else (error - self._error) / dt
        self._error, wound = error, self._integral + integral * error * dt
        wanted = feed_forward + proportional * error + wound + derivative * slope
        if abs(wanted) <= self._limit or wanted * error < 0:
            self._integral = wound
        return clamp(wanted, self._limit)


class VelocityPid:
    """A PID controller in velocity form, which adds a change to its last output.

    It has no integral to wind up, and its gains can change from one step to the next without a
    jolt.
    """

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self.reset()

    def reset(self, output: float = 0.0) -> None:
        """Start again from that output, with no past errors."""
        self.output, self._last, self._before = output, 0.0, 0.0

    def step(self, error: float, gains: Sequence[float], dt: float) -> float:
        """Advance by `dt` seconds with these P, I and D gains, and return the limited output."""
        proportional, integral, derivative = gains
        rise, bend = error - self._last, error - 2 * self._last + self._before
        change = proportional * rise + integral * error * dt + derivative * bend / dt
        self.output = clamp(self.output + change, self._limit)
        self._last, self._before = error, self._last
        return self.output
