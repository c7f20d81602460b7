"""N-step transitions (Sutton, 1988), and the memory for experience replay (Lin, 1992)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trundle.control.avoidance import observation
from trundle.core.kernels import Array

STEPS_AHEAD = 4  # decisions; the n of the n-step returns


class Moves(NamedTuple):
    """One decision of several robots."""

    seen: Array
    actions: Array
    rewards: Array
    seen_next: Array
    terminated: Array
    ended: Array  # terminated, or cut short


class Transitions(NamedTuple):
    """A batch of n-step transitions, a row each.

    An action's target value is its `returns`, plus `discounts` times the value of `seen_later`.
    """

    seen: Array
    actions: Array
    returns: Array
    discounts: Array
    seen_later: Array

    def rows(self, which: Array) -> "Transitions":
        """The transitions that those indices, or that mask, select."""
        return Transitions(*(part[which] for part in self))

    def sample(self, count: int, rng: np.random.Generator) -> "Transitions":
        """A batch of `count` transitions, drawn uniformly with replacement."""
        return self.rows(rng.integers(len(self.actions), size=count))


def joined(batches: Sequence[Transitions]) -> Transitions:
    """Several batches of transitions, concatenated into one."""
    return Transitions(*map(np.concatenate, zip(*batches, strict=True)))


def look_ahead(moves: Sequence[Moves], discount: float) -> Transitions:
    """The n-step transitions that start with the first of these moves."""
    first = moves[0]
    going = np.ones(len(first.actions), bool)
    returns, discounts, later = np.zeros(len(going)), np.ones(len(going)), first.seen_next.copy()
    for move in moves:
        returns[going] += (discounts * move.rewards)[going]
        discounts[going] *= discount * ~move.terminated[going]
        later[going] = move.seen_next[going]
        going &= ~move.ended
    return Transitions(first.seen, first.actions, returns, discounts, later)


class Replay:
    """A ring buffer of the latest transitions. Observations are kept as half-precision floats."""

    def __init__(self, capacity: int) -> None:
        seen, later = np.zeros((2, capacity, observation.SIZE), np.float16)
        returns, discounts = np.zeros((2, capacity), np.float32)
        self._kept = Transitions(seen, np.zeros(capacity, np.int64), returns, discounts, later)
        self._capacity, self._added = capacity, 0

    def __len__(self) -> int:
        return min(self._added, self._capacity)

    def add(self, transitions: Transitions) -> None:
        """Store the transitions, overwriting the oldest once the buffer is full."""
        slots = (self._added + np.arange(len(transitions.actions))) % self._capacity
        for kept, new in zip(self._kept, transitions, strict=True):
            kept[slots] = new
        self._added += len(slots)

    def sample(self, count: int, rng: np.random.Generator) -> Transitions:
        """A batch of `count` stored transitions, drawn uniformly with replacement."""
        return self._kept.rows(rng.integers(len(self), size=count))
