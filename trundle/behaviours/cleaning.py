"""Cleaning actions. Each covers the room whose turn it is, or else the whole home.

They plan from the record of cleaned floor, so after an interruption only the rest is done.
"""

from abc import abstractmethod

from py_trees.common import Status

from trundle.behaviours.base import Action
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action
from trundle.control.coverage.edges import plan_edges
from trundle.control.coverage.lanes import plan_lanes
from trundle.control.coverage.scraps import plan_scraps
from trundle.core.kernels import Array
from trundle.core.units import Share
from trundle.perception.home.left_out import left_out
from trundle.perception.mapping.costmap import Costmap


class Clean(Navigate):
    """An action that drives a coverage path with the brush on. A subclass writes `pattern`."""

    reads = ("cleaning_job", "dirt_map")

    @property
    def brush(self) -> bool:
        return True

    @abstractmethod
    def pattern(self, costmap: Costmap, room: Array | None) -> Array | None:
        """The coverage path in the map frame, or None if nothing is left to clean.

        `room` is a mask of the room's floor, or None for the whole home.
        """

    def planning(self) -> Planning:
        if (room := self.robot.room) and (rooms := self.robot.layout.room_map):
            return lambda costmap: self.pattern(costmap, costmap.floor_of(rooms, room))
        return lambda costmap: self.pattern(costmap, None)

    def without_route(self) -> Status:
        return self.succeed("nothing is left to do")


@action
class CleanEdges(Clean):
    """Clean along the walls and round the furniture."""

    def pattern(self, costmap: Costmap, room: Array | None) -> Array | None:
        return plan_edges(costmap, room)


@action
class CleanSPattern(Clean):
    """Clean the open floor in lanes that run with the walls."""

    def pattern(self, costmap: Costmap, room: Array | None) -> Array | None:
        return plan_lanes(costmap, room)


@action
class CleanMissed(Clean):
    """Go back for the patches that are still dirty."""

    def pattern(self, costmap: Costmap, room: Array | None) -> Array | None:
        return plan_scraps(costmap, room)


@action
class ConfirmCleaned(Action):
    """Fail unless this share of the floor is clean, counting floor that has been cut off. It also
    fails if most of a room or a zone that was chosen by name cannot be reached."""

    share: Share = 0.95

    reads = ("cleaning_job",)

    def start(self) -> None:
        costmap, bumps = self.robot.costmap.snapshot(), self.robot.hazards.bumps
        self._job = self.start_job(
            lambda: (
                costmap.coverage,
                costmap.area(costmap.owed & ~costmap.cleanable & ~costmap.cleaned),
                [piece.name for piece in left_out(costmap, bumps) if piece.is_chosen_in_vain],
            )
        )

    def step(self) -> Status:
        if not self._job.done():
            return self.stand("measuring")
        coverage, cut_off, in_vain = self._job.result()
        if coverage < self.share:
            why = f"; {cut_off:.1f} m² can no longer be reached" if cut_off >= 0.05 else ""
            return self.fail(f"only {coverage:.0%} is clean{why}")
        if in_vain:
            return self.fail(f"{in_vain[0]} cannot be reached")
        return self.succeed(f"{coverage:.1%} is clean")
