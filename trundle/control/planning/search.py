"""Shortest paths on a grid: A* (Hart, Nilsson and Raphael, 1968), and Dijkstra as its case
without a heuristic.

Moves go to the 8 neighbours and never cut a corner. `costs` is what a unit of length costs in
each cell: 1 or more, or 0 where the way is shut.

Cells wait in a ring of buckets (Dial, 1969), which is quicker than a heap. A bucket is not sorted,
so a cell is taken up again if a cheaper way to it turns up. Buckets are narrow, or on uneven
costs that would happen over and over.
"""

import math

import numpy as np

from trundle.core.grid import Cell
from trundle.core.kernels import Array, kernel

_ROW_STEPS = np.array([0, 1, 0, -1, 1, 1, -1, -1])
_COLUMN_STEPS = np.array([1, 0, -1, 0, 1, -1, 1, -1])
_DIAGONAL = math.sqrt(2)
_NOWHERE = (-1, -1)
_NO_GOALS = np.zeros((0, 0), bool)
_DONE = 16  # added to a cell's mark, which is 1 + the move that led to it
_BUCKETS, _BUCKETS_A_UNIT = 8192, 512  # buckets in the ring, and for each unit of cost
_ROUNDING = 1e-7  # costs that differ by less count as equal
_NONE = -1  # the end of a bucket's list


def shortest_path(costs: Array, start: Cell, goal: Cell) -> Array | None:
    """The cells of a cheapest path, one a row, or None if there is no path."""
    _, marks, end = _search(costs, start, goal, _NO_GOALS)
    return None if end == _NOWHERE else _trace_back(marks, start, end)


def path_to_nearest(costs: Array, start: Cell, goals: Array) -> Array | None:
    """The cells of a cheapest path to any cell of the mask `goals`, or None if there is none."""
    _, marks, end = _search(costs, start, _NOWHERE, goals)
    return None if end == _NOWHERE else _trace_back(marks, start, end)


def costs_from(costs: Array, start: Cell) -> Array:
    """What it costs to reach each cell, in cell lengths; infinity where there is no path."""
    totals, marks, _ = _search(costs, start, _NOWHERE, _NO_GOALS)
    return np.where(marks > 0, totals, math.inf)


@kernel
def _search(costs: Array, start: Cell, goal: Cell, goals: Array) -> tuple[Array, Array, Cell]:
    rows, columns = costs.shape
    totals, marks = np.empty(costs.shape), np.zeros(costs.shape, np.uint8)
    if not (0 <= start[0] < rows and 0 <= start[1] < columns and costs[start] > 0):
        return totals, marks, _NOWHERE
    totals[start], marks[start] = 0.0, 1
    heads, entries = np.full(_BUCKETS, _NONE, np.int32), _spare_entries(0, 4096)
    now = int(_least_left(start[0], start[1], goal) * _BUCKETS_A_UNIT)
    entries[0], heads[now % _BUCKETS] = (start[0], start[1], _NONE), 0
    spare, waiting, best, end = 1, 1, math.inf, _NOWHERE
    while True:
        now, spare, waiting, best, end = _work_off(
            costs, goal, goals, totals, marks, heads, entries, now, spare, waiting, best, end
        )
        if waiting + 8 <= len(entries):
            return totals, marks, end
        entries = np.concatenate((entries, _spare_entries(len(entries), len(entries))))


@kernel
def _spare_entries(first: int, count: int) -> Array:
    """A free list of entries.

    Each is a row, a column, and the next entry in its bucket or in the free list.
    """
    entries = np.empty((count, 3), np.int32)
    for index in range(count):
        entries[index, 2] = first + index + 1
    return entries


@kernel
def _work_off(
    costs: Array,
    goal: Cell,
    goals: Array,
    totals: Array,
    marks: Array,
    heads: Array,
    entries: Array,
    now: int,
    spare: int,
    waiting: int,
    best: float,
    end: Cell,
) -> tuple[int, int, int, float, Cell]:
    """Expand cells until no bucket can beat the `best` cost to an `end`, or `entries` is full."""
    rows, columns = costs.shape
    while waiting and now <= best * _BUCKETS_A_UNIT and waiting + 8 <= len(entries):
        entry = heads[now % _BUCKETS]
        if entry == _NONE:
            now += 1
            continue
        row, column, heads[now % _BUCKETS] = entries[entry, 0], entries[entry, 1], entries[entry, 2]
        entries[entry, 2], spare = spare, entry
        waiting, here = waiting - 1, totals[row, column]
        if marks[row, column] >= _DONE or here + _least_left(row, column, goal) > best - _ROUNDING:
            continue
        marks[row, column] += _DONE
        if (row, column) == goal or (goals.size and goals[row, column]):
            best, end = here, (row, column)
            continue
        for move in range(8):
            r, c = row + _ROW_STEPS[move], column + _COLUMN_STEPS[move]
            if not (0 <= r < rows and 0 <= c < columns) or costs[r, c] == 0:
                continue
            if move >= 4 and (costs[row, c] == 0 or costs[r, column] == 0):
                continue
            total = here + costs[r, c] * (_DIAGONAL if move >= 4 else 1.0)
            if marks[r, c] == 0 or total < totals[r, c] - _ROUNDING:
                totals[r, c], marks[r, c] = total, move + 1
                due = int((total + _least_left(r, c, goal)) * _BUCKETS_A_UNIT)
                bucket = min(max(due, now), now + _BUCKETS - 1) % _BUCKETS
                entry, spare = spare, entries[spare, 2]
                entries[entry, 0], entries[entry, 1], entries[entry, 2] = r, c, heads[bucket]
                heads[bucket], waiting = entry, waiting + 1
    return now, spare, waiting, best, end


@kernel
def _least_left(row: int, column: int, goal: Cell) -> float:
    if goal == _NOWHERE:
        return 0.0
    up, across = abs(goal[0] - row), abs(goal[1] - column)
    return max(up, across) + (_DIAGONAL - 1) * min(up, across)


@kernel
def _trace_back(marks: Array, start: Cell, end: Cell) -> Array:
    cells = [end]
    while cells[-1] != start:
        row, column = cells[-1]
        move = marks[row, column] % _DONE - 1
        cells.append((row - _ROW_STEPS[move], column - _COLUMN_STEPS[move]))
    return np.array(cells[::-1])
