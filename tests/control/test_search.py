import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import lil_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.grids import is_optimal, read_queries
from tests.support import SHARED, needs_shared_data
from trundle.control.planning.paths import length
from trundle.control.planning.search import costs_from, path_to_nearest, shortest_path
from trundle.control.planning.tour import drop_unrewarding, order_strokes

seeds = st.integers(0, 10_000)


def by_scipy(free):
    size = len(free)
    graph = lil_array((size**2, size**2))
    for (r1, c1), (r2, c2) in itertools.permutations(np.argwhere(free).tolist(), 2):
        if max(abs(r1 - r2), abs(c1 - c2)) == 1 and free[r1, c2] and free[r2, c1]:
            graph[r1 * size + c1, r2 * size + c2] = math.hypot(r1 - r2, c1 - c2)
    return dijkstra(graph.tocsr(), indices=0).reshape(size, size)


@given(seeds)
def test_paths_are_as_short_as_scipy_says(seed):
    free = np.random.default_rng(seed).random((10, 10)) > 0.25
    free[0, 0] = True
    expected, costs = by_scipy(free), free.astype(np.float32)
    assert costs_from(costs, (0, 0)) == pytest.approx(expected)
    path = shortest_path(costs, (0, 0), (9, 9))
    assert (math.inf if path is None else length(path)) == pytest.approx(expected[9, 9])
    last_row = np.zeros_like(free)
    last_row[9] = True
    path = path_to_nearest(costs, (0, 0), last_row)
    assert (math.inf if path is None else length(path)) == pytest.approx(expected[9].min())


@needs_shared_data
@pytest.mark.parametrize("name", ["16room_000", "Berlin_0_512"])
def test_a_sample_of_the_published_queries_is_optimal(name):
    costs, queries = read_queries(SHARED / "grids" / f"{name}.map.scen")
    assert all(is_optimal(costs, *query) for query in queries[::25])


def test_tours_are_near_the_best():
    excess = []
    for seed in range(20):
        points = np.random.default_rng(seed).random((11, 2))
        gaps = np.linalg.norm(points[:, None] - points, axis=2)

        def cost(tour, gaps=gaps):
            return gaps[10, tour[0]] + sum(gaps[a ^ 1, b] for a, b in itertools.pairwise(tour))

        tour = order_strokes(gaps[:10, :10], gaps[10, :10])
        assert sorted(end // 2 for end in tour) == list(range(5))
        best = min(
            cost([2 * stroke + flip for stroke, flip in zip(order, flips, strict=True)])
            for order in itertools.permutations(range(5))
            for flips in itertools.product((0, 1), repeat=5)
        )
        excess.append(cost(tour) / best)
    assert np.mean(excess) < 1.02


def test_a_far_scrap_is_dropped_and_a_far_prize_is_not():
    places = np.repeat([1.0, 2.0, 30.0], 2)
    between = np.abs(places[:, None] - places)
    assert drop_unrewarding([0, 2, 4], between, places, np.array([2, 2, 5.0])) == [0, 2]
    assert drop_unrewarding([0, 2, 4], between, places, np.array([2, 2, 50.0])) == [0, 2, 4]


@given(seeds)
def test_a_path_over_uneven_costs_is_the_cheapest(seed):
    rng = np.random.default_rng(seed)
    costs = rng.choice([1.0, 1.03, 1.5, 6.0, 200.0], (12, 12)).astype(np.float32)
    cheapest = np.full((14, 14), math.inf)
    cheapest[1, 1] = 0.0
    for _, dr, dc in itertools.product(range(40), (-1, 0, 1), (-1, 0, 1)):
        arriving = cheapest[1 + dr : 13 + dr, 1 + dc : 13 + dc] + costs * math.hypot(dr, dc)
        np.minimum(cheapest[1:-1, 1:-1], arriving, out=cheapest[1:-1, 1:-1])
    path = shortest_path(costs, (0, 0), (11, 11))
    paid = np.hypot(*np.diff(path, axis=0).T) @ costs[tuple(path[1:].T)]
    assert paid == pytest.approx(cheapest[12, 12])
    assert costs_from(costs, (0, 0)) == pytest.approx(cheapest[1:-1, 1:-1])


def test_a_front_of_many_thousand_cells_loses_none():
    size = 1201
    steps = np.abs(np.indices((size, size)) - size // 2)
    octile = steps.max(axis=0) + (math.sqrt(2) - 1) * steps.min(axis=0)
    found = costs_from(np.ones((size, size), np.float32), (size // 2, size // 2))
    assert np.allclose(found, octile)
