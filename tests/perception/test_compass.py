import cmath
import math

import numpy as np
import pytest

from benchmarks.roaming import Roaming, altered
from tests.support import BARE_CART, ROOM, SONAR_CART
from trundle.core.geometry import Pose, wrap
from trundle.hardware.sensors import Gyro, Magnetometer
from trundle.perception.estimation.compass import Compass
from trundle.perception.estimation.magnetism import FieldSurvey, fit_field
from trundle.sim.inertial import EARTH_FIELD
from trundle.sim.simulator import Simulator
from trundle.sim.world import Magnet

NORTH, IRON, UP = 20j, 12 - 30j, -44.0


def field(heading, north=NORTH, up=UP):
    level = north * cmath.rect(1, -heading) + IRON
    return level.real, level.imag, up


@pytest.fixture
def compass():
    """One that has been turned round a few times, and now faces 0."""
    learnt = Compass(Magnetometer(kind="magnetometer"))
    for heading in np.arange(-70, 0) * 0.4:
        learnt.update(field(heading), Pose(theta=heading), 0.01)
    return learnt


def drifting(*without):
    profile = altered(SONAR_CART, ("sonar", *without))
    poor = Gyro(kind="gyro", bias=0.01, drift=math.radians(0.2), noise=math.radians(0.1))
    sensors = [poor if sensor.kind == "gyro" else sensor for sensor in profile.sensors]
    return profile.model_copy(update={"sensors": sensors})


def test_the_earths_field_and_the_iron_are_found_though_half_the_readings_are_disturbed():
    rng = np.random.default_rng(0)
    turns = np.exp(1j * rng.uniform(0, math.tau, 100))
    spoilt = rng.normal(5, 10, (3, 100)) * (np.arange(100) < 50)
    levels = NORTH * turns + IRON + spoilt[0] + 1j * spoilt[1] + rng.normal(0, 0.3, 100)
    assert fit_field(FieldSurvey(levels, UP + spoilt[2], turns), 1.5) == pytest.approx(
        (NORTH, IRON, UP), abs=0.3
    )


def test_nothing_is_found_without_turning():
    assert (
        fit_field(FieldSurvey(np.full(99, NORTH), np.full(99, UP), np.ones(99, complex)), 1.5)
        is None
    )


@pytest.mark.parametrize(
    ("read", "test"),
    [
        (field(0, 1.2 * NORTH, 1.2 * UP), "strength"),
        (field(0, 28j, -39.4), "dip"),
        (field(0.4), "direction"),
    ],
)
def test_a_disturbed_reading_is_left_out_and_so_is_the_next(compass, read, test):
    assert compass.update(read, Pose(1, 0, 0), 0.01) is None
    assert compass.disturbance == test
    assert compass.update(field(0), Pose(2, 0, 0), 0.01) is None


def test_north_turns_with_the_maps_frame(compass):
    compass.turn_map(2.0)
    correction, _ = compass.update(field(0.03), Pose(1, 0, 2.0), 0.01)
    assert correction == pytest.approx(0.03)


@pytest.mark.slow
def test_it_bounds_the_drift_of_a_poor_gyro_past_a_magnet_and_a_shift_of_the_map():
    alone = Roaming(drifting("magnetometer"), seed=1)
    assert max(alone.heading_error for _ in alone.roam(300)) > 20
    run = Roaming(drifting(), seed=1, magnets=[Magnet((1.5, 3.5), 60.0, 0.3)])
    assert max(run.heading_error for _ in run.roam(150)) < 10
    run.filter.move_to(Pose(theta=1.0).compose(run.filter.pose))
    errors = [wrap(run.filter.pose.theta - 1.0 - run.body.pose.theta) for _ in run.roam(150)]
    assert np.degrees(np.abs(errors)).max() < 10


@pytest.mark.slow
def test_it_changes_nothing_for_a_robot_with_a_lidar():
    runs = [Roaming(altered("rover", without)) for without in ((), ("magnetometer",))]
    with_it, without = ([run.filter.pose for _ in run.roam(45)] for run in runs)
    assert runs[0].filter.compass.model and with_it == without


def test_a_worlds_magnet_adds_its_strength_right_above_it(bench):
    world = ROOM + "start: {at: [1, 1], facing: 0}\nmagnets: [{at: [1, 1], strength: 30 uT}]"
    ideal = [Magnetometer(kind="magnetometer", noise=0, offset=0)]
    profile = altered(BARE_CART).model_copy(update={"sensors": ideal})
    read = Simulator(profile, bench.world(world)).read().magnetic_field
    assert read == pytest.approx(np.add(EARTH_FIELD, (0, 0, 30)))
