from dataclasses import replace

import numpy as np
import pytest

from benchmarks.sonar_rooms import furnished_room
from tests.support import assert_clean_finish, finish, tick_until
from trundle.core.geometry import Pose
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.sim.dock import Dock
from trundle.trees.mission import load_mission

SONAR_VACUUM = load_profile("sonar-vacuum")
OPEN_DOOR = """
world: open-door
walls:
  - [[0, 0], [4.4, 0], [4.4, 2.0], [0, 2.0], [0, 0]]
  - [[2.3, 0], [2.3, 2.0]]
doors: [{at: [2.3, 1.0], width: 0.75}]
furniture: [{at: [1.2, 0.3], box: [0.25, 0.25], angle: 30 deg}]
dock: {at: [0.05, 1.0], facing: 0}
"""


@pytest.mark.slow
def test_clean_room_measures_and_cleans_a_room_and_stays_in_it(bench):
    run = bench.simulation("clean-room", OPEN_DOOR, profile=SONAR_VACUUM)
    record = finish(run)
    assert_clean_finish(record, coverage=0.429, clearance=0.034)  # half is the next room
    assert record.truth.measures["doors_crossed"] == 0
    assert record.truth.measures["pose_rmse_m"] < 0.0053
    assert run.robot.cleaning_job.room_size == pytest.approx((2.2, 1.9), abs=0.03)


@pytest.mark.slow
def test_it_gropes_for_a_dock_that_is_not_quite_where_it_was(bench):
    tree = "{sequence: [undock, look_around, {use: return-to-dock}]}"
    run = bench.simulation(tree, profile=SONAR_VACUUM)
    tick_until(run, lambda: run.activity == "look_around")
    body = run.simulator.body
    body.world = replace(body.world, dock=Dock(body.world.dock.back.compose(Pose(0.0, 0.035))))
    misses = []
    truth = finish(run, lambda run: misses.append(run.robot.dock.misses)).truth.measures
    assert (truth["docked"], truth["collisions"]) == (True, 0)
    assert max(misses) >= 1


def test_it_backs_straight_off_the_edge_of_a_table(bench):
    tree = "{priority: [{use: recover}, {use: sound-out-room}]}"
    run = bench.simulation("{sequence: [undock, " + tree + "]}", "table", profile=SONAR_VACUUM)
    with run:
        tick_until(run, lambda: run.robot.time > 60)
    truth = run.simulator.referee.measures()
    assert len(run.robot.hazards.drops) > 3
    assert truth["edge_gap_m"] >= 0.031


@pytest.mark.slow
def test_it_goes_on_past_furniture_that_it_took_for_a_wall(bench):
    drawn, size = furnished_room(403, door=True)
    run = Simulation(load_mission("clean-room"), SONAR_VACUUM, drawn.build(), seed=403)
    tick_until(run, lambda: run.robot.sparse_mapper.kept_within)
    assert np.prod(run.robot.sparse_mapper.kept_within.size) < 0.8 * np.prod(size)
    record = finish(run)
    assert record.truth.measures["doors_crossed"] == 0
    assert run.robot.sparse_mapper.kept_within.size == pytest.approx(size, abs=0.05)
