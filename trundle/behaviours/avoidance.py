"""Handing the wheels to a quick, local method when something unplanned is in the way."""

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
from trundle.control.planning.paths import EDGE_GAP
from trundle.core.errors import InputError
from trundle.core.formats.schema import readable_by
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.core.units import Duration, Size

PolicyFile = Annotated[Path, readable_by(load_policy)]
RulesFile = Annotated[Path, readable_by(load_rules)]

_PROGRESS = 0.05
_DETOUR = 0.5  # getting away from where it began counts too, as the way round first leads aside


@condition
class ObstacleInWay(Condition):
    """Something that is new to the plan, and no wall, lies on the route within 70 cm or more."""

    distance: Size = 0.8
    needs = ("lidar",)

    def setup(self, **context: Any) -> None:
        super().setup(**context)
        self._judged: Array | None = None

    def holds(self) -> bool:
        robot, beliefs, journey = self.robot, self.robot.beliefs, self.robot.journey
        if not robot.profile.drive.turns_on_the_spot:
            return False  # the pilots would spin it; its route is planned again instead
        if journey is None or beliefs.sight.hits is self._judged:
            return False
        self._judged = hits = beliefs.sight.hits
        if (in_way := journey.obstructing(hits, self.distance)) is None:
            return False
        robot.obstacle = beliefs.chart.structure.nearest_obstacle(in_way, robot.pose.point)
        return (
            robot.obstacle is not None
            and robot.hand_offs.is_worth_trying(robot.pose)
            and (goal := journey.point_past(hits)) is not None
            and Situation.of(beliefs, goal).is_barred(robot.profile.body.radius)
        )


class Avoid(Action):
    """Steers toward the route behind the obstacle, until the straight way to it is clear."""

    patience: Duration = 4.0
    needs: ClassVar[tuple[str, ...]] = ("lidar",)

    @abstractmethod
    def local_planner(self) -> LocalPlanner:
        """A fresh one for each hand-off."""

    def start(self) -> None:
        robot = self.robot
        self._journey, self._hand_off = robot.journey, HandOff()
        self._goal: Point | None = None
        if self._journey:
            robot.hand_offs.note_try(robot.pose)
            robot.hand_offs.log.append(self._hand_off)
            self._local_planner, self._watch = (
                self.local_planner(),
                ProgressWatch(self.patience, _PROGRESS),
            )
            self._gained, self._was_vetoed = 0.0, False

    def step(self) -> Status:
        robot, journey, path = self.robot, self._journey, self._hand_off.path
        if journey:
            self._goal = journey.point_past(robot.beliefs.sight.hits) or self._goal
        if journey is None or (goal := self._goal) is None:
            return self.succeed("no route is being driven")
        if path:
            self._gained += math.dist(path[-1], goal) - robot.pose.distance_to(goal)
            self._mind_the_guard()
        path.append(robot.pose.point)
        situation = Situation.of(robot.beliefs, goal)
        if not situation.is_barred(robot.profile.body.radius + EDGE_GAP):
            return self.succeed("the way is clear")
        progress = self._gained + _DETOUR * robot.pose.distance_to(path[0])
        if self._watch.is_stuck(progress, robot.dt):
            self._hand_off.fell_back = True
            robot.hand_offs.give_up_at(robot.pose)
            return self.fail(f"no progress for {self.patience:g} s")
        self.feedback_message = f"{robot.pose.distance_to(goal):.1f} m from the route"
        return self.drive(*self._local_planner.steer(situation), brush=journey.brush)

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

    def step(self) -> Status:
        if journey := self.robot.journey:
            self.robot.hand_offs.note_try(self.robot.pose)
            journey.is_abandoned = True
        return self.succeed()
