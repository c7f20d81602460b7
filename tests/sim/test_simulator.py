import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support import ROOM, VACUUM
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import LEFT_BEAM, RIGHT_BEAM, Command
from trundle.sim.simulator import Simulator

MIDDLE = ROOM + "start: {at: [1, 1.2], facing: 0}\n"


def drive(simulator, seconds, linear=0.0, angular=0.0, brush=False):
    simulator.write(Command(Twist(linear, angular), brush))
    return [simulator.read() for _ in range(round(seconds * 20))]


def test_motors_ramp_and_lag_and_wheels_slip(bench):
    simulator = Simulator(VACUUM, bench.world(MIDDLE))
    drive(simulator, 0.6, linear=9.0)
    assert 0.2 < simulator.body.velocity.linear < 0.27
    counted = np.mean(drive(simulator, 4.5, linear=9.0)[-1].wheel_travel)
    assert counted == pytest.approx(0.3 * (5.1 - 0.3 - 0.1), abs=0.02)
    assert 0.95 < simulator.referee.distance / counted < 0.995


def test_the_lidar_has_its_rate_noise_and_losses(bench):
    scans = [r.scan for r in drive(Simulator(VACUUM, bench.world(MIDDLE)), 20) if r.scan]
    assert len(scans) == 110
    angles, ranges = (np.concatenate(part) for part in list(zip(*scans, strict=True))[:2])
    assert np.isinf(ranges).mean() == pytest.approx(0.02, abs=0.003)
    ahead = (np.abs(angles) < 0.1) & np.isfinite(ranges)
    errors = ranges[ahead] - 1.95 / np.cos(angles[ahead])
    assert (errors.mean(), errors.std()) == pytest.approx((0, 0.0195), abs=0.002)


def test_gyro_bias_differs_by_seed_within_its_bound(bench):
    world = bench.world()
    biases = [
        np.degrees(np.mean([r.turn_rate for r in drive(Simulator(VACUUM, world, seed), 2)]))
        for seed in range(10)
    ]
    assert 0.3 < np.abs(biases).max() < 0.55


def test_a_wall_stops_the_body_presses_the_bumpers_and_counts_once(bench):
    simulator = Simulator(VACUUM, bench.world(MIDDLE + "furniture: [{at: [2, 1.2], box: [1, 2]}]"))
    assert drive(simulator, 4, linear=0.2)[-1].bumpers == (True, True)
    assert simulator.body.pose.x == pytest.approx(1.33, abs=0.002)
    measures = simulator.referee.measures()
    assert measures["collisions"] == 1
    assert measures["clearance_m"] < 0.002


def test_cliff_sensors_warn_before_a_wheel_falls(bench):
    simulator = Simulator(VACUUM, bench.world(MIDDLE + "drops: [{at: [2, 1.2], box: [1, 2]}]"))
    assert drive(simulator, 2.2, linear=0.2)[-1].cliffs == (False, True, True, False)
    assert simulator.referee.measures()["falls"] == 0
    drive(simulator, 2, linear=0.2)
    assert simulator.referee.measures()["falls"] == 1


@pytest.mark.parametrize(
    ("offset", "charges"),
    [(Pose(), True), (Pose(-0.019), True), (Pose(0, 0.021), False), (Pose(0, 0, 0.18), False)],
)
def test_the_dock_charges_only_within_2_cm_and_10_degrees(bench, offset, charges):
    world = bench.world()
    start = world.dock.berth(0.17).compose(offset)
    simulator = Simulator(VACUUM, replace(world, start=start), charge=0.5)
    assert drive(simulator, 54)[-1].battery.on_charger == charges
    assert simulator.body.charge == pytest.approx(0.51 if charges else 0.498, abs=5e-4)


def test_pushing_on_the_dock_is_no_collision(bench):
    simulator = Simulator(VACUUM, bench.world())
    assert any(drive(simulator, 1, linear=0.05)[-1].bumpers)
    assert simulator.referee.collisions == 0


def test_dock_beams_tell_the_side(bench):
    dock = bench.world().dock
    berth = dock.berth(0.17)
    heard = [dock.beams_at(berth.to_world(-0.6, left)) for left in (0.2, 0.0, -0.2)]
    assert heard == [LEFT_BEAM, LEFT_BEAM | RIGHT_BEAM, RIGHT_BEAM]


def test_a_pass_lifts_only_a_share_of_a_heap_and_is_heard_doing_so(bench):
    heap = "dirt: [{at: [1.4, 1.2], radius: 0.1, grains: 900}]"
    simulator = Simulator(VACUUM, bench.world(MIDDLE + heap))
    readings = drive(simulator, 4, 0.2, brush=True)
    assert 500 < simulator.referee.measures()["heaps"][0]["left"] < 800
    assert max(reading.dirt for reading in readings) > 0.6 > 0.1 > readings[-1].dirt


def test_the_referee_measures_a_straight_sweep(bench):
    simulator = Simulator(VACUUM, bench.world(MIDDLE))
    drive(simulator, 5, linear=0.3, brush=True)
    measures, driven = simulator.referee.measures(), simulator.referee.distance
    swept = driven * 0.25 + math.pi * 0.125**2
    assert measures["path_ratio"] == pytest.approx(driven * 0.25 / swept, rel=0.02)
    floor = (2.9 - 0.19) * (2.3 - 0.19) - math.pi * 0.25
    assert measures["cleanable_m2"] == pytest.approx(floor, rel=0.02)
    assert measures["coverage"] == pytest.approx((driven - 0.4) * 0.25 / floor, rel=0.04)
    assert measures["min_battery"] == pytest.approx(1 - 5 / 5400)


def test_pose_error_ignores_the_frame_but_not_the_scale(bench):
    simulator = Simulator(VACUUM, bench.world(MIDDLE))
    frame = Pose(5, -2, 2.0)
    for _ in range(100):
        drive(simulator, 0.05, linear=0.3)
        x, y, _ = simulator.body.pose
        simulator.referee.compare(frame.compose(Pose(1.1 * x, y)))
    spread = simulator.referee.track[:, 1].std()
    assert simulator.referee.measures()["pose_rmse_m"] == pytest.approx(0.1 * spread, rel=0.05)


def test_roaming_while_lost_counts_as_pose_error_but_does_not_skew_the_maps_frame(bench):
    simulator = Simulator(VACUUM, bench.world(MIDDLE))
    for tick in range(60):
        drive(simulator, 0.05, linear=0.3)
        is_lost, pose = tick < 30, simulator.body.pose
        simulator.referee.compare(Pose(3, 3, 1).compose(pose) if is_lost else pose, is_lost)
    assert simulator.referee.alignment(on_map=True)[0] == pytest.approx(Pose(), abs=1e-6)
    assert simulator.referee.measures()["pose_rmse_m"] > 0.5
