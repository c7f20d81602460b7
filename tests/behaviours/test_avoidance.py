import cv2
import numpy as np
import pytest

from tests.support import REPOSITORY, finish, refusal, tick_until
from trundle.control.avoidance.experience import load_experience
from trundle.control.avoidance.policy import SHIPPED_POLICY, Policy, load_policy, save_policy
from trundle.control.avoidance.rules import SHIPPED_RULES
from trundle.core.formats.shapes import rectangle
from trundle.sim.world import Thing
from trundle.storage.reports import picture
from trundle.storage.reports.outputs import write_outputs
from trundle.trees.mission import load_mission

CORRIDOR = REPOSITORY / "tests/scenarios/corridor.yaml"


def meet_a_box(bench, tree="go-to", **settings):
    run = bench.enter_context(bench.simulation(tree, CORRIDOR, **settings))
    tick_until(run, lambda: run.robot.path)
    body = run.simulator.body
    body.world = body.world.adding([Thing("box", [rectangle(0.4, 0.5) + np.array([2.2, 0.45])])])
    return run


def shows(folder, colour):
    """More of it than the legend's sample."""
    return (cv2.imread(str(folder / "run.png"))[:, :-230] == colour).all(axis=2).any()


@pytest.mark.slow
@pytest.mark.parametrize(("method", "hand_offs"), [("dqn", 1), ("fuzzy", 1), ("replan", 0)])
def test_each_method_gets_round_without_waiting(bench, method, hand_offs):
    record = finish(meet_a_box(bench, x=-3.5, avoidance=method))
    report = write_outputs(record, bench.folder)
    assert (report["status"], report["truth"]["collisions"]) == ("success", 0)
    assert report["avoidance"] == {"hand_offs": hand_offs, "vetoes": 0, "fall_backs": 0}
    assert report["seconds"] < 32
    assert shows(bench.folder, picture.HAND_OFF) == bool(hand_offs)
    assert len(load_experience(bench.folder / "experience.npz")) == (method == "dqn")


@pytest.mark.slow
def test_the_hand_off_distance_is_kept(bench):
    for distance, expected in ((0.3, 0.7), (1.2, 1.2)):
        first = finish(meet_a_box(bench, x=-3.5, hand_off=distance)).hand_offs.log[0].path[0]
        to_box = 2.0 - 0.27 + first[0] - 0.17  # the map's origin is 27 cm from the world's
        assert to_box == pytest.approx(expected, abs=0.12)


def test_a_policy_that_drives_at_the_box_is_vetoed_and_replanning_takes_over(bench):
    layers = [(0 * weights, 0 * bias) for weights, bias in load_policy(SHIPPED_POLICY).layers]
    layers[-1][1][2] = 1  # always forward
    save_policy(Policy(layers, {}), bench.folder / "blind.npz")
    method = f"{{dqn: {bench.folder / 'blind.npz'}}}"
    report = write_outputs(finish(meet_a_box(bench, x=-3.5, avoidance=method)), bench.folder)
    assert (report["status"], report["truth"]["collisions"]) == ("success", 0)
    assert report["avoidance"]["fall_backs"] == 1
    assert report["avoidance"]["vetoes"] >= 1
    assert shows(bench.folder, picture.FALL_BACK)
    assert shows(bench.folder, picture.VETO)


def test_files_are_found_beside_the_mission_and_checked_with_it(bench):
    tree = "{priority: [{use: avoid, with: {method: {fuzzy: mine.yaml}}}, {go_to: {x: 1, y: 0}}]}"
    assert "test.yaml:2: rules: there is no file" in refusal(bench.mission, tree)
    bench.write("mine.yaml", SHIPPED_RULES.read_text().replace("speed: full", "speed: ful"))
    assert "Did you mean 'full'?" in refusal(bench.mission, tree)
    bench.write("mine.yaml", SHIPPED_RULES.read_text())
    assert load_mission(bench.folder / "test.yaml").name == "test"


@pytest.mark.slow
def test_practice_on_the_dock_replaces_a_policy_that_is_no_better(bench):
    """A policy that stands still scores 0, and so does what a few steps make of it."""
    layers = [(0 * weights, 0 * bias) for weights, bias in load_policy(SHIPPED_POLICY).layers]
    layers[-1][1][1] = 50
    save_policy(Policy(layers, {}), bench.folder / "mine.npz")
    tree = """{priority: [{use: avoid, with: {method: {dqn: mine.npz}}}, {sequence: [undock,
        {go_to: {x: -2.8, y: 0}}, {use: return-to-dock},
        {practise: {policy: mine.npz, steps: 700}}]}]}"""
    assert finish(meet_a_box(bench, tree)).outcome.status == "success"
    practised = load_policy(bench.folder / "mine.npz")
    assert practised.provenance["continued"]
    assert not np.array_equal(practised.layers[-1][1], layers[-1][1])


def test_practice_needs_the_dock(bench):
    (bench.folder / "mine.npz").write_bytes(SHIPPED_POLICY.read_bytes())
    record = finish(bench.simulation("{sequence: [undock, {practise: mine.npz}]}"))
    assert record.outcome.reason == "practise: the robot is not on the dock"
