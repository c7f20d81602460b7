"""Slip detection: travel that the encoders report and the gyro or the fixes contradict."""

import math

from trundle.hardware.drives import Drive

_MEMORY = 0.8  # seconds: the time constant of the sums
_ALARM, _WAVERING = 0.08, 0.6  # a share of the wheels' travel, plus so much of the profile's slip
_JITTER = 0.008  # metres by which fixes and counts disagree anyway
_ALL_CLEAR = 0.6  # of the alarm's level


class SlipWatch:
    """A wheel slip detector.

    It keeps decaying sums of the disagreement, in metres at the wheels, leaving out the steady
    loss.
    """

    def __init__(self, drive: Drive) -> None:
        self._half_track, self._usual = drive.track / 2, _ALARM + _WAVERING * drive.slip
        self._jitter = _JITTER + drive.metres_per_count
        self._rolled = self._ahead = self._round = 0.0
        self.is_slipping = False

    def add_residual(self, distance: float = 0.0, turn: float = 0.0) -> None:
        """Record that the body moved `distance` metres and `turn` radians more than counted."""
        self._ahead += distance
        self._round += turn * self._half_track

    def update(self, rim_speed: float, dt: float) -> None:
        """Decay the sums and set `is_slipping`. `rim_speed` is the faster wheel's, in m/s."""
        kept = math.exp(-dt / _MEMORY)
        self._rolled = kept * self._rolled + rim_speed * dt
        self._ahead, self._round = kept * self._ahead, kept * self._round
        limit = (self._usual * self._rolled + self._jitter) * (
            _ALL_CLEAR if self.is_slipping else 1.0
        )
        # Wheels that stand do not slip, whatever moves the robot.
        is_rolling = self._rolled > self._jitter
        self.is_slipping = is_rolling and max(abs(self._ahead), abs(self._round)) > limit
