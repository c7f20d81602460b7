"""Control's modules. They keep state up to date, so that the tree's conditions only read it."""

from functools import partial

from trundle.control.avoidance.hand_offs import HandOffs
from trundle.control.avoidance.local_planner import Situation
from trundle.control.following.exact import Series
from trundle.control.following.planned_path import PathWatch, PlannedPath
from trundle.control.keys import ControlModule, Looks
from trundle.control.planning.way_home import WayHome, distance_to_dock
from trundle.control.safety.power_manager import PowerManager
from trundle.control.safety.reversing import DOCK_APRON, FeltFloor
from trundle.core.jobs import Job
from trundle.core.kernels import Array
from trundle.core.modules import module
from trundle.hardware.profile import Profile

_BARELY_MOVING = 0.003  # m/s
_FLOOR = (False,)  # what a tick with no reading of the cliff sensors counts as


@module
class PowerManagement(ControlModule):
    """Switches away from a flat pack, or cuts off. It holds the rails as the mission set them."""

    reads = ("battery_state",)
    writes = ("power_manager",)

    def setup(self) -> None:
        board = self.blackboard
        board.power_manager = self._manager = PowerManager(self.profile.power, board.battery_state)

    def update(self) -> None:
        self._manager.is_asleep = False
        self._manager.protect()


@module
class FloorFeeling(ControlModule):
    """Keeps the floor that the cliff sensors have felt, for a robot that has none behind."""

    reads = ("readings", "wheels", "pose_filter", "localiser", "docked", "dock")
    optional = ("dock",)
    writes = ("felt_floor",)
    needs = ("cliff",)

    @classmethod
    def suits(cls, profile: Profile) -> bool:
        """Whether the robot has cliff sensors, and none of them behind its wheels."""
        return FeltFloor.is_needed_by(profile)

    def setup(self) -> None:
        self.blackboard.felt_floor = self._floor = FeltFloor(self.profile)
        self._was_lost, self._was_at_dock, self._felt_no_floor = True, False, False

    def update(self) -> None:
        board, floor = self.blackboard, self._floor
        readings, estimate, is_lost = board.readings, board.pose_filter, board.localiser.is_lost
        is_at_dock = board.docked or ("dock" in board and board.dock.is_at_berth)
        feels_no_floor = all(readings.cliffs or _FLOOR)
        # With no lift sensor, a robot that stands and loses all its floor has been picked up.
        is_in_the_air = feels_no_floor and not self._felt_no_floor and board.wheels.at_rest
        self._felt_no_floor = feels_no_floor
        if readings.lifted or is_in_the_air or (is_lost and not self._was_lost):
            floor.forget()
            is_at_dock = False
        elif is_at_dock and not self._was_at_dock:
            floor.assume_behind(estimate.unshifted, DOCK_APRON)
        else:
            floor.note(estimate.unshifted, estimate.velocity.linear < -_BARELY_MOVING)
        self._was_lost, self._was_at_dock = is_lost, is_at_dock


@module
class ObstacleDetection(ControlModule):
    """Checks each scan against the path being driven, for obstacles unknown when it was planned."""

    reads = ("scan_buffer", "map", "hazards", "pose", "pose_filter", "path", "hand_offs")
    writes = ("path_watch", "obstacle")
    needs = ("lidar",)

    def setup(self) -> None:
        self.blackboard.path_watch = self._watch = PathWatch()
        self._judged: Array | None = None

    def update(self) -> None:
        board, self._watch.barred_within = self.blackboard, frozenset()
        path, hits = board.path, board.scan_buffer.hits
        # The local planners would spin a car; its path is planned again instead.
        if path and hits is not self._judged and self.profile.drive.turns_on_the_spot:
            self._judged = hits
            barred = [d for d in sorted(self._watch.distances) if self._is_barred(path, hits, d)]
            self._watch.barred_within = frozenset(barred)

    def reset(self) -> None:
        self._watch.distances.clear()

    def _is_barred(self, path: PlannedPath, hits: Array, distance: float) -> bool:
        board = self.blackboard
        if (in_way := path.obstructing(hits, distance)) is None:
            return False
        board.obstacle = board.map.structure.nearest_obstacle(in_way, board.pose.point)
        return (
            board.obstacle is not None
            and board.hand_offs.is_worth_trying(board.pose)
            and (goal := path.point_past(hits)) is not None
            and Situation.of(board, goal).is_barred(self.profile.body.radius)
        )


@module
class HandOffKeeping(ControlModule):
    """Holds the run's log of hand-offs to a local planner."""

    writes = ("hand_offs",)

    def setup(self) -> None:
        self.blackboard.hand_offs = HandOffs()


@module
class WayHomeEstimation(ControlModule):
    """Keeps track of how far it is to the dock, measuring only when the battery calls for it."""

    reads = ("docked", "velocity", "dt", "battery", "costmap", "dock")
    writes = ("way_home",)

    def setup(self) -> None:
        self.blackboard.way_home = self._way = WayHome(self.profile)
        self._job: Job[float] | None = None

    def update(self) -> None:
        board, way = self.blackboard, self._way
        if board.docked:
            way.note_measured(0.0)
        way.driven_since += abs(board.velocity.linear) * board.dt
        if self._job and self._job.done():
            way.note_measured(self._job.result())
            self._job = None
        if self._job is None and way.needs_measuring(board.battery):
            self._job = self.start_job(partial(distance_to_dock, board.costmap.snapshot()))

    def reset(self) -> None:
        self._way.reserve = 0.0


@module
class MoveKeeping(ControlModule):
    """Holds where the last exact move should have ended, and where the robot has looked around."""

    writes = ("moves", "looks")

    def setup(self) -> None:
        self.blackboard.moves, self.blackboard.looks = Series(), Looks()
