"""A robot whose cliff sensors are all in front, and the floor behind it."""

import pytest

from tests.support import BARE_CART, ROOM, SONAR_CART, finish
from trundle.control.safety.reversing import BLIND_BEHIND
from trundle.hardware.profile import load_profile

# The docked robot's centre is at x = 0.3, so the edge is half a metre behind it.
DROP = "drops: [{at: [1.3, 1.2], box: [1, 2.4]}]\n"
BACK_TO_THE_EDGE = ROOM + DROP + "start: {at: [0.57, 1.2], facing: 180 deg}"
BACK = "{optional: {move: -20 cm}}"


def test_it_refuses_after_a_few_centimetres_and_says_why(bench):
    record = finish(bench.simulation("{move: -1 m}", BACK_TO_THE_EDGE))
    assert record.outcome == ("failure", f"move: stuck: {BLIND_BEHIND}")
    assert 0.005 < record.truth.measures["distance_m"] < 0.045


def test_the_stick_is_refused_too(bench):
    run = bench.simulation("{timeout: 15 s, do: follow_stick}", ROOM + DROP)
    run.stick, vetoes = run.stick._replace(linear=-0.3), set()
    record = finish(run, lambda run: vetoes.add(run.robot.veto))
    assert record.truth.measures["falls"] == 0 and BLIND_BEHIND in vetoes
    assert 0.3 < record.truth.measures["distance_m"] < 0.38


@pytest.mark.slow
@pytest.mark.parametrize("between", ["{move: 1 cm}", "{move: 6 cm}", "{optional: {turn: 5 deg}}"])
def test_asking_again_and_again_gains_nothing(bench, between):
    tree = f"{{repeat: 8, do: {{sequence: [{BACK}, {between}]}}}}"
    truth = finish(bench.simulation(tree, BACK_TO_THE_EDGE)).truth
    assert truth.measures["falls"] == 0
    assert truth.track[:, 1].max() < 0.57 + 0.045


@pytest.mark.slow
def test_it_reverses_freely_over_floor_that_has_borne_it(bench):
    tree = "{sequence: [undock, {turn: 180 deg}, {move: 1 m}, {move: -1 m}]}"
    assert finish(bench.simulation(tree)).outcome.status == "success"


def test_being_carried_makes_it_forget_the_floor(bench):
    tree = "{sequence: [{move: 40 cm}, {wait: 3 s}, {move: -40 cm}]}"
    run = bench.simulation(tree, ROOM + "start: {at: [1, 1.2], facing: 0}")

    def lift(run):
        run.simulator.body.lifted = 7.5 < run.robot.time < 8

    assert BLIND_BEHIND in finish(run, lift).outcome.reason


@pytest.mark.parametrize("robot", [BARE_CART, "rover"], ids=["sensors behind", "no cliff sensors"])
def test_other_robots_are_not_held_back(bench, robot):
    world = ROOM + "start: {at: [1.5, 1.2], facing: 0}"
    record = finish(bench.simulation("{move: -50 cm}", world, profile=load_profile(robot)))
    assert record.outcome.status == "success"


@pytest.mark.slow
def test_it_gets_away_forward_from_an_edge_that_it_felt_in_a_turn(bench):
    steps = f"{{sequence: [undock, {BACK}, {{optional: {{turn: 150 deg}}}}]}}"
    run = bench.simulation(f"{{priority: [{{use: recover}}, {steps}]}}", ROOM + DROP)
    record = finish(run)
    assert record.outcome.status == "success" and len(run.robot.hazards.drops)
    assert record.truth.measures["falls"] == 0


@pytest.mark.slow
@pytest.mark.parametrize("turn_rate", [0.3, 0.8, -1.5])
def test_reversing_in_a_bend_gains_nothing(bench, turn_rate):
    run = bench.simulation("{timeout: 30 s, do: follow_stick}", BACK_TO_THE_EDGE)
    run.stick = run.stick._replace(linear=-0.1, angular=turn_rate)
    truth = finish(run).truth
    assert truth.measures["falls"] == 0 and truth.track[:, 1].max() < 0.57 + 0.035


def test_a_robot_that_cannot_notice_slip_trusts_only_the_end_of_its_way(bench):
    tree, profile = "{sequence: [{move: 1 m}, {move: -1 m}]}", load_profile(SONAR_CART)
    world = ROOM + "start: {at: [1, 1.2], facing: 0}"
    record = finish(bench.simulation(tree, world, profile=profile))
    assert BLIND_BEHIND in record.outcome.reason
    assert record.truth.track[-1, 1] == pytest.approx(1.4, abs=0.12)
