"""Tabular Q-learning (Watkins, 1989), for any states that can be hashed."""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np

from trundle.core.kernels import Array

State = TypeVar("State", bound=Hashable)


class QTable(Generic[State]):
    """A table of Q-values, with learning rate `alpha` and discount `gamma`.

    Only the states that have been met take memory. Actions are numbered from 0.
    """

    def __init__(self, actions: int, alpha: float, gamma: float) -> None:
        self.actions, self.alpha, self.gamma = actions, alpha, gamma
        self.rows: dict[State, list[float]] = {}

    def values(self, state: State) -> Sequence[float]:
        """The Q-value of each action in that state; zeros for a state that is new."""
        return self.rows.get(state) or [0.0] * self.actions

    def best(self, state: State, allowed: Sequence[int] | None = None) -> int:
        """The allowed action with the highest Q-value; the first of them in a tie."""
        return max(allowed or range(self.actions), key=self.values(state).__getitem__)

    def learn(
        self,
        state: State,
        action: int,
        reward: float,
        then: State | None,
        allowed: Sequence[int] | None = None,
    ) -> None:
        """Apply the Q-learning update for one transition.

        `then` is the next state, or None at an episode's end. `allowed` are the actions open there.
        """
        future = 0.0 if then is None else self.values(then)[self.best(then, allowed)]
        row = self.rows.setdefault(state, [0.0] * self.actions)
        row[action] += self.alpha * (reward + self.gamma * future - row[action])

    def epsilon_greedy(
        self, state: State, allowed: Sequence[int], epsilon: float, rng: np.random.Generator
    ) -> int:
        """A random allowed action with probability `epsilon`, and otherwise the best."""
        if rng.random() < epsilon:
            return allowed[int(rng.integers(len(allowed)))]
        return self.best(state, allowed)

    def boltzmann(self, state: State, temperature: float, rng: np.random.Generator) -> int:
        """An action drawn from the softmax of the state's Q-values at that temperature."""
        return int(rng.choice(self.actions, p=boltzmann_odds(self.values(state), temperature)))


def boltzmann_odds(values: Sequence[float], temperature: float) -> Array:
    """The softmax of the values at that temperature, as probabilities that sum to 1."""
    weights = np.exp((np.array(values) - max(values)) / temperature)
    odds: Array = weights / weights.sum()
    return odds
