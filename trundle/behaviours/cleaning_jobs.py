"""Cleaning jobs: which floor, how long, and when one is over.

Choosing floor begins a job. If the same job was left unfinished, it goes on instead.
"""

from typing import Annotated, Any, ClassVar

import numpy as np
from py_trees.common import Status
from pydantic import BeforeValidator, Field, WithJsonSchema

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.behaviours.robot import Robot
from trundle.control.coverage.estimate import Outlook
from trundle.core.errors import unknown
from trundle.core.formats.shapes import circle
from trundle.core.geometry import Pose
from trundle.core.units import Share, Size
from trundle.perception.home.cleaning_job import Scope
from trundle.perception.home.left_out import taken_floor
from trundle.perception.home.markings import EVERY_ROOM
from trundle.perception.revisions import enclose


def _listed(given: Any) -> Any:
    return [name.strip() for name in given.split(",")] if isinstance(given, str) else given


Names = Annotated[
    list[str],
    Field(min_length=1),
    BeforeValidator(_listed),
    WithJsonSchema({"type": ["string", "array"], "description": "names, such as kitchen,hall"}),
]


class Choice(Action):
    """An action that chooses the floor of a cleaning job."""

    reads: ClassVar[tuple[str, ...]] = ("cleaning_job", "dirt_map")

    def begin(self, scope: Scope) -> Status:
        """Begin a cleaning job over `scope`, or resume an unfinished one, and succeed."""
        robot = self.robot
        enclose(robot, None)
        robot.cleaning_job.is_chosen = True
        if robot.cleaning_job.take_up(scope):
            return self.succeed(f"going on with {scope.name}")
        robot.map.tracks.forget_cleaning()
        robot.dirt_map.begin_job()
        return self.succeed(scope.name)


@action
class ChooseRooms(Choice):
    """Begin a job in the rooms of these names, or in all."""

    names: Names = [EVERY_ROOM]  # noqa: RUF012

    reads = ("cleaning_job", "dirt_map", "layout")

    def validate_home(self, robot: Robot) -> str | None:
        if self._wants_all() or "layout" not in robot or not robot.layout.room_map:
            return None
        known = [room.name for room in robot.layout.room_map.rooms]
        strange = [name for name in self.names if not robot.layout.room_map.named(name)]
        return unknown("room", strange[0], known) if strange else None

    def step(self) -> Status:
        rooms = self.robot.layout.room_map
        if self._wants_all():
            return self.begin(Scope())
        if cause := self.validate_home(self.robot):
            return self.fail(cause)
        if not rooms:
            return self.fail("no rooms are known; put find_rooms before it")
        chosen = [room for room in rooms.rooms if room in map(rooms.named, self.names)]
        labels = tuple(room.label for room in chosen)
        return self.begin(Scope(", ".join(map(str, chosen)), rooms=rooms, labels=labels))

    def _wants_all(self) -> bool:
        return [name.casefold() for name in self.names] == [EVERY_ROOM]


@action
class ChooseZones(Choice):
    """Begin a job in the zones of these names in home.yaml, or in all of them."""

    names: Names = [EVERY_ROOM]  # noqa: RUF012

    def validate_home(self, robot: Robot) -> str | None:
        if not (known := [zone.name for zone in robot.fences.markings.zones]):
            return "no zones are marked; add one to home.yaml, and give its folder to --home"
        usable = {EVERY_ROOM, *(name.casefold() for name in known)}
        strange = [name for name in self.names if name.casefold() not in usable]
        return unknown("zone", strange[0], known) if strange else None

    def step(self) -> Status:
        robot, wanted = self.robot, {name.casefold() for name in self.names}
        if cause := self.validate_home(robot):
            return self.fail(cause)
        zones = [z for z in robot.fences.markings.zones if wanted & {z.name.casefold(), EVERY_ROOM}]
        name = "zone " + ", ".join(zone.name for zone in zones)
        rings = tuple(zone.outline(Pose()) for zone in zones)
        return self.begin(Scope(name, rings, zones=tuple(zone.name for zone in zones)))


@action
class ChooseSpot(Choice):
    """Begin a job in a circle round the robot."""

    radius: Annotated[Size, Field(ge=0.2, le=10)] = 0.75

    def step(self) -> Status:
        x, y = self.robot.pose.point
        ring = circle(2 * self.radius) + np.array([x, y])
        return self.begin(Scope(f"the spot at ({x:.1f}, {y:.1f})", (ring,), owes_remembered=False))


@action
class ChooseThisRoom(Choice):
    """Begin a job in the room that `explore_room` will find."""

    def step(self) -> Status:
        return self.begin(Scope("one room", owes_remembered=False))


@action
class EstimateTime(Action):
    """Work out how long the job will take, with the way home and recharging at this level."""

    recharge_at: Share = 0.2

    reads = ("cleaning_job",)

    def start(self) -> None:
        self.robot.cleaning_job.recharge_at = self.recharge_at
        self._job = self.start_job(Outlook.of(self.robot))

    def step(self) -> Status:
        if not self._job.done():
            return self.stand("estimating")
        cleaning_job, outlook = self.robot.cleaning_job, self._job.result()
        assert outlook.seconds_left is not None
        if cleaning_job.estimated_seconds is None:
            cleaning_job.estimated_seconds = self.robot.time + outlook.seconds_left
        return self.succeed(f"{outlook.area:.1f} m², about {outlook.seconds_left / 60:.0f} min")


@action
class AcceptChanges(Action):
    """Write off remembered floor that furniture has taken since. The report names it."""

    def start(self) -> None:
        costmap = self.robot.costmap.snapshot()
        self._grid, is_due = costmap.grid, costmap.remembered is not None
        self._job = self.start_job(lambda: taken_floor(costmap)) if is_due else None

    def step(self) -> Status:
        if self._job is None:
            return self.succeed("no floor is remembered")
        if not self._job.done():
            return self.stand("comparing")
        floor, hidden, told = self._job.result()
        self.robot.map.write_off(self._grid, floor, hidden)
        if "cleaning_job" in self.robot:
            self.robot.cleaning_job.written_off += told
        return self.succeed(f"{sum(piece.area for piece in told):.1f} m² is gone")


@action
class FinishJob(Action):
    """Close the job, so that the next one starts afresh and does not go on with it."""

    reads = ("cleaning_job",)

    def step(self) -> Status:
        self.robot.cleaning_job.finish()
        return self.succeed()


@condition
class JobIsUnfinished(Condition):
    """A cleaning job has been begun, in this run or in one that was cut short, and not finished."""

    reads = ("cleaning_job",)

    def holds(self) -> bool:
        return self.robot.cleaning_job.unfinished is not None
