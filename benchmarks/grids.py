"""A* against the optimal lengths of the Moving AI benchmark."""

import time
from pathlib import Path

import numpy as np

from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from trundle.control.planning.paths import length
from trundle.control.planning.search import shortest_path
from trundle.core.grid import Cell
from trundle.core.kernels import Array

TOLERANCE = 0.005  # the published lengths are rounded


def read_queries(path: Path) -> tuple[Array, list[tuple[Cell, Cell, float]]]:
    """The cost grid that a .scen file belongs to, and its starts, goals and optimal lengths."""
    rows = path.with_suffix("").read_text().splitlines()[4:]
    costs = np.array([[cell in ".G" for cell in row] for row in rows], np.float32)
    fields = [line.split()[4:] for line in path.read_text().splitlines()[1:] if line.strip()]
    return costs, [
        ((int(y1), int(x1)), (int(y2), int(x2)), float(best)) for x1, y1, x2, y2, best in fields
    ]


def is_optimal(costs: Array, start: Cell, goal: Cell, best: float) -> bool:
    path = shortest_path(costs, start, goal)
    return path is not None and abs(length(path) - best) <= TOLERANCE


def grids(data: DataOption = SHARED_DATA) -> None:
    """Every path query on the plain grids."""
    rows, wrong = [], 0
    for path in files_in(data / "grids", "*.scen"):
        costs, queries = read_queries(path)
        is_optimal(costs, *queries[0])  # compiles
        began = time.perf_counter()
        optimal = sum(is_optimal(costs, *query) for query in queries)
        each = (time.perf_counter() - began) / len(queries)
        wrong += len(queries) - optimal
        rows.append(
            {
                "grid": path.stem,
                "queries": f"{len(queries)}",
                "optimal": f"{optimal}",
                "ms each": f"{each * 1000:.1f}",
            }
        )
    print_table(rows)
    conclude({"every path has the optimal length": wrong == 0})
