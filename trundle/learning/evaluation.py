"""Scoring a method of avoidance in the whole simulator, with the robot's own perception."""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Literal, NamedTuple

from trundle.control.avoidance.dqn import DqnPlanner
from trundle.control.avoidance.fuzzy import FuzzyPlanner
from trundle.control.avoidance.local_planner import LocalPlanner, Situation
from trundle.control.avoidance.mamdani import Inference
from trundle.control.avoidance.policy import Policy
from trundle.control.avoidance.rules import RuleFile
from trundle.control.keys import VelocityRequest
from trundle.control.safety.guard import Guard
from trundle.core.geometry import Point
from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile
from trundle.learning.courses import ARRIVED, make_course, rng_for
from trundle.learning.layouts import LEVELS
from trundle.perception.keys import PerceptionKeys
from trundle.perception.pipeline import Perception
from trundle.sim.simulator import Simulator
from trundle.trees.mission import load_mission
from trundle.trees.run import SENSOR_PATIENCE, Run

_REPLANNING = Path(__file__).parent / "replanning.yaml"

Ticks = Generator[PerceptionKeys, None, None]


class Episode(NamedTuple):
    """How one episode ended, and the simulated seconds that it took after gyro calibration."""

    end: Literal["arrived", "collided", "timed out"]
    seconds: float


class _NoGuard(Guard):
    """A guard that passes every velocity request through unchanged."""

    def check(self, request: VelocityRequest) -> Command:
        return Command(request.velocity)


@dataclass(frozen=True)
class Evaluation:
    """A test of one method of avoidance on one level. With no `method`, A* drives.

    Every method meets the same courses and the same noise.
    """

    method: Policy | RuleFile | None
    profile: Profile
    level: str
    seed: int
    guarded: bool = False

    def play(self, numbers: Sequence[int]) -> list[Episode]:
        """Run the episodes with those numbers. A number and the seed fix a course and its noise."""
        return [self._episode(number) for number in numbers]

    def _episode(self, number: int) -> Episode:
        rng = rng_for("evaluation", self.seed, list(LEVELS).index(self.level), number)
        course = make_course(self.level, self.profile, rng)
        simulator = Simulator(self.profile, course.world, int(rng.integers(2**32)))
        body, seconds = simulator.body, 0.0
        body.walkers += course.walkers()
        drive = self._planned if self.method is None else self._steered
        with closing(drive(simulator, body.pose.to_local(*course.goal))) as ticks:
            while seconds < course.time_limit:
                seconds += self.profile.dt * next(ticks).pose_filter.is_calibrated
                if body.contact is not None:
                    return Episode("collided", seconds)
                if body.pose.distance_to(course.goal) <= ARRIVED * self.profile.body.radius:
                    return Episode("arrived", seconds)
                if simulator.time > seconds + SENSOR_PATIENCE:  # it never got going
                    break
        return Episode("timed out", seconds)

    def _steered(self, simulator: Simulator, goal: Point) -> Ticks:
        perception, local_planner = Perception(self.profile), self._local_planner()
        board, guard = perception.blackboard, self._guard(perception)
        while True:
            perception.update(simulator.read(), simulator.command)
            request = (
                VelocityRequest()
                if board.waiting_for
                else VelocityRequest(local_planner.steer(Situation.of(board, goal)))
            )
            simulator.write(guard.check(request))
            yield board

    def _planned(self, simulator: Simulator, goal: Point) -> Ticks:
        mission = load_mission(_REPLANNING, {"x": goal[0], "y": goal[1]})
        with Run(mission, self.profile, simulator) as run:
            run.guard = self._guard(run.modules)
            while True:
                run.tick()
                yield run.robot

    def _guard(self, modules: Perception) -> Guard:
        return Guard(modules) if self.guarded else _NoGuard(modules)

    def _local_planner(self) -> LocalPlanner:
        if isinstance(self.method, Policy):
            return DqnPlanner(self.method, self.profile)
        return FuzzyPlanner(self._inference, self.profile)

    @cached_property
    def _inference(self) -> Inference:
        assert isinstance(self.method, RuleFile)
        return Inference(self.method)


def figures_of(episodes: Sequence[Episode]) -> dict[str, float | None]:
    """The shares of episodes that arrived and that collided, and the mean `seconds` to arrive."""
    times = [seconds for end, seconds in episodes if end == "arrived"]
    return {
        "success": len(times) / len(episodes),
        "collisions": fmean(end == "collided" for end, _ in episodes),
        "seconds": round(fmean(times), 2) if times else None,
    }
