"""Scoring a method of avoidance in the whole simulator, with the robot's own perception."""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Literal, NamedTuple

from trundle.control.avoidance.dqn import DqnPilot
from trundle.control.avoidance.fuzzy import FuzzyPilot
from trundle.control.avoidance.mamdani import Inference
from trundle.control.avoidance.pilots import Pilot, Situation
from trundle.control.avoidance.policy import Policy
from trundle.control.avoidance.rules import RuleFile
from trundle.control.guard import Guard, Wish
from trundle.geometry import Point
from trundle.hardware.backend import Command
from trundle.hardware.profile import Profile
from trundle.learning.courses import ARRIVED, chance_for, make_course
from trundle.learning.layouts import LEVELS
from trundle.perception.beliefs import Beliefs
from trundle.sim.simulator import Simulator
from trundle.trees.mission import load_mission
from trundle.trees.run import SENSOR_PATIENCE, Run

_REPLANNING = Path(__file__).parent / "replanning.yaml"

Ticks = Generator[Beliefs, None, None]


class Episode(NamedTuple):
    end: Literal["arrived", "collided", "timed out"]
    seconds: float


class _NoGuard(Guard):
    def check(self, wish: Wish) -> Command:
        return Command(wish.velocity)


@dataclass(frozen=True)
class Evaluation:
    """With no `method`, A* drives. Every method meets the same courses and the same noise."""

    method: Policy | RuleFile | None
    profile: Profile
    level: str
    seed: int
    guarded: bool = False

    def play(self, numbers: Sequence[int]) -> list[Episode]:
        return [self._episode(number) for number in numbers]

    def _episode(self, number: int) -> Episode:
        chance = chance_for("evaluation", self.seed, list(LEVELS).index(self.level), number)
        course = make_course(self.level, self.profile, chance)
        simulator = Simulator(self.profile, course.world, int(chance.integers(2**32)))
        body, seconds = simulator.body, 0.0
        body.walkers += course.walkers()
        drive = self._planned if self.method is None else self._piloted
        with closing(drive(simulator, body.pose.to_inner(*course.goal))) as ticks:
            while seconds < course.time_limit:
                seconds += self.profile.dt * next(ticks).filter.is_calibrated
                if body.contact is not None:
                    return Episode("collided", seconds)
                if body.pose.distance_to(course.goal) <= ARRIVED * self.profile.body.radius:
                    return Episode("arrived", seconds)
                if simulator.time > seconds + SENSOR_PATIENCE:  # it never got going
                    break
        return Episode("timed out", seconds)

    def _piloted(self, simulator: Simulator, goal: Point) -> Ticks:
        beliefs, pilot = Beliefs(self.profile), self._pilot()
        guard = self._guard(beliefs)
        while True:
            beliefs.update(simulator.read(), simulator.command)
            wish = Wish() if beliefs.waiting_for else Wish(pilot.steer(Situation.of(beliefs, goal)))
            simulator.write(guard.check(wish))
            yield beliefs

    def _planned(self, simulator: Simulator, goal: Point) -> Ticks:
        mission = load_mission(_REPLANNING, {"x": goal[0], "y": goal[1]})
        with Run(mission, self.profile, simulator) as run:
            run.guard = self._guard(run.beliefs)
            while True:
                run.tick()
                yield run.beliefs

    def _guard(self, beliefs: Beliefs) -> Guard:
        return Guard(beliefs) if self.guarded else _NoGuard(beliefs)

    def _pilot(self) -> Pilot:
        if isinstance(self.method, Policy):
            return DqnPilot(self.method, self.profile)
        return FuzzyPilot(self._inference, self.profile)

    @cached_property
    def _inference(self) -> Inference:
        assert isinstance(self.method, RuleFile)
        return Inference(self.method)


def figures_of(episodes: Sequence[Episode]) -> dict[str, float | None]:
    """`seconds` is the robot's mean time over the episodes in which it arrived."""
    times = [seconds for end, seconds in episodes if end == "arrived"]
    return {
        "success": len(times) / len(episodes),
        "collisions": fmean(end == "collided" for end, _ in episodes),
        "seconds": round(fmean(times), 2) if times else None,
    }
