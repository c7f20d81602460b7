"""Noticing that the wheels spin and the robot gets nowhere, whatever it keeps trying."""

from collections import deque

from trundle.core.geometry import Point, Pose, Twist

_WINDOW, _SPAN = 100.0, 2.0  # seconds that are judged, and that are measured at a time
_LEAST_DRIVEN = 1.5  # metres of the wheels in the window; with less it is mostly standing
_LEAST_GRIP = 0.12  # the share of that which the body must make


class TractionWatch:
    """Compares how far the wheels were driven with how far the body has moved and turned.

    Both are in metres at the wheels. The pose must have been corrected by something other than the
    wheels, or only turns can tell.
    """

    def __init__(self, track: float) -> None:
        self._arm = track / 2
        self._spans = deque[tuple[float, float]](maxlen=round(_WINDOW / _SPAN))
        self._from: Point | None = None
        self._elapsed = self._driven = self._turned = 0.0
        self.is_getting_nowhere = False

    def update(self, dt: float, commanded: Twist, pose: Pose, turn_rate: float) -> None:
        """Take in `dt` seconds. The pose is in a frame that does not jump."""
        self._from, self._elapsed = self._from or pose.point, self._elapsed + dt
        self._driven += (abs(commanded.linear) + abs(commanded.angular) * self._arm) * dt
        self._turned += abs(turn_rate) * self._arm * dt
        if self._elapsed < _SPAN - 1e-6:
            return
        self._spans.append((self._driven, pose.distance_to(self._from) + self._turned))
        self._from, self._elapsed, self._driven, self._turned = pose.point, 0.0, 0.0, 0.0
        driven, moved = map(sum, zip(*self._spans, strict=True))
        began_long_ago = len(self._spans) == self._spans.maxlen and any(
            one > 0 for one, _ in list(self._spans)[: len(self._spans) // 3]
        )
        is_futile = driven > _LEAST_DRIVEN and moved < _LEAST_GRIP * driven
        self.is_getting_nowhere = began_long_ago and is_futile
