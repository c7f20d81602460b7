import math
from pathlib import Path

import numpy as np
import pytest

from tests.support import ROOM, VACUUM, finish
from trundle.core.geometry import Pose, Twist, wrap
from trundle.hardware.backend import Command, Readings
from trundle.hardware.sensors import Lidar
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.estimation.wheels import Wheels
from trundle.perception.localisation.matching import match_scan
from trundle.perception.pipeline import Perception
from trundle.perception.scans import deskew
from trundle.sim.simulator import Simulator

START = Pose(1.5, 0.7, 0.0)
WORLD = ROOM + "start: {at: [1.5, 0.7], facing: 0}\n"


def experience(simulator, believer, seconds, twist=(0.0, 0.0)):
    """Feed a Perception, and return the last readings that had a scan."""
    simulator.write(Command(Twist(*twist)))
    for _ in range(round(seconds * 20)):
        believer.update(simulator.read(), simulator.command)
    while True:
        believer.update(readings := simulator.read(), simulator.command)
        if readings.scan:
            return readings


class DeadReckoning(PoseFilter):
    def __init__(self):
        super().__init__(VACUUM)
        self.wheels = Wheels(VACUUM.drive)

    def take(self, readings):
        self.wheels.update(readings, Twist())
        self.update(readings, self.wheels)


def test_gyro_bias_is_measured_in_three_seconds_of_standing():
    rng, estimate, bias = np.random.default_rng(0), DeadReckoning(), math.radians(0.5)
    for tick in range(64):
        assert estimate.is_calibrated == (tick > 60) or tick == 61
        turn_rate = bias + math.radians(0.1) * rng.standard_normal()
        estimate.take(Readings(tick / 20, wheel_travel=(0.0, 0.0), turn_rate=turn_rate))
    assert estimate.gyro_bias == pytest.approx(bias, abs=math.radians(0.04))
    assert abs(estimate.pose.theta) < math.radians(0.1)


def test_the_gyro_holds_the_heading_against_unequal_wheels():
    estimate = DeadReckoning()
    for tick in range(280):
        driven = max(tick - 80, 0) * 0.015
        estimate.take(Readings(tick / 20, wheel_travel=(driven, 1.02 * driven), turn_rate=0.0))
    by_wheels_alone = 0.02 * driven / VACUUM.drive.track
    assert abs(estimate.pose.theta) < by_wheels_alone / 50
    assert estimate.pose.x == pytest.approx(1.01 * driven, abs=0.02)


def test_a_scan_taken_while_spinning_is_straightened(bench):
    simulator, perception = Simulator(VACUUM, bench.world(WORLD)), Perception(VACUUM)
    experience(simulator, perception, 3.5)
    scan = experience(simulator, perception, 2, (0.0, 2.0)).scan

    def off_the_walls(odometry):
        x, y = simulator.body.pose.transform(deskew(scan, VACUUM.sensor(Lidar), odometry).ends).T
        return np.abs([x - 0.05, x - 2.95, y - 0.05, y - 2.35]).min(axis=0).mean()

    odometry = perception.blackboard.pose_filter.recent_odometry()
    assert off_the_walls(odometry) < 0.015
    assert off_the_walls(odometry[-1:]) > 0.05


def test_matching_pulls_a_wrong_guess_back(bench):
    simulator, perception = Simulator(VACUUM, bench.world(WORLD)), Perception(VACUUM)
    scan = experience(simulator, perception, 3.5).scan
    beams = deskew(scan, VACUUM.sensor(Lidar), perception.blackboard.pose_filter.recent_odometry())
    found = match_scan(
        perception.blackboard.map.occupancy.hits.cells,
        perception.blackboard.map.layers.grid,
        beams,
        Pose(0.03, -0.02, 0.02),
    ).pose
    assert found == pytest.approx((0, 0, 0), abs=0.005)
    assert (
        match_scan(
            np.zeros((99, 99, 3), np.float32), perception.blackboard.map.layers.grid, beams, Pose()
        )
        is None
    )


def test_the_pose_does_not_drift_over_many_laps(bench):
    simulator, perception = Simulator(VACUUM, bench.world(WORLD), seed=3), Perception(VACUUM)
    experience(simulator, perception, 3.5)
    experience(simulator, perception, 60, (0.2, 0.5))
    believed, true = START.compose(perception.blackboard.pose_filter.pose), simulator.body.pose
    assert believed.distance_to(true.point) < 0.015
    assert abs(wrap(believed.theta - true.theta)) < 0.01


@pytest.mark.slow
def test_driving_along_a_thin_wall_does_not_jump_to_its_other_face(bench):
    simulation, errors = (
        bench.simulation("clean-home", Path(__file__).parents[1] / "scenarios/two-rooms.yaml"),
        [],
    )
    body = simulation.simulator.body
    start = body.pose
    finish(
        simulation,
        lambda run: errors.append(start.compose(run.robot.pose).distance_to(body.pose.point)),
    )
    assert max(errors) < 0.0074
