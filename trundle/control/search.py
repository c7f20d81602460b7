"""Shortest paths on a grid: A* (Hart, Nilsson and Raphael, 1968), and Dijkstra as its case
without a heuristic.

Moves go to the 8 neighbours and never cut a corner. `costs` is what a unit of length costs in
each cell: 1 or more, or 0 where the way is shut.
"""

import math

import numpy as np

from trundle.grid import Cell
from trundle.kernels import Array, kernel

_ROW_STEPS = np.array([0, 1, 0, -1, 1, 1, -1, -1])
_COLUMN_STEPS = np.array([1, 0, -1, 0, 1, -1, 1, -1])
_DIAGONAL = math.sqrt(2)
_NOWHERE = (-1, -1)
_NO_GOALS = np.zeros((0, 0), bool)
_DONE = 16  # added to a cell's mark, which is 1 + the move that led to it


def shortest_path(costs: Array, start: Cell, goal: Cell) -> Array | None:
    """The cells of a cheapest path, one a row, or None if there is no path."""
    _, marks, end = _search(costs, start, goal, _NO_GOALS)
    return None if end == _NOWHERE else _trace_back(marks, start, end)


def path_to_nearest(costs: Array, start: Cell, goals: Array) -> Array | None:
    """The same, to whichever cell of the mask `goals` is cheapest to reach."""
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
    keys, entries = np.empty(1024), np.empty(1024, np.int64)
    size = _push(keys, entries, 0, 0.0, start[0] * columns + start[1])
    while size:
        row, column = divmod(entries[0], columns)
        size = _pop(keys, entries, size)
        if marks[row, column] >= _DONE:
            continue
        marks[row, column] += _DONE
        if (row, column) == goal or (goals.size and goals[row, column]):
            return totals, marks, (row, column)
        if size + 8 > len(keys):
            keys, entries = np.concatenate((keys, keys)), np.concatenate((entries, entries))
        for move in range(8):
            r, c = row + _ROW_STEPS[move], column + _COLUMN_STEPS[move]
            if not (0 <= r < rows and 0 <= c < columns) or costs[r, c] == 0 or marks[r, c] >= _DONE:
                continue
            if move >= 4 and (costs[row, c] == 0 or costs[r, column] == 0):
                continue
            total = totals[row, column] + costs[r, c] * (_DIAGONAL if move >= 4 else 1.0)
            if marks[r, c] == 0 or total < totals[r, c]:
                totals[r, c], marks[r, c] = total, move + 1
                if goal != _NOWHERE:
                    up, across = abs(goal[0] - r), abs(goal[1] - c)
                    total += max(up, across) + (_DIAGONAL - 1) * min(up, across)
                size = _push(keys, entries, size, total, r * columns + c)
    return totals, marks, _NOWHERE


@kernel
def _trace_back(marks: Array, start: Cell, end: Cell) -> Array:
    cells = [end]
    while cells[-1] != start:
        row, column = cells[-1]
        move = marks[row, column] - _DONE - 1
        cells.append((row - _ROW_STEPS[move], column - _COLUMN_STEPS[move]))
    return np.array(cells[::-1])


@kernel
def _push(keys: Array, entries: Array, size: int, key: float, entry: int) -> int:
    """Add to a binary heap that is kept in two arrays, and return its new size."""
    slot = size
    while slot and keys[(slot - 1) // 2] > key:
        parent = (slot - 1) // 2
        keys[slot], entries[slot], slot = keys[parent], entries[parent], parent
    keys[slot], entries[slot] = key, entry
    return size + 1


@kernel
def _pop(keys: Array, entries: Array, size: int) -> int:
    size, slot = size - 1, 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[slot], entries[slot], slot = keys[child], entries[child], child
    keys[slot], entries[slot] = keys[size], entries[size]
    return size
