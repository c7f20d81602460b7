"""Modules for what a home has besides its walls: fences, a dock, rooms, dirt, a cleaning job."""

from trundle.core.modules import module
from trundle.perception.dirt import Dirt
from trundle.perception.dock import DockTracker
from trundle.perception.dock_finding import faces_a_dock
from trundle.perception.home.cleaning_job import CleaningJob
from trundle.perception.home.fences import Fences
from trundle.perception.keys import PerceptionModule
from trundle.perception.rooms.room_map import Layout

_FIRST_LOOK = 1.5  # seconds into a run: time enough to have heard beams, and to have scanned


@module
class Fencing(PerceptionModule):
    """Holds the lines that the robot must not cross, and tells if it stands in a keep-out zone."""

    reads = ("readings", "pose", "localiser")
    writes = ("fences", "keep_out")

    def setup(self) -> None:
        self.blackboard.fences, self.blackboard.keep_out = Fences(), None

    def update(self) -> None:
        board = self.blackboard
        if not (board.readings.lifted or board.localiser.is_lost):
            board.keep_out = board.fences.keep_out_at(board.pose.point)


@module
class DockTracking(PerceptionModule):
    """Learns where the dock is by standing on it, and corrects that by its beams.

    A robot that starts with its nose against what looks like a dock, and hears no beams, takes it
    for one whose power is off.
    """

    reads = ("readings", "pose", "docked", "localiser", "scan_buffer")
    writes = ("dock",)

    def setup(self) -> None:
        self.blackboard.dock = self._dock = DockTracker(self.profile)
        self._relocation = self.blackboard.localiser.relocation
        self._has_looked = False

    def update(self) -> None:
        board, localiser = self.blackboard, self.blackboard.localiser
        if (relocation := localiser.relocation) is not self._relocation:
            self._relocation = relocation
            if relocation and relocation.docked_at:
                self._dock.note_docked(relocation.docked_at)
        if not (board.readings.lifted or localiser.is_lost):
            self._dock.update(board.readings, board.pose, board.docked)
            if not self._has_looked and board.readings.time > _FIRST_LOOK:
                self._has_looked = True
                self._look_for_a_dead_dock()

    def _look_for_a_dead_dock(self) -> None:
        board, dock = self.blackboard, self._dock
        hits = board.pose.inverse().transform(board.scan_buffer.hits)
        if dock.is_silent and not dock.berth and faces_a_dock(hits, self.profile.body.radius):
            dock.note_docked(board.pose)


@module
class RoomKeeping(PerceptionModule):
    """Holds the rooms that `find_rooms` has found, or that the home remembers."""

    reads = ("time",)
    writes = ("layout", "rooms")

    def setup(self) -> None:
        self.blackboard.layout = self._layout = Layout()

    def update(self) -> None:
        found = self._layout.room_map
        if (rooms := found.rooms if found else ()) is not self.blackboard.rooms:
            self.blackboard.rooms = rooms


@module
class DirtMapping(PerceptionModule):
    """Grades the dirt that the brush lifts, and remembers where it was."""

    reads = ("readings", "command", "pose", "localiser")
    writes = ("dirt_map",)

    def setup(self) -> None:
        self.blackboard.dirt_map = self._dirt = Dirt()

    def update(self) -> None:
        board = self.blackboard
        if not (readings := board.readings).lifted:
            place = None if board.localiser.is_lost else board.pose.point
            self._dirt.update(readings.time, readings.dirt, board.command.brush, place)


@module
class JobKeeping(PerceptionModule):
    """Holds the cleaning job. A mission that runs the brush has one, even if it chose no floor."""

    reads = ("command",)
    writes = ("cleaning_job",)

    def setup(self) -> None:
        self.blackboard.cleaning_job = self._job = CleaningJob()
        self._is_reset = False

    def update(self) -> None:
        if self.blackboard.command.brush and not self._is_reset:
            self._job.note_cleaning()
        self._is_reset = False

    def reset(self) -> None:
        self._job.put_down()
        self._is_reset = True  # the next tick still sees the old mission's last command
