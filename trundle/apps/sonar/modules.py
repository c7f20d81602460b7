"""The modules that take the place of lidar mapping on a robot that maps by sonar."""

from trundle.apps.sonar.blind_spots import SonarBlindSpots
from trundle.apps.sonar.mapping import SonarMapper
from trundle.control.keys import ControlModule
from trundle.core.modules import module
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Sonars

# seconds after a look in which no drift is reported: it may have heard no wall
_BETWEEN_LOOKS = 20.0
_DRIFT_PERIOD = 0.5  # seconds between estimates of the drift


class _ForSonars(ControlModule):
    """A module that runs only on robots that map by sonar."""

    @classmethod
    def suits(cls, profile: Profile) -> bool:
        return profile.maps_by_sonar


@module
class SonarMapping(_ForSonars):
    """Corrects the pose by each echo from a wall, and then draws the echo on the map."""

    reads = ("readings", "localiser", "docked", "looks")
    reads_previous = ("hazards", "dock")
    updates = ("pose_filter", "map")
    writes = ("sparse_mapper", "drift")

    def setup(self) -> None:
        board, sonars = self.blackboard, self.profile.sensor(Sonars)
        assert sonars
        self._mapper = SonarMapper(self.profile, sonars, board.pose_filter, board.map)
        board.sparse_mapper, board.drift = self._mapper, 0.0
        self._was_docked, self._relocation, self._estimated_at = (
            False,
            board.localiser.relocation,
            0.0,
        )

    def update(self) -> None:
        board, localiser, berth = (
            self.blackboard,
            self.blackboard.localiser,
            self.blackboard.dock.berth,
        )
        has_docked, self._was_docked = board.docked and not self._was_docked, board.docked
        was_lost, self._relocation = (
            localiser.relocation is not self._relocation,
            localiser.relocation,
        )
        if board.readings.lifted or localiser.is_lost or was_lost:
            return
        if berth and has_docked:
            self._mapper.note_docked(berth)
        self._mapper.update(board.readings, board.hazards.points, berth)
        self._estimate_drift(board.readings.time)

    def _estimate_drift(self, now: float) -> None:
        board = self.blackboard
        if board.docked or now < board.looks.last_at + _BETWEEN_LOOKS:
            board.drift = 0.0
        elif now >= self._estimated_at + _DRIFT_PERIOD:
            board.drift, self._estimated_at = self._mapper.faces.position_deviation, now


@module
class BlindSpotWatch(_ForSonars):
    """Gives the guard the limits that make up for what a few sonars and cliff sensors can miss."""

    reads = ("pose_filter", "map", "hazards", "contacts")
    writes = ("blind_spots",)

    def setup(self) -> None:
        self.blackboard.blind_spots = SonarBlindSpots(self.blackboard)
