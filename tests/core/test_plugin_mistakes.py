"""Mistakes in a plugin's classes, which are refused rather than left to do nothing or harm."""

import numpy as np
import pytest

import trundle
from tests.rigs import edited
from tests.support import ROOM, finish
from trundle.core.plugins import plugins_loaded
from trundle.hardware.profile import load_profile

OPEN = ROOM.replace("dock: {at: [0.05,", "start: {at: [0.5,")


@pytest.fixture(autouse=True)
def own_registry():
    with plugins_loaded():
        yield


def made(base, name="Mine", **body):
    return type(name, (base,), {"__module__": __name__, **body})


def nothing(self):
    pass


def metric(name, **body):
    return made(trundle.Metric, __annotations__={name: float}, **body)


def test_no_measure_of_a_report_can_be_taken_over(bench):
    names = finish(bench.simulation("{wait: 0.1 s}")).truth.measures
    assert {"collisions", "heaps", "fence_gap_m"} <= names.keys()
    for name in [*names, "seconds"]:
        with pytest.raises(TypeError, match=f"a measure called '{name}' already"):
            trundle.measure(metric(name, finish=nothing))


def test_a_module_replaces_one_of_trundles_only_if_it_writes_the_same_keys(bench):
    with pytest.raises(TypeError, match="rename it, or have it write 'waiting_for'"):
        trundle.module(made(trundle.Module, "Readiness", writes=("mine",), update=nothing))

    def update(self):
        self.blackboard.waiting_for = None if self.blackboard.time > 4 else "the lift"

    ports = {"reads": ("time",), "writes": ("waiting_for",)}
    trundle.module(made(trundle.Module, "Readiness", update=update, **ports))
    record = finish(bench.simulation("{wait: 0.1 s}"))
    assert record.outcome.status == "success" and record.robot.time > 4


@pytest.mark.parametrize(
    ("register", "cls", "cause"),
    [
        (trundle.module, made(trundle.Module, writes=("a",), updaet=nothing), "method update"),
        (trundle.module, made(trundle.Module, writes=("a",), update=lambda: 0), r"update\(self\)"),
        (trundle.measure, metric("mine"), "method watch"),
        (trundle.follower, made(trundle.Follower, pursue=nothing), "pose, velocity, target"),
        (trundle.planner, made(trundle.Planner, plan=nothing), "start, goal"),
        (trundle.sensor, made(trundle.Sensor, patience="0.5 s"), "must be a number"),
    ],
)
def test_a_missing_or_misshapen_member_is_refused(register, cls, cause):
    with pytest.raises(TypeError, match=cause):
        register(cls)


@pytest.mark.parametrize(
    ("base", "cause"), [(trundle.Sensor, "method measure"), (trundle.Actuator, "method actuate")]
)
def test_a_simulated_part_that_would_do_nothing_is_refused(base, cause):
    class Idle(trundle.SimulatedPart[made(base)]):
        pass

    with pytest.raises(TypeError, match=cause):
        trundle.simulated(Idle)


def test_an_action_that_drives_to_a_point_can_have_a_start_of_its_own(bench):
    def start(self):
        self._goal_of_mine = 0.4, 0.0

    trundle.action(made(trundle.DriveToPoint, start=start, goal=lambda self: self._goal_of_mine))
    assert finish(bench.simulation("{mine: }", OPEN)).outcome.status == "success"


@pytest.mark.parametrize(
    ("holds", "cause"),
    [
        (lambda self: np.ones(3) > 0, "holds() gave an array"),
        (lambda self: self.blackboard.unlisted, "list the key in the step's `reads`"),
    ],
)
def test_a_conditions_mistake_says_what_to_do(bench, holds, cause):
    trundle.condition(made(trundle.Condition, holds=holds))
    assert cause in finish(bench.simulation("{mine: }")).outcome.reason


def followed_by(bench, twist):
    trundle.follower(made(trundle.Follower, pursue=lambda self, *_: twist))
    choice = "follower: mine\nsettings: {speeds: {cruise: 0.1 m/s}}\nbody:"
    profile = load_profile(edited(bench, "vacuum", ("body:", choice)))
    return finish(bench.simulation("{go_to: {x: 0.4, y: 0}}", OPEN, profile=profile))


def test_a_follower_is_held_to_the_speed_that_is_set(bench):
    track = followed_by(bench, trundle.Twist(5.0, 0.0)).truth.track
    assert (np.diff(track[:, 1]) / np.diff(track[:, 0])).max() == pytest.approx(0.1, abs=0.01)


def test_a_follower_that_returns_nothing_is_named(bench):
    reason = followed_by(bench, None).outcome.reason
    assert "Mine" in reason and "pursue() gave None" in reason
