"""A PID controller."""

from trundle.geometry import clamp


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
