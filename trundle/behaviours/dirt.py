"""Leaves that sense dirt, and go back for what slowing down over it did not lift."""

from typing import Annotated, Literal

from py_trees.common import Status
from pydantic import Field

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.registry import action, condition
from trundle.control.coverage.dirty_spots import plan_repeats
from trundle.perception.dirt import Level


@condition
class IsDirty(Condition):
    """The brush is lifting dirt, at that level or a higher one."""

    level: Literal["light", "medium", "heavy"] = "light"
    needs = ("dirt",)
    reads = ("dirt_map",)

    def holds(self) -> bool:
        return self.robot.dirt_map.level >= Level[self.level.upper()]


@action
class HeedDirt(Action):
    """Switch dirt sensing on or off. It is on at the start."""

    on: bool = True

    reads = ("dirt_map",)

    def step(self) -> Status:
        self.robot.dirt_map.is_heeded = self.on
        return self.succeed("on" if self.on else "off")


@action
class CleanDirtySpots(Navigate):
    """Pass again wherever the brush met medium or heavy dirt, until it meets no more."""

    passes: Annotated[int, Field(ge=1, le=50)] = 6

    reads = ("dirt_map", "cleaning_job")

    @property
    def brush(self) -> bool:
        return True

    def start(self) -> None:
        self._passes_made = self._taken = 0

    def step(self) -> Status:
        if not self.robot.dirt_map.stretches:
            return self.succeed("no spot is dirty")
        return super().step()

    def planning(self) -> Planning:
        dirt = self.robot.dirt_map
        stretches, self._taken = dirt.hand_over(), len(dirt.stretches)
        return lambda costmap: plan_repeats(costmap, stretches)

    def on_arrival(self) -> Status:
        self._passes_made += 1
        if self._passes_made == self.passes:
            self.robot.dirt_map.stretches.clear()
            return self.succeed(f"made {self.passes} passes")
        del self.robot.dirt_map.stretches[: self._taken]
        return self.replan()

    def without_route(self) -> Status:
        del self.robot.dirt_map.stretches[: self._taken]
        return self.succeed("no dirty spot can be reached")
