from itertools import islice, pairwise, product

import numpy as np
import pytest

from benchmarks.apps.marbles.room_order import nearest_first, optimum, random_task
from tests.support import VACUUM
from trundle.apps.marbles.room_search import earnings, learn_walk
from trundle.apps.marbles.strewings import strewings
from trundle.apps.marbles.world import marbles_of
from trundle.perception.rooms.room_graph import RoomGraph

# A row of rooms. From room 2, the near ones to the left pay a little, and the far right end a lot.
ROW = RoomGraph([[1], [0, 2], [1, 3], [2, 4], [3, 5], [4]])
RICHNESS = [1, 1, 0, 0, 0, 2.5]


def learned(graph, richness, start, moves, episodes=600):
    rng = np.random.default_rng(1)
    return learn_walk(graph, start, moves, rng.poisson(richness, (episodes, len(graph))), rng)


@pytest.mark.parametrize(
    ("moves", "walk"),
    [
        (2, [2, 1, 0]),
        (3, [2, 3, 4, 5]),  # though with gamma at 0.85 the left would be worth more
        (5, [2, 1, 2, 3, 4, 5]),
        (50, [2, 1, 0, 1, 2, 3, 4, 5]),
        (None, [2, 1, 0, 1, 2, 3, 4, 5]),
    ],
)
def test_the_walk_suits_the_limit(moves, walk):
    assert learned(ROW, RICHNESS, 2, moves) == walk


def test_a_room_pays_once():
    assert earnings([2, 1, 0, 1, 2], [1, 2, 4]) == 3


def test_a_room_with_no_door_is_a_walk_of_its_own():
    assert learned(RoomGraph([[], [2], [1]]), [1, 1, 1], 0, 3) == [0]


def test_the_benchmarks_optimum_is_the_best_of_all_walks():
    task = random_task(6, seed=1)._replace(moves=4)
    walks = ([task.start, *rest] for rest in product(range(6), repeat=4))
    possible = [w for w in walks if all(b in task.graph.neighbours[a] for a, b in pairwise(w))]
    assert optimum(task) == pytest.approx(max(earnings(w, task.richness) for w in possible))


def test_it_earns_nearly_the_optimum_and_more_than_nearest_first():
    lead = 0
    for task in (random_task(8, seed) for seed in range(6)):
        walk = learned(task.graph, task.richness, task.start, task.moves, episodes=2000)
        assert len(walk) <= task.moves + 1
        assert all(b in task.graph.neighbours[a] for a, b in pairwise(walk))
        assert earnings(walk, task.richness) >= 0.95 * optimum(task)
        lead += earnings(walk, task.richness) - earnings(nearest_first(task), task.richness)
    assert lead > 1


def test_training_strews_marbles_as_a_run_does(bench):
    world = bench.world("""
        world: tight
        walls: [[[0, 0], [6, 0], [6, 2.6], [0, 2.6], [0, 0]]]
        rooms: [{name: end, at: [4.8, 1.3], box: [2.4, 2.6], marbles: 3}]
        start: {at: [0.5, 0.5], facing: 0}
    """)
    rng, radius = np.random.default_rng(0), VACUUM.body.radius
    in_runs = np.vstack(
        [marbles_of(world).props(world, radius, rng).spheres[:, :2] for _ in range(80)]
    )
    in_training = [m for drawn in islice(strewings(world, 0, radius, rng), 800) for m in drawn]
    assert len(in_training) / 800 == pytest.approx(len(in_runs) / 80, abs=0.25)
    assert len(in_training) / 800 < 2.6  # there is no space for more
    assert np.mean(in_training, axis=0) == pytest.approx(in_runs.mean(axis=0), abs=0.15)
