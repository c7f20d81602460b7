"""Transitions made from the hand-offs of real runs, rewarded afterwards as an episode would be."""

from collections.abc import Iterator, Sequence

import numpy as np

from trundle.control.avoidance import observation
from trundle.control.avoidance.experience import Stretch
from trundle.core.kernels import Array
from trundle.learning.replay import STEPS_AHEAD, Moves, Transitions, joined, look_ahead
from trundle.learning.rewards import reward
from trundle.learning.ways import ways_to

_MARGIN = 4.0  # body radii round all that was seen, for ways to lead through


def transitions_of(stretches: Sequence[Stretch], discount: float) -> Transitions | None:
    """The n-step transitions of recorded hand-offs, or None if there are none.

    An action that the guard vetoed did not happen, and is left out.
    """
    found = [one for stretch in stretches for one in _transitions(stretch, discount)]
    return joined(found) if found else None


def _transitions(stretch: Stretch, discount: float) -> Iterator[Transitions]:
    actions, vetoed = stretch.actions.astype(np.int64), stretch.vetoed.astype(bool)
    changed = np.diff(actions, prepend=observation.STOP)[:-1] != 0
    never = np.zeros(len(changed), bool)
    rewards = reward(_gains(stretch), stretch.gaps[1:], changed, arrived=never, collided=never)
    seen = stretch.seen.astype(np.float32)
    columns = (seen[:-1], actions[:-1], rewards, seen[1:], never, vetoed[1:])
    moves = [Moves(*(column[[row]] for column in columns)) for row in range(len(rewards))]
    for row in np.flatnonzero(~vetoed[:-1]):
        yield look_ahead(moves[row : row + STEPS_AHEAD], discount)


def _gains(stretch: Stretch) -> Array:
    """The body radii by which each decision shortened the path round all that was ever seen."""
    known = np.vstack([stretch.points, stretch.places, stretch.goals])
    dots = np.vstack([stretch.points, known.min(axis=0) - _MARGIN, known.max(axis=0) + _MARGIN])
    goals = [(x, y) for x, y in np.round(stretch.goals, 1).tolist()]
    ways = {goal: ways_to(goal, np.hstack([dots, dots]).astype(float), 1.0) for goal in set(goals)}
    places = stretch.places.astype(float).tolist()
    gains = [
        ways[goal].length_from(*before) - ways[goal].length_from(*after)
        for goal, before, after in zip(goals, places, places[1:], strict=False)
    ]
    return np.nan_to_num(gains, posinf=0.0, neginf=0.0)
