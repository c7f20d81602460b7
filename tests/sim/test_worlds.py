import math

import numpy as np
import pytest

from tests.support import ROOM, SHARED, TWO_ROOMS, VACUUM, finish, needs_shared_data, refusal
from trundle.core.formats.ros_map import FREE, OCCUPIED, RosMap, save_ros_map
from trundle.core.geometry import Pose
from trundle.sim.loading import load_world
from trundle.sim.outlines import cast_ray
from trundle.sim.simulator import Simulator


def cleanable(world):
    return Simulator(VACUUM, world).referee.measures()["cleanable_m2"]


def test_an_open_door_is_a_gap_and_a_shut_one_is_wall(bench):
    shut = TWO_ROOMS.replace("width: 0.7", "width: 0.7, open: false")
    assert cast_ray(bench.world(TWO_ROOMS).visible, 1.0, 1.1, 0.0, 9.0) == pytest.approx(3.35)
    assert cast_ray(bench.world(shut).visible, 1.0, 1.1, 0.0, 9.0) == pytest.approx(1.15)


def test_beams_pass_between_a_tables_legs(bench):
    world = bench.world(ROOM + "furniture: [{at: [2, 1.2], box: [1, 1], legs: 4 cm}]")
    assert cast_ray(world.visible, 1.0, 1.2, 0.0, 9.0) == pytest.approx(1.95)
    assert cast_ray(world.visible, 1.0, 1.7, 0.0, 9.0) == pytest.approx(0.48)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("doors: [{at: [1, 1]}]", "world.yaml:4: this door is not on a wall"),
        ("doors: [{at: [1.5, 0]}]", "world.yaml:2: walls: the robot could drive out"),
        ("furniture: [{at: [0.4, 1.2], circle: 1}]", "world.yaml:3: dock: a robot here"),
        ("furniture: [{at: [1, 1]}]", "world.yaml:4: furniture: give exactly one of"),
        ("start: {at: [1, 1], facing: 90}", "did you mean '90 deg'?"),
        ("dorps: []", "world.yaml:4: unknown key 'dorps'. Did you mean 'drops'?"),
    ],
)
def test_impossible_worlds_are_refused(bench, extra, message):
    assert message in refusal(bench.world, ROOM + extra)


@pytest.mark.slow
def test_the_yaw_of_a_maps_origin_is_honoured(bench):
    cells = np.pad(np.full((30, 60), FREE, np.int8), 2, constant_values=OCCUPIED)
    origin = Pose(2.0, 3.0, 1.0)
    save_ros_map(RosMap(cells, 0.05, origin), bench.folder / "turned.yaml")
    record = finish(bench.simulation("clean-home", world=bench.folder / "turned.yaml"))
    in_picture = origin.inverse().transform(record.truth.track[:, 1:3])
    assert in_picture.min(axis=0) == pytest.approx((0.31, 0.31), abs=0.03)
    assert in_picture.max(axis=0) == pytest.approx((2.89, 1.39), abs=0.03)
    assert record.truth.measures["coverage"] > 0.982


def test_the_dock_stands_square_to_a_wall_of_the_largest_region(bench):
    cells = np.full((50, 120), OCCUPIED, np.int8)
    cells[2:30, 2:30] = cells[2:48, 40:118] = FREE
    save_ros_map(RosMap(cells, 0.05, Pose()), bench.folder / "two.yaml")
    back = bench.world(bench.folder / "two.yaml").dock.back
    assert back.x >= 2 - 1e-6
    assert math.sin(2 * back.theta) == pytest.approx(0, abs=1e-6)
    assert min(abs(back.x - 2), abs(back.x - 5.9), abs(back.y - 0.1), abs(back.y - 2.4)) < 1e-6


def test_a_map_without_room_for_the_robot_is_refused(bench):
    save_ros_map(RosMap(np.zeros((6, 60), np.int8), 0.05, Pose()), bench.folder / "slit.yaml")
    assert "no wall with room for a dock" in refusal(bench.world, bench.folder / "slit.yaml")


@needs_shared_data
@pytest.mark.parametrize(("home", "area"), [("02", 50), ("06", 56), ("11", 74)])
def test_cleanable_floor_matches_the_published_figures(bench, home, area):
    world = bench.world(SHARED / "homes" / f"home_{home}.yaml")
    assert cleanable(world) == pytest.approx(area, rel=0.03)


@needs_shared_data
@pytest.mark.parametrize("name", ["alpha_png", "linorobot_house", "perceptor_home", "seismic_home"])
def test_users_maps_load_as_they_are(bench, name):
    assert 4 < cleanable(bench.world(next((SHARED / "maps" / name).glob("*.yaml")))) < 90


def test_a_start_far_off_the_top_is_refused(bench):
    path = bench.write("w.yaml", "world: w\ntop: {box: [1, 1]}\nstart: {at: [5, 0], facing: 0}")
    assert "w.yaml:3: start" in refusal(load_world, path, 0.128)
