"""The gyro and the wheels, each at its own rate."""

import math

import numpy as np
import pytest

from benchmarks.roaming import Roaming, altered
from tests.rigs import edited
from tests.support import BARE_CART, SONAR_CART, VACUUM, refusal
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Readings
from trundle.hardware.profile import load_profile
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.estimation.wheels import Wheels
from trundle.perception.health import SensorHealth

BLIND = ("lidar", "sonar", "magnetometer")


def test_each_gyro_sample_counts_for_its_own_span():
    believed, wheels = PoseFilter(VACUUM), Wheels(VACUUM.drive)
    believed.update(Readings(0.0, turn_rate=0.0), wheels)
    for tick in range(1, 21):
        samples = (0.04, 2.0), (0.0, 0.0)  # a fifth of the tick at 2 rad/s; their mean is 1
        believed.update(Readings(tick / 20, turn_rate=1.0, gyro_samples=samples), wheels)
    assert believed.pose.theta == pytest.approx(0.4, abs=0.01)


def test_samples_that_come_late_still_give_the_pose_now():
    believed, wheels = PoseFilter(VACUUM), Wheels(VACUUM.drive)
    believed.update(Readings(0.0, turn_rate=0.0), wheels)
    for tick in range(1, 21):
        samples = (0.045, 1.0), (0.02, 1.0)
        believed.update(Readings(tick / 20, turn_rate=1.0, gyro_samples=samples), wheels)
    assert believed.pose.theta == pytest.approx(1.0, abs=0.003)
    believed.move_to(Pose(1, 2, 3))
    assert believed.pose == pytest.approx((1, 2, 3))
    assert believed.unshifted == pytest.approx((0, 0, 1), abs=0.003)


@pytest.mark.parametrize("without", [BLIND, (*BLIND, "gyro")])
def test_wheels_at_4_hz_reckon_as_well_as_at_20(without):
    tracks = []
    for rate in (20, 4):
        run = Roaming(altered(SONAR_CART, without, rate))
        tracks.append([run.filter.pose for _ in run.roam(20)])
        assert (
            not run.perception.blackboard.waiting_for
            and not run.perception.blackboard.wheels.stalled
        )
    shortest = min(map(len, tracks))
    fast, slow = (np.array(track)[:shortest, :2] for track in tracks)
    assert np.hypot(*fast[-1]) > 0.5
    assert np.hypot(*(fast - slow).T).max() < 0.03


def test_slow_encoders_are_missed_only_after_two_readings():
    health = SensorHealth(altered(BARE_CART, ("cliff",), 4).model_copy(update={"power": None}))
    silent = []
    for tick in range(20):
        travel = (0.0, 0.0) if tick in (0, 5) else None
        health.screen(Readings(tick / 20, wheel_travel=travel))
        silent.append(health.silent == "wheel encoders")
    assert not any(silent[:16]) and silent[-1]


def test_a_blocked_wheel_is_noticed_at_4_hz():
    run = Roaming(altered("rover", encoder_rate=4))
    list(run.roam(3))
    run.body.wheels["blocked"][1] = True
    assert (
        min(time for time in run.roam(2) if run.perception.blackboard.wheels.stalled == {1}) <= 0.75
    )


def test_encoders_slower_than_4_hz_are_refused(bench):
    path = edited(bench, "rover", ("  slip: 10%", "  slip: 10%\n  encoder_rate: 2 Hz"))
    assert "encoder_rate" in refusal(load_profile, path)


def test_a_turn_by_hand_is_not_taken_for_the_gyros_bias():
    run = Roaming(altered("rover", BLIND))
    run.body.lifted, run.body.swung_at = True, 0.5  # the rover cannot feel that it is lifted
    for _ in range(60):
        run.tick(Twist())
    assert run.body.pose.theta == pytest.approx(1.5) and run.heading_error < 0.5


def test_the_steady_slip_is_learnt_and_serves_once_the_fixes_end():
    run = Roaming(load_profile("rover"), seed=1)
    assert not any(run.filter.is_slipping for _ in run.roam(40))
    assert run.filter.steady_slip == pytest.approx(0.11, abs=0.025)
    run.perception.blackboard.localiser.lose()
    driven = reckoned = 0.0
    before = run.filter.odometry
    for _ in run.roam(30):
        driven += run.body.pose.distance_to(run.body.last_pose.point)
        reckoned, before = (
            reckoned + before.distance_to(run.filter.odometry.point),
            run.filter.odometry,
        )
    assert reckoned == pytest.approx(driven, rel=0.04)


@pytest.mark.parametrize(("without", "extra"), [((), (0.5, 0.5)), (BLIND, (0.0, 0.7))])
def test_slip_is_noticed_by_the_lidar_or_the_gyro_and_then_forgotten(without, extra):
    run = Roaming(altered("rover", without))
    list(run.roam(15))
    steady = run.filter.steady_slip
    run.body.wheels["extra_slip"] = extra
    assert min((time for time in run.roam(5) if run.filter.is_slipping), default=math.inf) < 2
    assert run.filter.steady_slip == pytest.approx(steady, abs=0.03)
    assert without or run.distance_error < 0.02
    run.body.wheels["extra_slip"] = 0.0
    assert not any(run.filter.is_slipping and time > 3 for time in run.roam(6))
