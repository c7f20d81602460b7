import math
from itertools import combinations

import numpy as np
import pytest

import trundle
from tests.support import VACUUM, refusal
from trundle.apps.marbles.world import marbles_of
from trundle.core.geometry import Twist
from trundle.hardware.backend import Command
from trundle.perception.pipeline import Perception
from trundle.scenarios.metrics import Scoreboard
from trundle.scenarios.simulation import Simulation
from trundle.sim.simulator import Simulator
from trundle.sim.space import distance_to
from trundle.trees.mission import load_mission

# The store has no door.
HOUSE = """
world: house
walls: [[[0, 0], [9, 0], [9, 5], [0, 5], [0, 0]], [[6, 0], [6, 5]]]
start: {at: [1, 1], facing: 0}
"""
ROOMS = """
rooms:
  - {name: hall, at: [3, 2.5], box: [6, 5], marbles: 1.5}
  - {name: store, at: [7.5, 2.5], box: [3, 5], marbles: 3}
"""


def strewing(bench, count, world=HOUSE, seed=0):
    path = bench.write("m.yaml", f"mission: m\nstrew: {{marbles: {count}}}\ntree: {{wait: 1 s}}")
    with Simulation(load_mission(path), VACUUM, bench.world(world), seed) as run:
        return run.simulator.body.props["marbles"].spheres[:, :2].tolist()


def test_the_lidar_sees_a_marble_until_a_touch_collects_it(bench):
    simulator = Simulator(VACUUM, bench.world(HOUSE + "marbles: [[2, 1], [4, 4]]"))

    def range_ahead(ticks):
        scans = [scan for _ in range(ticks) if (scan := simulator.read().scan)]
        return np.median(scans[-1].ranges[abs(scans[-1].angles) < 0.05])

    assert range_ahead(5) == pytest.approx(0.5, abs=0.03)
    simulator.write(Command(Twist(0.3)))
    while not simulator.body.props["marbles"].collected and simulator.time < 5:
        simulator.read()
    assert simulator.body.pose.x == pytest.approx(1.5 - VACUUM.body.radius, abs=0.02)
    assert range_ahead(10) > 4
    truth = simulator.referee.measures()
    truth |= Scoreboard(simulator.referee, Perception(VACUUM).blackboard).measures()
    assert (truth["marbles"], truth["marbles_collected"], truth["collisions"]) == (2, 1, 0)


def test_rooms_hold_what_they_usually_do_on_floor_that_can_be_reached(bench):
    world = bench.world(HOUSE + ROOMS)
    draws = [
        marbles_of(world).props(world, 0.17, np.random.default_rng(seed)).spheres[:, :2].tolist()
        for seed in range(60)
    ]
    assert np.mean([len(marbles) for marbles in draws]) == pytest.approx(1.5, abs=0.4)
    assert len({len(marbles) for marbles in draws}) > 3
    for marbles in draws:
        assert all(world.room_at(at) == "hall" and math.dist(at, (1, 1)) > 1.5 for at in marbles)
        assert all(distance_to(world.edges, at) > 0.5 for at in marbles)
        assert all(math.dist(*pair) > 1 for pair in combinations(marbles, 2))


def test_a_mission_strews_by_the_seed_unless_the_world_has_its_own(bench):
    first = strewing(bench, 4)
    assert len(first) == 4 and first == strewing(bench, 4) != strewing(bench, 4, seed=1)
    assert strewing(bench, 4, HOUSE + "marbles: [[3, 3]]") == [[3, 3]]
    assert strewing(bench, 4, HOUSE + "marbles: []") == []
    assert "m.yaml:2" in (told := refusal(strewing, bench, 50)) and "of the 50 marbles" in told


@pytest.mark.parametrize(
    ("marbles", "cause"),
    [("[[5.8, 3]]", "in a wall"), ("[[1.5, 1]]", "touches"), ("[[3, 3], [3.5, 3]]", "inside")],
)
def test_a_misplaced_marble_is_refused(bench, marbles, cause):
    told = refusal(bench.world, f"{HOUSE}marbles: {marbles}")
    assert "world.yaml:4" in told and cause in told


def test_how_many_are_strewn_can_be_a_parameter(bench):
    world = bench.write("w.yaml", HOUSE)
    with trundle.start("collect-marbles", world=world, settings={"marbles": 3}) as run:
        assert len(run.simulator.body.props["marbles"].spheres) == 3
    assert "--set marbles=0" in refusal(load_mission, "collect-marbles", {"marbles": 0})
