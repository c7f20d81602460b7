"""Scoring a policy quickly, on courses that training never meets."""

from statistics import fmean
from typing import NamedTuple

import numpy as np

from trundle.control.avoidance.policy import Policy
from trundle.hardware.profile import Profile
from trundle.learning.arena import Arena
from trundle.learning.courses import Course, Purpose, make_course, rng_for
from trundle.learning.hyperparameters import Hyperparameters
from trundle.learning.layouts import LEVELS

_AT_ONCE = 32  # robots in the arena
_STEPS_PER_EPISODE = 2_000  # training steps that earn one evaluation episode at each level


class Scores(NamedTuple):
    """The shares of episodes, from 0 to 1, that arrived and that collided, for each level."""

    success: dict[str, float]
    collisions: dict[str, float]

    @property
    def score(self) -> float:
        """Mean success less mean collisions, so a collision costs twice what a timeout does."""
        return fmean(self.success.values()) - fmean(self.collisions.values())

    def __str__(self) -> str:
        shares = ", ".join(f"{level} {share:.1%}" for level, share in self.success.items())
        return f"{shares}, collisions {fmean(self.collisions.values()):.1%}"


def evaluation_episodes(hyperparameters: Hyperparameters, most: int) -> int:
    """How many episodes to evaluate on at each level: fewer for a short training, to `most`."""
    return min(max(hyperparameters.steps // _STEPS_PER_EPISODE, 5), most)


class PolicyEvaluation:
    """A fixed set of courses, `episodes` for each level, on which any policy can be scored."""

    def __init__(self, profile: Profile, purpose: Purpose, episodes: int) -> None:
        self._profile, self._purpose, self._episodes = profile, purpose, episodes
        rng = rng_for(purpose, 0)
        self._courses = [
            make_course(level, profile, rng) for level in LEVELS for _ in range(episodes)
        ]

    def scores(self, policy: Policy) -> Scores:
        """The policy's success and collision rates, from one episode on each course."""
        results = _play(policy, self._profile, self._courses, rng_for(self._purpose, 1))
        shares = results.reshape(2, len(LEVELS), self._episodes).mean(axis=2).tolist()
        return Scores(*(dict(zip(LEVELS, row, strict=True)) for row in shares))


def _play(
    policy: Policy, profile: Profile, courses: list[Course], rng: np.random.Generator
) -> np.ndarray:
    """Two rows: whether each course was finished, and whether it ended in a collision."""
    playing = list(range(min(_AT_ONCE, len(courses))))
    arena, dealt = Arena(profile, courses[: len(playing)], rng), len(playing)
    results = np.zeros((2, len(courses)))
    while min(playing) < len(courses):
        step = arena.step(policy.choose(arena.observe()))
        for robot in np.flatnonzero(step.ended).tolist():
            if playing[robot] < len(courses):
                results[:, playing[robot]] = step.arrived[robot], step.collided[robot]
            playing[robot], dealt = dealt, dealt + 1
            arena.begin(robot, courses[playing[robot] % len(courses)])  # the last ones only idle
    return results
