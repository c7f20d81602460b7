"""Q-learning (Watkins, 1989) of the walk through a building's rooms that finds the most marbles.

The state is the room and the set of rooms visited. It does not tell how many moves are left, so
each starting room has a table of its own, and an episode ends if it comes to a state in more moves
than an earlier one needed. The moves left then follow from the state.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array
from trundle.learning.q_learning import QTable
from trundle.perception.rooms.room_graph import RoomGraph, Walk

EPSILON, ALPHA, GAMMA = 0.1, 0.25, 0.85  # exploration rate; first learning rate and discount
EPISODES = 10_000

# Within a limit, a marble counts the same whenever it is found: gamma must end near 1.
_LAST_ALPHA, _LAST_GAMMA, _RISING = 1.0, 0.99, 0.25  # they rise over that share of the episodes
# An untried move is valued at a share of the most that could follow it. The modest share settles
# even in a large building; the full one overlooks nothing in a small one. Each gets a table.
# A table that outgrows its number of states is not going to settle, and is left at that.
_TABLES = (0.7, 50_000), (1.0, 20_000)
_PRIOR_MARBLES = 3.0  # marbles credited to each room, lest a few empty visits write it off
_BETWEEN_EVALUATIONS = 25

State = tuple[int, int]  # the room, and a bit for each room visited


class Move(NamedTuple):
    """One transition: from `state`, through the room's door of that index, to the state `then`."""

    state: State
    door: int
    then: State


def learn_walk(
    graph: RoomGraph, start: int, moves: int | None, marbles: Array, rng: np.random.Generator
) -> Walk:
    """Learn the walk from room `start` that finds the most marbles within `moves`.

    `marbles[episode, room]` is the count there; the learner sees only the rooms that it enters.
    With no limit on moves, the best walk is the one that finds them soonest.
    """
    if not graph.neighbours[start]:
        return [start]
    learner, examined = _Learner(graph, start, moves, rng), []
    for optimism, most_states in _TABLES if moves else _TABLES[:1]:
        learner.begin_table(optimism)
        for episode, strewn in enumerate(marbles):
            risen = min(episode / (_RISING * len(marbles)), 1.0)
            learner.table.alpha = ALPHA + risen * (_LAST_ALPHA - ALPHA)
            learner.table.gamma = GAMMA + risen * (_LAST_GAMMA - GAMMA) if moves else GAMMA
            learner.learn_from(learner.play(EPSILON), strewn.tolist())
            if episode % _BETWEEN_EVALUATIONS == 0:
                examined.append(learner.greedy_walk())
            if len(learner.table.rows) > most_states:
                break
        examined.append(learner.greedy_walk())

    def merit(walk: Walk) -> tuple[float, float]:
        in_all = round(earnings(walk, learner.usual), 9) if moves else 0.0
        return in_all, earnings(walk, learner.usual, GAMMA)

    return max(reversed(examined), key=merit)


def earnings(walk: Walk, marbles: Sequence[float], gamma: float = 1.0) -> float:
    """The marbles that a walk finds, discounted by `gamma` for each move.

    A room pays once, and the starting room does not count.
    """
    return sum(marbles[room] * gamma ** (walk.index(room) - 1) for room in {*walk} - {walk[0]})


class _Learner:
    """The Q-learner for one starting room, with a running mean of each room's marbles."""

    def __init__(
        self, graph: RoomGraph, start: int, moves: int | None, rng: np.random.Generator
    ) -> None:
        self._neighbours, self._rng = graph.neighbours, rng
        self._doors = [range(len(rooms)) for rooms in graph.neighbours]
        enough = 2 * len(graph)  # to enter every room
        self._limit = min(moves or enough, enough)
        self._first: State = (start, 1 << start)
        self._all = sum(1 << room for room in graph.ways_from(start))
        self._visits = [1] * len(graph)
        self.usual = [_PRIOR_MARBLES] * len(graph)  # the mean of what each room has paid

    def begin_table(self, optimism: float) -> None:
        """Start an empty Q-table with that degree of optimism. The rooms' means are kept."""
        self.table = QTable[State](max(map(len, self._doors)), ALPHA, GAMMA)
        self._optimism, self._soonest = optimism, {self._first: 0}

    def play(self, epsilon: float) -> list[Move]:
        """The moves of one epsilon-greedy episode."""
        state, played = self._first, []
        for count in range(1, self._limit + 1):
            room, visited = state
            if state not in self.table.rows:
                self.table.rows[state] = self._optimistic_values(state, self._limit - count)
            door = self.table.epsilon_greedy(state, self._doors[room], epsilon, self._rng)
            onward = self._neighbours[room][door]
            played.append(Move(state, door, state := (onward, visited | 1 << onward)))
            if self._soonest.get(state, count) < count or state[1] == self._all:
                break
            self._soonest[state] = count
        return played

    def learn_from(self, played: list[Move], strewn: Sequence[float]) -> None:
        """Update the Q-table from an episode, last move first, so that a find reaches the start.

        The reward is the room's running mean, so all states share what any has seen of it.
        """
        for move in reversed(played):
            (room, visited), reward = move.then, 0.0
            if visited != move.state[1]:
                self._visits[room] += 1
                self.usual[room] += (strewn[room] - self.usual[room]) / self._visits[room]
                reward = self.usual[room]
            then = None if move is played[-1] else move.then
            self.table.learn(move.state, move.door, reward, then, self._doors[room])

    def greedy_walk(self) -> Walk:
        """The walk of the best-valued moves, cut after the last room that is new."""
        walk = [self._first[0], *(move.then[0] for move in self.play(epsilon=0.0))]
        return walk[: max(map(walk.index, walk)) + 1]

    def _optimistic_values(self, state: State, moves_after: int) -> list[float]:
        """Optimistic Q-values for a new state.

        Starting from zeros, the learner would seldom leave the first walk that paid.
        """
        room, visited = state
        pays = [0.0 if visited >> other & 1 else usual for other, usual in enumerate(self.usual)]
        richest = sorted(pays, reverse=True)[:moves_after]
        most = sum(pay * self.table.gamma**delay for delay, pay in enumerate(richest, start=1))
        return [pays[onward] + self._optimism * most for onward in self._neighbours[room]]
