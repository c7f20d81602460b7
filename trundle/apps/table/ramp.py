"""Speed that rises gently and falls steeply, for driving toward an edge."""

import math

from trundle.core.geometry import Twist
from trundle.hardware.profile import Profile

_GENTLE = 0.25  # share of the drive's acceleration


class Ramp:
    """An acceleration limit on the faster wheel. Slowing is left to the drive, at its full rate."""

    def __init__(self, profile: Profile) -> None:
        self._profile, self._last = profile, Twist()

    def toward(self, wanted: Twist, within: float = math.inf) -> Twist:
        """The next tick's velocity, from which the faster wheel can stop `within` metres."""
        profile, last = self._profile, self._last
        is_reversal = wanted.linear * last.linear < 0 or wanted.angular * last.angular < 0
        rise = _GENTLE * profile.drive.acceleration * profile.dt
        limit = min(
            (0.0 if is_reversal else self._speed(last)) + rise, profile.speed_to_stop_in(within)
        )
        share = min(limit / speed, 1.0) if (speed := self._speed(wanted)) else 0.0
        self._last = Twist(share * wanted.linear, share * wanted.angular)
        return self._last

    def stop(self) -> None:
        """Start the next motion from rest."""
        self._last = Twist()

    def _speed(self, twist: Twist) -> float:
        return max(map(abs, self._profile.drive.wheel_speeds(twist)))
