"""The DQN's training loop, which acts, stores transitions and learns, and its curriculum."""

import time
from collections import deque
from collections.abc import Callable

import numpy as np

from trundle.control.avoidance import observation
from trundle.control.avoidance.policy import Policy
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.learning.checkpoints import Checkpoint, Progress
from trundle.learning.courses import rng_for
from trundle.learning.environment import AvoidVectorEnv
from trundle.learning.hyperparameters import Hyperparameters
from trundle.learning.layouts import LEVELS
from trundle.learning.learner import Learner, untrained_policy
from trundle.learning.policy_evaluation import PolicyEvaluation, evaluation_episodes
from trundle.learning.replay import STEPS_AHEAD, Moves, Replay, Transitions, joined, look_ahead

_ROBOTS, _BATCH, _UPDATES_PER_ROUND = 128, 256, 3  # a round is one decision of every robot
_MEMORY, _LEAST_MEMORY = 400_000, 20_000  # transitions: the most kept, and the least to learn from
_REAL_ROWS = 16  # rows added to a batch, when there is experience from runs
_GENTLER = 0.2  # scales the learning rate, for a policy that has been trained before
_EVALUATION_EPISODES = 100  # the most at each level
_ORDER = list(LEVELS)
_EPISODES, _PASS_SHARE = 200, 0.7  # a level is passed at this share of arrivals in so many episodes


def first_checkpoint(
    profile: Profile, hyperparameters: Hyperparameters, start: Policy | None = None
) -> Checkpoint:
    """The checkpoint at step 0, with a new policy or with `start`.

    With `start`, the network keeps that policy's shape and the curriculum is at its last level.
    """
    if start:
        hyperparameters = hyperparameters.model_copy(update={"shape": start.shape})
    policy = start or untrained_policy(
        hyperparameters.shape, np.random.default_rng(hyperparameters.seed)
    )
    stage = len(LEVELS) - 1 if start else 0
    progress = Progress(recipe=hyperparameters, profile=profile, continued=bool(start), stage=stage)
    return Checkpoint(progress, policy, policy)


class Training:
    """A DQN training that resumes from a checkpoint, and may mix in `experience` from runs."""

    def __init__(self, checkpoint: Checkpoint, experience: Transitions | None = None) -> None:
        self.checkpoint, self._experience = checkpoint, experience
        progress = checkpoint.progress
        self._hyperparameters, self.steps = progress.hyperparameters, progress.steps
        self.curriculum = Curriculum(progress.stage)
        self._learner, self._replay = Learner(checkpoint.latest), Replay(_MEMORY)
        self._evaluation = PolicyEvaluation(
            progress.profile,
            "exam",
            evaluation_episodes(self._hyperparameters, _EVALUATION_EPISODES),
        )
        self._env = AvoidVectorEnv(_ROBOTS, self.curriculum.mix, progress.profile)
        self._env.np_random = self._rng = rng_for(
            "training", self._hyperparameters.seed, self.steps
        )
        self._seen = self._env.reset()[0]
        self._resetting = np.zeros(_ROBOTS, bool)
        self._window: deque[tuple[Moves, Array]] = deque(maxlen=STEPS_AHEAD)

    def advance(self, until: int, after_round: Callable[[], None] = lambda: None) -> Checkpoint:
        """Train up to step `until`, evaluate the averaged policy, and return the new checkpoint."""
        began, hyperparameters, before = time.perf_counter(), self._hyperparameters, self.checkpoint
        while self.steps < until:
            self._act()
            if len(self._replay) >= min(_LEAST_MEMORY, max(hyperparameters.steps // 10, 1)):
                for _ in range(_UPDATES_PER_ROUND):
                    self._learn()
            after_round()
        latest = self._learner.average.export()
        curve = [*before.progress.curve, (self.steps, self._evaluation.scores(latest))]
        is_best = curve[-1][1].score >= max(scores.score for _, scores in curve)
        changes = {
            "steps": self.steps,
            "stage": self.curriculum.stage,
            "seconds": before.progress.seconds + time.perf_counter() - began,
            "curve": curve,
        }
        progress = before.progress.model_copy(update=changes)
        self.checkpoint = Checkpoint(progress, latest, latest if is_best else before.best)
        return self.checkpoint

    def _act(self) -> None:
        hyperparameters, rng = self._hyperparameters, self._rng
        epsilon = hyperparameters.epsilon_at(
            hyperparameters.steps if self._is_continued else self.steps
        )
        at_random = rng.integers(len(observation.ACTIONS), size=_ROBOTS)
        exploring = rng.random(_ROBOTS) < epsilon
        actions = np.where(exploring, at_random, self._learner.choose(self._seen))
        seen, rewards, terminated, truncated, info = self._env.step(actions)
        moves = Moves(self._seen, actions, rewards, seen, terminated, terminated | truncated)
        self._window.append((moves, ~self._resetting))
        if len(self._window) == STEPS_AHEAD:
            transitions = look_ahead([moves for moves, _ in self._window], hyperparameters.discount)
            self._replay.add(transitions.rows(self._window[0][1]))
        for robot in np.flatnonzero(moves.ended):
            self.curriculum.note(info["level"][robot], bool(info["arrived"][robot]))
        self._env.levels = self.curriculum.mix
        self._seen, self._resetting, self.steps = seen, moves.ended, self.steps + _ROBOTS

    def _learn(self) -> None:
        batch = self._replay.sample(_BATCH, self._rng)
        if self._experience:
            batch = joined([batch, self._experience.sample(_REAL_ROWS, self._rng)])
        rate = self._hyperparameters.learning_rate_at(self.steps)
        self._learner.learn(batch, rate * (_GENTLER if self._is_continued else 1.0))

    @property
    def _is_continued(self) -> bool:
        return self.checkpoint.progress.continued


class Curriculum:
    """The schedule of levels, which moves on when 140 of the last 200 episodes at one arrive."""

    def __init__(self, stage: int = 0) -> None:
        self.stage = min(stage, len(_ORDER) - 1)
        self._results: deque[bool] = deque(maxlen=_EPISODES)

    @property
    def level(self) -> str:
        """The name of the hardest level that has been reached."""
        return _ORDER[self.stage]

    @property
    def mix(self) -> list[str]:
        """Levels to draw from, the harder ones more often."""
        return [
            name for rank, name in enumerate(_ORDER[: self.stage + 1]) for _ in range(2 * rank + 1)
        ]

    def note(self, level: str, arrived: bool) -> None:
        """Count an episode's result if it was at the present level, and move on if that passes."""
        if level == self.level != _ORDER[-1]:
            self._results.append(arrived)
            if sum(self._results) >= _PASS_SHARE * _EPISODES:
                self.stage += 1
                self._results.clear()
