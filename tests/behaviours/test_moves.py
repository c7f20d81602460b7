import math

import numpy as np
import pytest

from benchmarks.roaming import altered
from benchmarks.rover import MOVES, ROUND_TRIPS, errors_of, mission_of
from tests.support import ROOM, SONAR_CART, finish, refusal, tick_until
from trundle.core.geometry import Pose, wrap
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.trees.mission import load_mission

FACING_THE_ROOM = ROOM + "start: {at: [0.6, 1.2], facing: 0}"


@pytest.mark.parametrize(("distance", "degrees"), [(1.2, 90), (-0.3, 90), (-0.05, -200)])
def test_a_move_and_a_turn_end_where_they_should(bench, distance, degrees):
    world = FACING_THE_ROOM if distance > 0 else ROOM
    run = bench.simulation(f"{{sequence: [{{move: {distance}}}, {{turn: {degrees} deg}}]}}", world)
    body = run.simulator.body
    start = body.pose
    assert finish(run).outcome.status == "success"
    assert start.to_local(*body.pose.point) == pytest.approx((distance, 0), abs=0.01)
    assert abs(wrap(body.pose.theta - start.theta - math.radians(degrees))) < math.radians(0.5)


def test_a_move_into_a_wall_fails_short_of_it(bench):
    record = finish(bench.simulation("{move: 5 m}", FACING_THE_ROOM))
    assert record.outcome.reason == "move: stuck: something in the way"
    assert record.truth.measures["collisions"] == 0


def test_a_car_cannot_turn_on_the_spot(bench):
    path = bench.write("m.yaml", "mission: m\ntree: {turn: 90 deg}")
    assert "use go_to, arc" in refusal(load_mission, path, {}, load_profile("txt1"))


def on_test_floor(bench, steps, profile, emulated=False):
    return Simulation(mission_of(steps), profile, bench.world("test-floor"), emulated=emulated)


@pytest.mark.slow
@pytest.mark.parametrize(("encoder_rate", "emulated"), [(None, False), (4, False), (4, True)])
def test_each_move_of_slipping_tracks_is_exact(bench, encoder_rate, emulated):
    run = on_test_floor(bench, MOVES, altered("rover", encoder_rate=encoder_rate), emulated)
    assert (np.max(errors_of(MOVES, run)[0], axis=0) < (2, 1)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "steps", [ROUND_TRIPS["turning round"][:8], [("turn", "0.3 deg", "")] * 20]
)
def test_errors_do_not_add_up(bench, steps):
    centimetres, degrees = errors_of(steps, on_test_floor(bench, steps, altered("rover")))[1]
    assert centimetres < 1.5 and degrees < 0.4


@pytest.mark.parametrize(("robot", "centimetres"), [("txt1", 2), (SONAR_CART, 5)])
def test_a_car_and_a_robot_with_no_lidar_move_too(bench, robot, centimetres):
    steps = [("move", "1 m", ""), ("move", "-50 cm", "time: 8 s")]
    errors = errors_of(steps, on_test_floor(bench, steps, altered(robot)))[0]
    assert (np.max(errors, axis=0) < (centimetres, 1)).all()


@pytest.mark.parametrize(
    ("step", "seconds"),
    [
        (("move", "1 m", "time: 5 s"), 5),
        (("move", "5 cm", "time: 20 s"), 20),
        (("turn", "-270 deg", "time: 6 s"), 6),
    ],
)
def test_a_given_time_is_spent_moving(bench, step, seconds):
    run, moving = on_test_floor(bench, [step], altered("rover")), []
    finish(run, lambda _: moving.append(any(run.command.velocity)))
    assert run.outcome.status == "success"
    assert (len(moving) - moving.index(True)) / 20 == pytest.approx(seconds, abs=0.5)
    assert sum(moving) / 20 > 0.8 * seconds


def test_a_speed_is_over_the_floor(bench):
    run, speeds = on_test_floor(bench, [("move", "3 m", "speed: 0.25")], altered("rover")), []
    finish(run, lambda _: speeds.append(run.simulator.body.velocity.linear))
    assert np.mean(speeds[100:280]) == pytest.approx(0.25, rel=0.04)


def test_a_shift_of_the_maps_frame_does_not_bend_a_move(bench):
    run = on_test_floor(bench, [("move", "1 m", "")], altered(SONAR_CART, ("sonar",)))
    start = run.simulator.body.pose
    tick_until(run, lambda: run.robot.pose.x > 0.5)
    run.robot.pose_filter.move_to(Pose(3, -2, 1))
    finish(run)
    assert start.to_local(*run.simulator.body.pose.point) == pytest.approx((1, 0), abs=0.04)


@pytest.mark.parametrize(
    ("leaf", "cause"),
    [
        ("move: {distance: 2 m, time: 4 s}", "4 s is too short; 'rover' needs"),
        ("move: {distance: -1 m, time: 6 s}", "0.12 m/s"),
        ("turn: {angle: 360 deg, time: 2 s}", "too short"),
        ("move: {distance: 1 m, time: 0 s}", "too short"),
        ("move: {distance: 1 m, speed: 0.1, time: 20 s}", "not both"),
        ("turn: {angle: 1, rate: 1, time: 20 s}", "not both"),
    ],
)
def test_a_time_that_cannot_be_met_is_refused(bench, leaf, cause):
    path = bench.write("m.yaml", f"mission: m\ntree:\n  {leaf}")
    message = refusal(load_mission, path, {}, load_profile("rover"))
    assert cause in message and "m.yaml:3" in message


def interrupted(bench, step, by, once_it_has):
    """Runs a step, which is cut off once: when it has come that far. Returns where it ends."""
    tree = f"{{priority: [{{when: {{battery_below: 50%}}, do: {by}}}, {step}]}}"
    run = bench.enter_context(bench.simulation(tree, "test-floor"))
    body, start = run.simulator.body, run.simulator.body.pose
    tick_until(run, lambda: once_it_has(start.inverse().compose(body.pose)))
    body.charge = 0.2
    tick_until(run, lambda: run.robot.battery < 0.5)
    body.charge = 1.0
    assert finish(run).outcome.status == "success"
    return start.inverse().compose(body.pose)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "by", "once_it_has", "end"),
    [
        ("{move: 1}", "{wait: 2}", lambda at: at.x > 0.8, (1, 0, 0)),
        ("{move: 1}", "{move: -0.2}", lambda at: at.x > 0.8, (1, 0, 0)),
        ("{move: 1}", "{move: -0.8}", lambda at: at.x > 0.8, (0.2, 0, 0)),
        ("{turn: {angle: 2, rate: 0.3}}", "{wait: 2}", lambda at: at.theta > 0.8, (0, 0, 2)),
        ("{arc: {radius: 0.5, angle: 2}}", "{wait: 2}", lambda at: at.theta > 1, (0.45, 0.71, 2)),
    ],
)
def test_an_interrupted_move_does_only_what_is_left(bench, step, by, once_it_has, end):
    assert interrupted(bench, step, by, once_it_has) == pytest.approx(end, abs=0.06)


def test_a_move_that_has_timed_out_starts_afresh(bench):
    run = bench.simulation("{retry: 4, do: {timeout: 3 s, do: {move: 1}}}", "test-floor")
    assert finish(run).outcome.status == "failure"
