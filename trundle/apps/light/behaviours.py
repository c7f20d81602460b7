"""Leaves that set up the arena and run episodes of light seeking, to learn or to test."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ClassVar

from py_trees.common import Status
from pydantic import Field

from trundle.apps.light.arena import End, Episode
from trundle.apps.light.files import load_light_table
from trundle.apps.light.modules import LightKeys
from trundle.apps.light.seeking import Credit, LightSeeker
from trundle.behaviours.base import Action
from trundle.behaviours.navigate import Navigate, Planning
from trundle.behaviours.navigation import GoalCoordinate, way_to
from trundle.behaviours.registry import action
from trundle.control.following.progress import ProgressWatch
from trundle.core.formats.schema import OR_NONE, readable_by
from trundle.core.units import Duration, Length
from trundle.hardware.profile import Profile
from trundle.perception.keys import seeded_rng

_NO_ARENA = "put mark_out_arena before it"
_FRESH, _PATIENCE = 0.5, 10.0  # seconds since a reading: until it stands, and until it gives up


@action
class MarkOutArena(Action):
    """Say where the pose feed has the light, and how far from it the robot may go."""

    x: GoalCoordinate = 0.0
    y: GoalCoordinate = 0.0
    radius: Annotated[Length, Field(ge=2, le=20)] = 3.5
    needs = ("pose_feed", "light")
    reads = ("arena",)

    if TYPE_CHECKING:
        robot: LightKeys

    def step(self) -> Status:
        robot = self.robot
        arena = robot.arena
        arena.light, arena.radius = (self.x, self.y), self.radius
        if arena.told:
            return self.succeed()
        if self.robot.time - arena.told_at > _PATIENCE:
            return self.fail("the pose feed is silent")
        return self.stand("waiting for the pose feed")


@action
class RecallLightTable(Action):
    """Go on from the light-table.yaml of an earlier run; or with `none`, from nothing."""

    file: Annotated[Annotated[Path, readable_by(load_light_table)] | None, OR_NONE]

    reads = ("light_lessons", "arena")

    if TYPE_CHECKING:
        robot: LightKeys

    def step(self) -> Status:
        if self.file:
            load_light_table(self.file).teach(self.robot.light_lessons)
        return self.succeed()


@action
class GoToStart(Navigate):
    """Drive to where the next episode begins. After a failure, another place is drawn."""

    needs = ("lidar", "pose_feed")
    reads = ("arena",)

    if TYPE_CHECKING:
        robot: LightKeys

    def validate_robot(self, profile: Profile) -> str | None:
        return None

    def step(self) -> Status:
        arena = self.robot.arena
        status = super().step() if arena.radius else self.fail(_NO_ARENA)
        if status == Status.FAILURE:
            arena.give_up_start()
        return status

    def planning(self) -> Planning:
        start = self.robot.arena.next_start()
        return way_to(self.robot, start.point, 0.3, start.theta)

    def without_route(self) -> Status:
        return self.fail("there is no way to the start; is the arena clear?")


@action
class SeekLight(Action):
    """One episode by the table's best actions. It succeeds however the episode ends."""

    limit: Duration = 60.0
    needs: ClassVar[tuple[str, ...]] = ("pose_feed", "light")
    reads = ("arena", "light_sense", "light_lessons")

    if TYPE_CHECKING:
        robot: LightKeys

    def crediting(self) -> Credit | None:
        """Which action a reward is credited to; None in a test, which learns nothing."""
        return None

    def start(self) -> None:
        robot = self.robot
        self._seeker = LightSeeker(robot.light_lessons, self.crediting(), seeded_rng(robot))
        self._began, self._way = self.robot.time, 0.0
        self._watch = ProgressWatch(patience=3.0, step=0.05)

    def step(self) -> Status:
        robot = self.robot
        arena, light = robot.arena, robot.light_sense
        if not arena.radius:
            return self.fail(_NO_ARENA)
        for name, heard_at in (("pose feed", arena.told_at), ("light sensors", light.read_at)):
            if robot.time - heard_at > _PATIENCE:
                return self.fail(f"nothing is heard from the {name}")
            if robot.time - heard_at > _FRESH:
                return self.stand(f"waiting for the {name}")
        self._way += robot.velocity.linear * robot.dt
        if self._watch.is_stuck(self._way, robot.dt):
            return self.finish("blocked")
        if end := arena.end or ("out of time" if robot.time > self._began + self.limit else None):
            return self.finish(end)
        twist = self._seeker.steer(light.bearing, light.turn_rate, robot.dt)
        self.feedback_message = self._seeker.action
        return self.drive(*twist)

    def finish(self, end: End) -> Status:
        """Record the episode and how it ended, and succeed."""
        robot, is_test = self.robot, self.crediting() is None
        robot.arena.episodes.append(Episode(is_test, self._began, self.robot.time, end))
        robot.light_lessons.episodes += not is_test
        return self.succeed(end)


@action
class LearnToSeekLight(SeekLight):
    """One episode that tries actions, ever less often, and learns from what they bring."""

    credit: Credit = "sensed"

    def crediting(self) -> Credit | None:
        return self.credit
