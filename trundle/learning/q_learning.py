"""Tabular Q-learning (Watkins, 1989), for any states that can be hashed."""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np

from trundle.core.kernels import Array

State = TypeVar("State", bound=Hashable)


class QTable(Generic[State]):
    """Only the states that have been met take memory. Actions are numbered from 0."""

    def __init__(self, actions: int, alpha: float, gamma: float) -> None:
        self.actions, self.alpha, self.gamma = actions, alpha, gamma
        self.rows: dict[State, list[float]] = {}

    def values(self, state: State) -> Sequence[float]:
        return self.rows.get(state) or [0.0] * self.actions

    def best(self, state: State, allowed: Sequence[int] | None = None) -> int:
        """The first of the best."""
        return max(allowed or range(self.actions), key=self.values(state).__getitem__)

    def learn(
        self,
        state: State,
        action: int,
        reward: float,
        then: State | None,
        allowed: Sequence[int] | None = None,
    ) -> None:
        """`then` is None at an episode's end. `allowed` are the actions that it leaves."""
        future = 0.0 if then is None else self.values(then)[self.best(then, allowed)]
        row = self.rows.setdefault(state, [0.0] * self.actions)
        row[action] += self.alpha * (reward + self.gamma * future - row[action])

    def epsilon_greedy(
        self, state: State, allowed: Sequence[int], epsilon: float, rng: np.random.Generator
    ) -> int:
        if rng.random() < epsilon:
            return allowed[int(rng.integers(len(allowed)))]
        return self.best(state, allowed)

    def boltzmann(self, state: State, temperature: float, rng: np.random.Generator) -> int:
        return int(rng.choice(self.actions, p=boltzmann_odds(self.values(state), temperature)))


def boltzmann_odds(values: Sequence[float], temperature: float) -> Array:
    weights = np.exp((np.array(values) - max(values)) / temperature)
    odds: Array = weights / weights.sum()
    return odds
