"""Leaves that hand the wheels to a local planner when an unplanned obstacle is in the way."""

import math
from abc import abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, ClassVar

from py_trees.common import Status

from trundle.behaviours.base import Action, Condition
from trundle.behaviours.registry import action, condition
from trundle.control.avoidance.dqn import DqnPlanner
from trundle.control.avoidance.experience import Recorder
from trundle.control.avoidance.fuzzy import FuzzyPlanner
from trundle.control.avoidance.hand_offs import HandOff
from trundle.control.avoidance.local_planner import LocalPlanner, Situation
from trundle.control.avoidance.mamdani import Inference
from trundle.control.avoidance.policy import SHIPPED_POLICY, load_policy
from trundle.control.avoidance.rules import SHIPPED_RULES, load_rules
from trundle.control.following.progress import ProgressWatch
from trundle.core.errors import InputError
from trundle.core.formats.schema import readable_by
from trundle.core.geometry import Point
from trundle.core.units import Duration, Size

PolicyFile = Annotated[Path, readable_by(load_policy)]
RulesFile = Annotated[Path, readable_by(load_rules)]

_PROGRESS = 0.05  # metres that count as progress
_DETOUR = 0.5  # weight of distance from the start in the progress, as a way round first leads aside


@condition
class ObstacleInWay(Condition):
    """Something that is new to the plan, and no wall, lies on the path within this distance.
    Less than 70 cm acts as 70 cm."""

    distance: Size = 0.8
    needs = ("lidar",)
    reads = ("path_watch",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        if "path_watch" in self.robot:  # it is not, in a branch that `has` rules out
            self.robot.path_watch.distances.add(self.distance)

    def holds(self) -> bool:
        return self.distance in self.robot.path_watch.barred_within


class Avoid(Action):
    """An action that steers toward the path behind an obstacle, until the way to it is clear."""

    patience: Duration = 4.0
    needs: ClassVar[tuple[str, ...]] = ("lidar",)
    reads = ("hand_offs",)

    @abstractmethod
    def local_planner(self) -> LocalPlanner:
        """A new local planner. One is made for each hand-off."""

    def start(self) -> None:
        robot = self.robot
        self._path, self._hand_off = robot.path, HandOff()
        self._goal: Point | None = None
        if self._path:
            robot.hand_offs.note_try(robot.pose)
            robot.hand_offs.log.append(self._hand_off)
            self._local_planner, self._watch = (
                self.local_planner(),
                ProgressWatch(self.patience, _PROGRESS),
            )
            self._gained, self._was_vetoed = 0.0, False

    def step(self) -> Status:
        robot, path, driven = self.robot, self._path, self._hand_off.path
        if path:
            self._goal = path.point_past(robot.scan_buffer.hits) or self._goal
        if path is None or (goal := self._goal) is None:
            return self.succeed("no route is being driven")
        if driven:
            self._gained += math.dist(driven[-1], goal) - robot.pose.distance_to(goal)
            self._mind_the_guard()
        driven.append(robot.pose.point)
        situation = Situation.of(robot, goal)
        if not situation.is_barred(robot.profile.body.radius + robot.profile.gaps.edge):
            return self.succeed("the way is clear")
        progress = self._gained + _DETOUR * robot.pose.distance_to(driven[0])
        if self._watch.is_stuck(progress, robot.dt):
            self._hand_off.fell_back = True
            robot.hand_offs.give_up_at(robot.pose)
            return self.fail(f"no progress for {self.patience:g} s")
        self.feedback_message = f"{robot.pose.distance_to(goal):.1f} m from the route"
        return self.drive(*self._local_planner.steer(situation), brush=path.brush)

    def _mind_the_guard(self) -> None:
        is_vetoed = self.robot.veto is not None
        if is_vetoed and not self._was_vetoed:
            self._hand_off.vetoes.append(self.robot.pose.point)
        self._was_vetoed = is_vetoed


@action
class Dqn(Avoid):
    """Get round what is in the way by a deep Q-network: the shipped policy, or one in a file."""

    policy: PolicyFile | None = None

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._policy = load_policy(self.policy or SHIPPED_POLICY)
        self._recorder: Recorder | None = None

    def local_planner(self) -> LocalPlanner:
        if self.policy:
            with suppress(InputError):  # `practise` may have renewed it; if it is gone, no matter
                self._policy = load_policy(self.policy)
        self._recorder = Recorder(self.robot.profile.body.radius)
        return DqnPlanner(self._policy, self.robot.profile, self._recorder.note)

    def step(self) -> Status:
        if self._recorder and self.robot.veto:
            self._recorder.note_veto()
        return super().step()

    def terminate(self, new_status: Status) -> None:
        if self._recorder and (stretch := self._recorder.stretch()):
            self.robot.hand_offs.experience.append(stretch)
        self._recorder = None


@action
class Fuzzy(Avoid):
    """Get round what is in the way by fuzzy rules: the shipped ones, or those in a file."""

    rules: RulesFile | None = None

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._inference = Inference(load_rules(self.rules or SHIPPED_RULES))

    def local_planner(self) -> LocalPlanner:
        return FuzzyPlanner(self._inference, self.robot.profile)


@action
class Replan(Action):
    """Have the route that is being driven planned again, on the map as it is now."""

    reads = ("hand_offs",)

    def step(self) -> Status:
        if path := self.robot.path:
            self.robot.hand_offs.note_try(self.robot.pose)
            path.is_abandoned = True
        return self.succeed()
