import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tests.rigs import edited
from tests.support import TWO_ROOMS, VACUUM, assert_clean_finish, finish, tick_until
from trundle.core.formats.ros_map import save_ros_map
from trundle.core.geometry import Pose, wrap
from trundle.hardware.profile import load_profile
from trundle.perception.mapping.given_map import load_given_map
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay

HOME = (
    TWO_ROOMS.replace("dock:", "  - [[3.6, 0], [3.6, 0.6], [4.4, 0.6]]\ndock:", 1).replace(
        "doors: [{at: [2.2, 1.1], width: 0.7}]\n", ""
    )
    + "doors: [{at: [2.2, 1.3], width: 0.7}]\n"
)
# With a short lidar, nothing in these corridors shows how far the robot has come.
RING = """
world: ring
walls:
  - [[0, 0], [9, 0], [9, 3], [0, 3], [0, 0]]
  - [[0.9, 0.9], [8.1, 0.9], [8.1, 2.1], [0.9, 2.1], [0.9, 0.9]]
dock: {at: [0.05, 0.45], facing: 0}
"""


@pytest.fixture
def saved(bench):
    """The robot's own map of HOME, and that map's frame in the world."""
    run = bench.simulation("map-home", HOME)
    frame = run.simulator.body.pose
    save_ros_map(finish(run).robot.map.occupancy.to_ros_map(), bench.folder / "saved.yaml")
    return load_given_map(bench.folder / "saved.yaml", VACUUM), frame


def error_of(run, frame):
    believed, true = frame.compose(run.robot.pose_filter.pose), run.simulator.body.pose
    return believed.distance_to(true.point) + abs(wrap(believed.theta - true.theta))


@pytest.mark.slow
def test_it_cleans_by_a_saved_map_finds_its_dock_and_replays(bench, saved):
    run = bench.simulation("clean-home", HOME, seed=1).knowing(saved[0])
    run.log_to(bench.folder)
    tick_until(run, lambda: run.command.brush, limit=25)
    assert error_of(run, saved[1]) < 0.0013
    assert_clean_finish(finish(run), coverage=0.98, clearance=0.025)
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (run.tick_count, ())


def test_moved_unfelt_it_stops_at_once_leaves_its_map_alone_and_finds_itself(bench, saved):
    run = bench.enter_context(bench.simulation("clean-home", HOME).knowing(saved[0]))
    tick_until(run, lambda: run.command.brush)
    body, before = run.simulator.body, run.robot.map.occupancy.log_odds.cells.copy()
    body.pose = Pose(3.1, 1.5, math.radians(50))
    body.put_down(body.pose.point)
    tick_until(run, lambda: not run.command.brush, limit=run.robot.time + 0.5)
    tick_until(run, lambda: run.robot.localiser.is_lost, limit=run.robot.time + 2)
    tick_until(run, lambda: not run.robot.localiser.is_lost, limit=run.robot.time + 20)
    assert np.array_equal(run.robot.map.occupancy.log_odds.cells, before)
    assert error_of(run, saved[1]) < 0.0098


@pytest.mark.slow
def test_in_the_wrong_map_it_fails_without_cleaning(bench, saved):
    record = finish(bench.simulation("clean-home", "flat").knowing(saved[0]))
    assert "cannot tell where in its map it is" in record.outcome.reason
    assert not record.truth.measures["coverage"]


def test_a_mission_that_does_not_relocalise_is_told_so(bench, saved):
    record = finish(bench.simulation("{go_to: {x: -1, y: 0}}", HOME).knowing(saved[0]))
    assert "the robot is lost; put 'use: recover'" in record.outcome.reason


@pytest.mark.slow
def test_the_map_flag_and_the_scenario_key(trundle, bench, saved):
    bench.write("home.yaml", HOME + "start: {at: [3, 1.5], facing: 1}\n")
    result = trundle("run go-to --world home.yaml --map saved.yaml --set x=-1m")
    assert result.returncode == 0, result.stdout
    report = json.loads((bench.folder / "out/report.json").read_text())
    true = np.loadtxt(bench.folder / "out/truth.csv", delimiter=",", skiprows=1)[-1, 1:3]
    assert saved[1].compose(Pose(*report["belief"]["pose"])).distance_to(true) < 0.0235
    bench.write("s.yaml", "scenario: s\ntree: is_lost\nworld: home.yaml\nmap: saved.yaml")
    assert trundle("test s.yaml").returncode == 0
    bench.write("s.yaml", "scenario: s\ntree: is_lost\nmap: saves.yaml")
    assert "s.yaml:3: unknown map 'saves.yaml'. Did you mean" in trundle("check s.yaml").stderr


@pytest.mark.slow
def test_a_closed_loop_mends_the_pose_the_map_the_cleaned_floor_and_the_dock(bench):
    profile = load_profile(edited(bench, "vacuum", ("max_range: 12 m", "max_range: 2 m")))
    legs = [(-8.3, 0), (-8.3, -2.1), (-0.2, -2.1), (-0.3, -0.2), (-4, 0)]
    steps = [f"{{go_to: {{x: {x}, y: {y}, within: 0.6}}}}" for x, y in legs]
    tree = f"{{priority: [{{use: recover}}, {{sequence: [undock, {', '.join(steps)}]}}]}}"
    run = bench.enter_context(bench.simulation(tree, RING, profile=profile))
    robot, body = run.robot, run.simulator.body
    frame = body.pose
    tick_until(run, lambda: body.pose.y > 2 and body.pose.x < 5.5)
    slipped = robot.pose_filter.pose.compose(Pose(-0.42))
    robot.pose_filter.move_to(slipped)  # as after wheels that spun unnoticed
    tick_until(run, lambda: body.pose.x < 1.5)
    spot = robot.pose_filter.pose, body.pose
    robot.map.tracks.update(robot.time, *spot[0].point, brush=True, over_edge=False)
    assert error_of(run, frame) > 0.25
    layers = robot.map.layers
    tick_until(run, lambda: robot.map.layers is not layers)
    assert error_of(run, frame) < 0.0068
    cleaned = robot.map.layers.grid.centres(np.argwhere(robot.map.tracks.cleaned.cells)).mean(
        axis=0
    )
    assert spot[1].distance_to(frame.to_world(*cleaned)) < 0.1
    assert robot.dock.berth == pytest.approx(Pose(), abs=0.01)
    occupied = frame.transform(
        robot.map.layers.grid.centres(np.argwhere(robot.map.occupancy.occupied))
    )
    assert np.ptp(occupied[(occupied[:, 0] < 0.6) & (np.abs(occupied[:, 1] - 1.8) < 0.8), 0]) < 0.15
    assert finish(run).outcome.status == "success"


def test_the_step_after_relocalising_sets_out_from_where_the_robot_is(bench, saved):
    given, frame = saved
    elsewhere = replace(
        given, origin=frame.compose(given.origin)
    )  # so that finding itself is a jump
    run = bench.simulation("{priority: [{use: recover}, undock]}", HOME).knowing(elsewhere)
    record = finish(run)
    assert record.outcome.status == "success"
    assert record.truth.measures["distance_m"] == pytest.approx(0.33, abs=0.03)
