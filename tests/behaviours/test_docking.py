import re
from dataclasses import replace

import numpy as np
import pytest

from tests.support import ROOM, TWO_ROOMS, finish, tick_until
from trundle.core.geometry import Pose, wrap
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
    outcome = finish(bench.simulation("{go_to_dock: }", ELSEWHERE)).outcome
    assert outcome.status == "failure"
    assert "does not know where one is" in outcome.reason


BOX_BEHIND = ROOM + "furniture: [{at: [0.75, 1.2], box: [0.2, 0.6]}]"


def test_a_blocked_undock_fails_unless_less_will_do(bench):
    outcome = finish(bench.simulation("{undock: }", BOX_BEHIND)).outcome
    assert outcome.status == "failure"
    assert re.search(r"something in the way, after 1\d of 30 cm", outcome.reason)
    assert finish(bench.simulation("{use: leave-the-dock}", BOX_BEHIND)).outcome.status == "success"


@pytest.mark.slow
def test_a_long_undock_feels_its_way(bench):
    run = bench.simulation("{undock: 80 cm}")
    start = run.simulator.body.pose
    assert finish(run).outcome.status == "success"
    assert start.to_local(*run.simulator.body.pose.point) == pytest.approx((-0.8, 0), abs=0.05)
    assert abs(wrap(run.simulator.body.pose.theta - start.theta)) < 0.1
    by_a_drop = ROOM + "drops: [{at: [1.6, 1.2], box: [1, 2.4]}]"
    record = finish(bench.simulation("{undock: 1.5 m}", by_a_drop))
    assert "a drop ahead" in record.outcome.reason and record.truth.measures["falls"] == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "start", ["[1, 1.2], facing: 180 deg", "[0.4, 1.9], facing: 0", "[4, 0.4], facing: 0"]
)
def test_it_finds_a_dock_that_it_has_never_stood_on(bench, start):
    record = finish(bench.simulation("return-to-dock", TWO_ROOMS + f"start: {{at: {start}}}"))
    assert record.outcome.status == "success" and record.truth.measures["docked"]
    assert record.truth.measures["collisions"] == 0


def set_power(run, is_on):
    body = run.simulator.body
    body.world = replace(body.world, dock=replace(body.world.dock, charges=is_on, shines=is_on))


@pytest.mark.slow
def test_a_search_that_hears_nothing_ends_and_says_so(bench):
    set_power(run := bench.simulation("return-to-dock", ELSEWHERE), False)
    assert finish(run, limit=400).outcome.reason.endswith("it has searched, and hears none")


@pytest.mark.slow
def test_with_too_little_charge_to_search_it_waits_and_listens(bench):
    run = bench.enter_context(bench.simulation("return-to-dock", ELSEWHERE, battery=0.08))
    set_power(run, False)
    tick_until(run, lambda: run.robot.time > 20)
    assert run.simulator.body.pose.point == (1.5, 1.2)
    set_power(run, True)
    tick_until(run, lambda: run.simulator.body.is_moving, limit=25)


@pytest.mark.slow
@pytest.mark.parametrize("during", ["starting", "wait", "undock", "go_to_dock", "dock", "charge"])
def test_it_waits_at_its_berth_through_an_outage_whenever_that_comes(bench, during):
    steps = "{wait: 2 s}, {use: return-to-dock}, undock, {go_to: {x: -1, y: 0.4}}"
    tree = f"{{sequence: [{steps}, {{use: return-to-dock}}, {{charge: 51%}}]}}"
    run = bench.enter_context(bench.simulation(tree, battery=0.5))
    tick_until(run, lambda: run.activity == during or during == "starting")
    set_power(run, False)
    began, body = run.robot.time, run.simulator.body
    tick_until(run, lambda: run.robot.time > began + 90)
    assert body.pose.distance_to(body.world.dock.berth(0.17).point) < 0.02 and not body.is_moving
    set_power(run, True)
    record = finish(run)
    assert record.outcome.status == "success" and record.truth.measures["distance_m"] < 3


def test_an_outage_that_does_not_end_is_a_stated_failure(bench, monkeypatch):
    monkeypatch.setattr("trundle.perception.dock.OUTAGE_PATIENCE", 10)
    run = bench.simulation("{sequence: [{wait: 1 s}, {use: return-to-dock}]}")
    record = finish(run, lambda run: run.robot.time == pytest.approx(3) and set_power(run, False))
    assert record.outcome == ("failure", "wait_for_power: the dock has no power")
    assert record.truth.measures["distance_m"] == 0


def test_a_robot_that_starts_at_a_bare_wall_does_not_take_it_for_a_dock(bench):
    run = bench.simulation("{wait: 1 s}", ELSEWHERE)
    run.simulator.body.put_down((2.825, 0.6))
    assert finish(run).robot.dock.berth is None
