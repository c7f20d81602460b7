"""Where the dock is: learnt by standing on it, and corrected by its beams."""

from trundle.core.geometry import Pose, clamp
from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM, Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import DockReceiver

_HEARD_FOR = 0.5  # seconds; single readings get lost
# Metres from the axis within which both beams are heard, a robot's length out.
_AXIS_HALF_WIDTH = 0.015
_STEADY = 3  # equal readings in a row, so that a stray one moves nothing
_BY_BERTH = 0.12  # metres from the berth that count as at the dock, with no receiver
_USEFUL_RANGE, _USEFUL_WIDTH = 1.0, 1.5  # metres out and aside within which beams correct the berth


class DockTracker:
    """An estimate of where the dock is, and the state of its beams.

    `berth` is the robot's pose when docked, in the map frame, or None if it has never been there.
    """

    def __init__(self, profile: Profile) -> None:
        self._receiver = profile.sensor(DockReceiver)
        self._beams = self._repeats = 0
        self._heard_at = {LEFT_BEAM | RIGHT_BEAM: -_HEARD_FOR, NEAR_FIELD: -_HEARD_FOR}
        self._time = 0.0
        self._is_by_berth = False  # all that a robot with no receiver has to go by
        self.misses = 0  # tries since it last docked
        self.berth: Pose | None = None
        self.seen_at = 0.0  # when the berth was last placed

    @property
    def summary(self) -> str:
        """Where the dock is, for the page."""
        return "at ({:.2f}, {:.2f})".format(*self.berth.point) if self.berth else "not found yet"

    @property
    def in_beams(self) -> bool:
        """Whether the left or the right beam was received in the last half second."""
        return self._time - self._heard_at[LEFT_BEAM | RIGHT_BEAM] < _HEARD_FOR

    @property
    def is_near(self) -> bool:
        """Whether the dock's near field is received or, with no receiver, the berth is close."""
        return self._is_by_berth or self._time - self._heard_at[NEAR_FIELD] < _HEARD_FOR

    @property
    def is_at_hand(self) -> bool:
        """Whether what is straight ahead can be taken for the dock."""
        return self._is_by_berth or (self.is_near and self.in_beams)

    @property
    def on_axis(self) -> bool:
        """Whether both beams are received steadily, which puts the robot on the dock's axis."""
        return self.in_beams and self._beams == LEFT_BEAM | RIGHT_BEAM and self._repeats >= _STEADY

    def update(self, readings: Readings, pose: Pose, docked: bool) -> None:
        """Take in one tick's beams at a pose in the map frame, and correct the berth by them."""
        self._time = readings.time
        beams = readings.dock_beams or 0
        for signal in self._heard_at:
            if beams & signal:
                self._heard_at[signal] = readings.time
        if sides := beams & (LEFT_BEAM | RIGHT_BEAM):
            self._repeats = self._repeats + 1 if sides == self._beams else 1
            self._beams = sides
        if self.berth and not self._receiver:
            self._is_by_berth = pose.distance_to(self.berth.point) < _BY_BERTH
        if docked:
            self.note_docked(pose)
        elif self.berth and self._receiver and sides and self._repeats >= _STEADY:
            self.berth = self._agreeing_with(beams, self.berth, pose.to_world(*self._receiver.at))

    def note_docked(self, pose: Pose) -> None:
        """Record a docking at `pose`.

        It becomes the berth unless it is within 3 cm of the old one.
        """
        self.misses = 0
        # A later docking may be 10 degrees askew; the first, placed by hand, is the best.
        if self.berth is None or pose.distance_to(self.berth.point) > 2 * _AXIS_HALF_WIDTH:
            self.berth, self.seen_at = pose, self._time

    def _agreeing_with(self, beams: int, berth: Pose, receiver: tuple[float, float]) -> Pose:
        """Slide the dock along its wall, no further than it takes to explain what is heard."""
        along, left = berth.to_local(*receiver)
        if along < -_USEFUL_RANGE or abs(left) > _USEFUL_WIDTH:
            return berth
        if not beams & RIGHT_BEAM:
            shift = min(left, 0.0)
        elif not beams & LEFT_BEAM:
            shift = max(left, 0.0)
        else:
            shift = left - clamp(left, _AXIS_HALF_WIDTH - 0.04 * along)
        return berth.compose(Pose(0.0, shift))
