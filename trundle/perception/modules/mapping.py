"""Modules that build the map, and the costmap that planners and the guard use."""

from trundle.core.modules import module
from trundle.hardware.profile import Profile
from trundle.perception.keys import PerceptionModule
from trundle.perception.mapping.hazards import Hazards
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.perception.mapping.live_costmap import LiveCostmap
from trundle.perception.mapping.slam.closing import LoopClosing
from trundle.perception.scans import PlacedScan


@module
class ScanMapping(PerceptionModule):
    """Owns the map, and draws on it each scan that has been placed."""

    reads = ("placed_scan",)
    reads_previous = ("hazards",)
    writes = ("map",)

    def setup(self) -> None:
        self.blackboard.map = LayeredMap(self.profile, self.jobs)

    def update(self) -> None:
        board = self.blackboard
        board.map.add(*board.placed_scan, board.hazards.points)


@module
class ContactMapping(PerceptionModule):
    """Maps what the body learns by being there: drops, bumps, and floor driven on or cleaned."""

    reads = ("readings", "command", "pose", "contacts", "localiser")
    reads_previous = ("dock",)
    optional = ("dock",)
    updates = ("map",)
    writes = ("hazards",)

    def setup(self) -> None:
        self.blackboard.hazards = self._hazards = Hazards(self.profile)

    def update(self) -> None:
        board, hazards, readings = self.blackboard, self._hazards, self.blackboard.readings
        if readings.lifted or board.localiser.is_lost:
            return
        pose, contacts, tracks = board.pose, board.contacts, board.map.tracks
        at_dock = "dock" in board and board.dock.is_near
        felt = hazards.remember(readings.time, contacts, pose, at_dock, tracks.has_borne)
        if len(felt):
            board.map.clearance.refresh_near(felt, hazards.points)
        tracks.update(readings.time, pose.x, pose.y, board.command.brush, contacts.cliff.alarm)


@module
class LoopDetection(PerceptionModule):
    """Looks for loops in the background. A given map needs none, nor do fixes from outside."""

    reads = ("placed_scan", "localiser")
    writes = ("loop_closer",)
    needs = ("lidar",)

    @classmethod
    def suits(cls, profile: Profile) -> bool:
        """Whether the robot has a lidar, and no GPS or pose feed to keep its pose from drifting."""
        return super().suits(profile) and not profile.capabilities & {"gps", "pose_feed"}

    def setup(self) -> None:
        self.blackboard.loop_closer = self._closer = LoopClosing(self.jobs) if self.jobs else None
        self._relocation = self.blackboard.localiser.relocation
        self._scan: PlacedScan | None = None

    def update(self) -> None:
        localiser, scan = self.blackboard.localiser, self.blackboard.placed_scan
        if scan is self._scan or localiser.has_given_map or not self._closer:
            return
        if localiser.relocation is not self._relocation:
            self._closer.note_jump()
        self._relocation, self._scan = localiser.relocation, scan
        self._closer.note(*scan)


@module
class CostmapOutput(PerceptionModule):
    """Offers the map, the hazards and what is sensed near by as one costmap."""

    reads = (
        "map", "hazards", "pose_filter", "localiser", "scan_buffer", "echoes", "sparse_mapper",
        "dock", "layout", "cleaning_job",
    )  # fmt: skip
    optional = ("dock", "layout", "cleaning_job")
    writes = ("costmap",)

    def setup(self) -> None:
        self.blackboard.costmap = LiveCostmap(self.blackboard)

    def update(self) -> None:
        """Do nothing: that the module has run tells the costmap's readers that it has changed."""
