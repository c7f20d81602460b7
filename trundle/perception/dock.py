"""Where the dock is: learnt by standing on it, and corrected by its beams."""

import math
from collections import deque

from trundle.core.geometry import Pose, clamp, wrap
from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM, Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import DockReceiver

_HEARD_FOR = 0.5  # seconds; single readings get lost
# Metres from the axis within which both beams are heard, a robot's length out.
_AXIS_HALF_WIDTH = 0.015
_STEADY = 3  # equal readings in a row, so that a stray one moves nothing
_BY_BERTH = 0.12  # metres from the berth that count as at the dock, with no receiver
_USEFUL_RANGE, _USEFUL_WIDTH = 1.0, 1.5  # metres out and aside within which beams correct the berth
_AT_BERTH, _ASKEW = 0.03, math.radians(20)  # metres and radians off the berth's pose
_SILENT_AFTER = 1.0  # seconds
_DEAD_AFTER = 4  # tries that reached the dock and got no charge
_SEATED_AFTER = 2.0  # seconds of charging that show that the contacts were good
# Seconds to wait for power: with no beams either; with beams, when the contacts may be at fault.
OUTAGE_PATIENCE, _CHARGER_PATIENCE = 4 * 3600.0, 1800.0
_HEARING_SPACING, _HEARINGS, _SILENCES = 0.02, 1500, 500  # metres; how many of each are kept


class DockTracker:
    """An estimate of where the dock is, and the state of its beams.

    `berth` is the robot's pose when docked, in the map frame, or None if that is not known. Until
    it is, `hearings` holds the receiver's x and y with the beams that it heard there, and
    `silences` the last places at which it heard none.
    """

    def __init__(self, profile: Profile) -> None:
        self._receiver = profile.sensor(DockReceiver)
        self._beams = self._repeats = 0
        self._heard_at = {LEFT_BEAM | RIGHT_BEAM: -_HEARD_FOR, NEAR_FIELD: -_HEARD_FOR}
        self._time = 0.0
        self._is_by_berth = False  # all that there is to go by with no receiver, or no beams
        self._docked = False
        self._charged_for = self._unpowered_for = 0.0  # seconds, since the robot came to the berth
        self._charged_at: Pose | None = None  # while it has not moved since
        self.is_at_berth = False
        self.hearings = deque[tuple[float, float, int]](maxlen=_HEARINGS)
        self.silences = deque[tuple[float, float, int]](maxlen=_SILENCES)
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
        """Whether the dock's near field is received or, with no beams, the berth is close."""
        return self._is_by_berth or self._time - self._heard_at[NEAR_FIELD] < _HEARD_FOR

    @property
    def is_only_near(self) -> bool:
        """Whether the near field is received and the beams are not, as beside the dock."""
        is_heard = self._time - self._heard_at[NEAR_FIELD] < _HEARD_FOR / 2
        return is_heard and not self.in_beams

    @property
    def is_silent(self) -> bool:
        """Whether the robot has a receiver, and it has heard nothing for a second."""
        heard_at = max(self._heard_at.values())
        return self._receiver is not None and self._time - heard_at > _SILENT_AFTER

    @property
    def lacks_power(self) -> bool:
        """Whether the robot is at its berth, and the dock is dark or does not charge it."""
        # It takes a moment to tell an outage from contacts that have slipped.
        is_too_soon = self._unpowered_for <= 2 * _SILENT_AFTER
        has_charged = self._charged_for >= _SEATED_AFTER or (self._charged_for > 0 and is_too_soon)
        is_dead = self.is_silent or self.misses >= _DEAD_AFTER
        return not self._docked and (has_charged or (self.is_at_berth and is_dead))

    @property
    def is_worth_waiting_for(self) -> bool:
        """Whether the dock `lacks_power`, and has not yet done so for too long."""
        is_outage = self.is_silent or not (self._receiver or self.misses)
        patience = OUTAGE_PATIENCE if is_outage else _CHARGER_PATIENCE
        return self.lacks_power and self._unpowered_for < patience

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
        dt, self._time, self._docked = readings.time - self._time, readings.time, docked
        beams = readings.dock_beams or 0
        for signal in self._heard_at if beams else ():
            if beams & signal:
                self._heard_at[signal] = readings.time
        if sides := beams & (LEFT_BEAM | RIGHT_BEAM):
            self._repeats = self._repeats + 1 if sides == self._beams else 1
            self._beams = sides
        if docked:
            self.note_docked(pose)
        elif self._receiver and sides and self._repeats >= _STEADY:
            place = pose.to_world(*self._receiver.at)
            if self.berth:
                self.berth = self._agreeing_with(beams, self.berth, place)
            else:
                _keep(self.hearings, *place, beams)
        elif self._receiver and not self.berth and self.is_silent:
            _keep(self.silences, *pose.to_world(*self._receiver.at), 0)
        if self.berth:
            self._watch_power(self.berth, pose, dt)

    def _watch_power(self, berth: Pose, pose: Pose, dt: float) -> None:
        distance = math.hypot(berth.x - pose.x, berth.y - pose.y)
        self._is_by_berth = distance < _BY_BERTH and (not self._receiver or self.is_silent)
        self.is_at_berth = distance < _AT_BERTH and abs(wrap(pose.theta - berth.theta)) < _ASKEW
        if self._docked:
            self._charged_at, self._charged_for = pose, self._charged_for + dt
            self._unpowered_for = 0.0
        elif self._charged_at and pose.distance_to(self._charged_at.point) > _AXIS_HALF_WIDTH:
            self._charged_at, self._charged_for = None, 0.0
        elif distance > _USEFUL_RANGE:
            self._unpowered_for = 0.0
        elif self.lacks_power:
            self._unpowered_for += dt

    def note_docked(self, pose: Pose) -> None:
        """Record a docking at `pose`.

        It becomes the berth unless it is within 3 cm of the old one.
        """
        self.misses = 0
        # A later docking may be 10 degrees askew; the first, placed by hand, is the best.
        if self.berth is None or pose.distance_to(self.berth.point) > 2 * _AXIS_HALF_WIDTH:
            self.place_at(pose)

    def place_at(self, berth: Pose) -> None:
        """Take that pose as the berth."""
        self.berth, self.seen_at = berth, self._time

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


def _keep(places: deque[tuple[float, float, int]], x: float, y: float, beams: int) -> None:
    if not places or places[-1][2] != beams or math.dist(places[-1][:2], (x, y)) > _HEARING_SPACING:
        places.append((x, y, beams))
