from dataclasses import replace

import numpy as np
import pytest

from tests.support import ROOM, finish, tick_until
from trundle.core.geometry import Pose
from trundle.sim.dock import Dock

ELSEWHERE = ROOM + "start: {at: [1.5, 1.2], facing: 0}"
OUT_AND_BACK = "{sequence: [undock, {go_to: {x: -1.6, y: 0.6}}, {use: return-to-dock}]}"


@pytest.mark.parametrize(
    ("tree", "world"),
    [("{dock: }", ROOM), ("return-to-dock", ROOM), ("{undock: }", ELSEWHERE)],
)
def test_docking_while_docked_and_undocking_while_not_do_nothing(bench, tree, world):
    record = finish(bench.simulation(tree, world))
    assert record.outcome.status == "success"
    assert np.ptp(record.truth.track[:, 1:4], axis=0).max() == 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("tree", ["{sequence: [undock, dock]}", OUT_AND_BACK])
def test_it_gets_back_onto_the_contacts(bench, tree, seed):
    record = finish(bench.simulation(tree, seed=seed))
    assert record.outcome.status == "success"
    assert record.truth.measures["docked"]
    assert record.truth.measures["distance_m"] > 0.5


@pytest.mark.parametrize("shift", [0.08, -0.15])
def test_the_beams_lead_to_a_dock_that_has_been_nudged(bench, shift):
    run = bench.simulation(OUT_AND_BACK)
    tick_until(run, lambda: run.activity == "go_to_dock")
    body = run.simulator.body
    body.world = replace(body.world, dock=Dock(body.world.dock.back.compose(Pose(0, shift))))
    assert finish(run).outcome.status == "success"
    assert body.on_charger


def test_a_robot_that_never_saw_a_dock_says_so(bench):
    outcome = finish(bench.simulation("return-to-dock", ELSEWHERE)).outcome
    assert outcome.status == "failure"
    assert "does not know where one is" in outcome.reason
