"""The drivers on their emulators, held against the simulator's truth."""

import math
from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np
import pytest

from tests.rigs import heard
from tests.support import BARE_CART, SONAR_CART
from trundle.core.formats.shapes import rectangle
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import RobotStatus, Switches
from trundle.hardware.profile import ROBOTS
from trundle.sim.emulators import roomba
from trundle.sim.inertial import EARTH_FIELD
from trundle.sim.outlines import cast_ray

STANDARD = ("mode: express", "mode: standard")
LD06 = ("rplidar, port: /dev/rplidar, mode: express", "ld06, port: /dev/ld06")
GPS = (
    ("sensors:\n", "sensors:\n  - {kind: gps, noise: 1 m}\n"),
    ("devices:\n", "devices:\n  - {driver: nmea, port: /dev/gps}\n"),
)
LIDARS = {
    "express": (("vacuum",), 727),
    "standard": (("vacuum", STANDARD), 363),
    "ld06": (("vacuum", LD06), 818),
    "urg": (("txt1",), 682),
}
CABLED = [
    (("vacuum",), "roomba", "wheel_travel"),
    (("vacuum",), "rplidar", "scan"),
    (("vacuum", STANDARD), "rplidar", "scan"),
    (("vacuum", LD06), "ld06", "scan"),
    (("vacuum",), "mpu9250", "turn_rate"),
    (("rover",), "encoder_board", "wheel_travel"),
    (("rover",), "mcp3021", "volts"),
    (("rover", *GPS), "nmea", "gps"),
    (("txt1",), "txt1", "wheel_travel"),
    (("txt1",), "urg", "scan"),
    (("txt1",), "gx2", "turn_rate"),
]


def share_of_wrong_ranges(robot, scan):
    lidar = next(sensor for sensor in robot.backend.profile.sensors if sensor.kind == "lidar")
    x, y, heading = robot.body.pose.compose(lidar.mount)
    true = np.array(
        [cast_ray(robot.body.world.visible, x, y, heading + a, 20.0) for a in scan.angles]
    )
    met = np.isfinite(scan.ranges)
    assert met.mean() > 0.8
    return np.mean(abs(scan.ranges[met] / true[met] - 1) > 0.05)


@pytest.mark.parametrize(("robot", "beams"), LIDARS.values(), ids=LIDARS)
def test_a_scan_shows_the_room_the_right_way_round(rig, robot, beams):
    robot = rig(*robot).connected()
    scan = heard(robot.run(0.5), "scan")[-1]
    assert len(scan.angles) == pytest.approx(beams, abs=3)
    assert share_of_wrong_ranges(robot, scan) < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("robot", [robot for robot, _ in LIDARS.values()], ids=LIDARS)
def test_a_noisy_line_loses_ranges_and_invents_few(rig, robot):
    robot = rig(*robot).connected()
    robot.backend.rig.garble(0.01)
    scans = heard(robot.run(4), "scan")
    assert len(scans) > 15
    assert np.mean([share_of_wrong_ranges(robot, scan) for scan in scans]) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize(("robot", "device", "field"), CABLED)
def test_a_device_starts_and_goes_on_with_one_byte_in_a_hundred_damaged(rig, robot, device, field):
    robot = rig(*robot)
    robot.backend.rig.garble(0.01)
    robot.run(6)
    assert heard(robot.run(6, 0.1), field)
    assert robot.links[device].works


@pytest.mark.slow
@pytest.mark.parametrize(("robot", "device", "field"), CABLED)
def test_a_pulled_cable_is_reported_and_picked_up_again(rig, caplog, robot, device, field):
    robot = rig(*robot).connected()
    robot.emulators[device].set_plugged(False)
    assert not heard(robot.run(1.5)[2:], field)
    assert robot.links[device].trouble and f"{device}: " in caplog.text
    robot.emulators[device].set_plugged(True)
    assert heard(robot.run(3), field)
    assert f"{device}: works again" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("robot", [*ROBOTS.names(), SONAR_CART, BARE_CART])
@pytest.mark.parametrize("twist", [Twist(0.2, 0.3), Twist(-0.15, 0.0)])
def test_the_wheels_turn_as_told_and_are_counted_across_a_wrap(rig, robot, twist):
    robot = rig(robot).connected()
    robot.run(2, *twist)
    before = np.array(robot.chassis.travel)
    counted = heard(robot.run(5, *twist), "wheel_travel")[-1]
    wanted = robot.backend.profile.drive.wheel_speeds(twist)
    assert (robot.chassis.travel - before) / 5 == pytest.approx(wanted, rel=0.03)
    assert counted == pytest.approx(robot.chassis.travel, abs=0.015)


@pytest.mark.parametrize("robot", ["vacuum", "txt1"])
def test_a_left_turn_is_positive(rig, robot):
    robot = rig(robot).connected()
    rate = heard(robot.run(2, 0.2, 0.3), "turn_rate")[-1]
    assert rate == pytest.approx(robot.body.velocity.angular, abs=0.02) and rate > 0.2


@pytest.mark.parametrize(("robot", "count"), [("vacuum", 2), ("txt1", 5)])
def test_a_tick_brings_the_gyros_samples_evenly_dated(rig, robot, count):
    robot = rig(robot).connected()
    before, readings = robot.body.pose.theta, robot.run(2, 0.2, 0.3)
    ages, rates = np.array(heard(readings, "gyro_samples")).T
    assert pytest.approx(np.tile(np.arange(count)[::-1] / 20 / count, (40, 1)), abs=1e-4) == ages.T
    assert 2 * rates.mean() == pytest.approx(robot.body.pose.theta - before, abs=0.02)


def test_gyro_samples_that_piled_up_in_a_stall_are_dropped(rig):
    robot = rig("vacuum").connected()
    for _ in range(20):
        robot.backend.rig.step()
    assert [len(one.turn_rates) for one in robot.run(0.15)] == [0, 2, 2]


def test_both_sides_of_a_bridge_are_never_on(rig):
    robot = rig(BARE_CART).connected()
    for speed in (0.25, -0.25) * 5:
        robot.run(0.2, speed)
    bridge = robot.emulators["h_bridge"]
    assert bridge.shorts == 0
    for pin in bridge.spec.left:
        robot.chassis.board.drive(pin, 1.0, 0.0)
    assert bridge.shorts


def test_a_bridge_does_not_drive_blind(rig):
    robot = rig("rover").connected()
    robot.run(1, 0.2)
    robot.emulators["encoder_board"].set_plugged(False)
    robot.run(0.4, 0.2)
    assert robot.chassis.wheel_speeds == (0, 0)


@pytest.mark.parametrize("mode_error", [0, 1])
def test_a_roomba_that_fell_to_passive_at_a_cliff_backs_off(rig, mode_error):
    robot = rig("vacuum")
    (base := robot.emulators["roomba"]).mode_error = mode_error
    drop = robot.body.pose.compose(Pose(0.8)).transform(rectangle(1, 1))
    robot.body.world = replace(robot.body.world, drops=[drop])
    robot.connected()
    while not any(robot.run(0.05, 0.1)[0].cliffs):
        pass
    assert base.mode == roomba.PASSIVE
    assert not any(robot.run(2, -0.1, -0.5)[-1].cliffs)
    assert base.mode == roomba.SAFE and not robot.body.fallen


@pytest.mark.slow
@pytest.mark.parametrize("pin", [", brc: 17", ""])
def test_a_docked_roomba_charges_and_is_kept_awake(rig, pin):
    robot = rig("vacuum", (", brc: 17", pin))
    robot.body.pose, robot.body.charge = robot.body.world.dock.berth(0.17), 0.5
    robot.emulators["rplidar"].set_plugged(False)  # to save time
    readings = robot.run(330)
    assert len(heard(readings, "battery")) > len(readings) - 10
    assert readings[-1].battery == pytest.approx((0.56, True), abs=0.003)


def test_a_roomba_in_full_mode_does_not_charge(rig):
    robot = rig("vacuum")
    robot.body.pose = robot.body.world.dock.berth(0.17)
    robot.connected().run(1, 0.03)
    assert robot.body.on_charger and not robot.body.is_charging


@pytest.mark.parametrize("mishap", [[7], [173], [150, 0], [148, 200]])
def test_a_roomba_is_brought_back_from_a_stray_command(rig, mishap):
    robot = rig("vacuum").connected()
    robot.emulators["roomba"].heard += bytes(mishap)
    robot.run(6, 0.1)
    assert robot.body.velocity.linear > 0.07


@pytest.mark.parametrize("robot", ["vacuum", SONAR_CART])
def test_the_brush_follows_the_command(rig, robot):
    robot = rig(robot).connected()
    assert [robot.run(0.15, brush=on) and robot.body.brush for on in (True, False)] == [True, False]


def test_a_lidar_in_error_is_reset_and_old_firmware_scans_the_standard_way(rig):
    robot = rig("vacuum")
    lidar = robot.emulators["rplidar"]
    lidar.health, lidar.firmware = 2, (1, 15)
    assert heard(robot.run(5), "scan")
    assert "firmware 1.15, standard" in robot.links["rplidar"].driver.remark


@pytest.mark.parametrize("up", ["z", "-z"])
def test_the_magnetic_field_turns_with_the_robot(rig, up):
    robot = rig("vacuum", ("mpu9250,", f"mpu9250, up: {up},")).connected()
    field = heard(robot.run(2, 0.0, 1.0), "magnetic_field")[-1]
    level = Pose(theta=robot.body.pose.theta).to_local(*EARTH_FIELD[:2])
    assert field == pytest.approx((*level, EARTH_FIELD[2]), abs=0.3)


def test_the_magnetometer_freezes_for_a_reader_that_stops_short(rig):
    robot = rig("vacuum").connected()
    robot.run(1, 0.0, 1.0)
    answers = []
    for length in (6, 6, 7, 7):
        robot.backend.rig.step()
        answers.append(robot.chassis.board.transfer(1, 0x0C, b"\x03", length)[:6])
    assert answers[0] == answers[1] == answers[2] != answers[3]


def test_a_clone_gives_its_gyro_alone(rig):
    robot = rig("vacuum")
    robot.emulators["mpu9250"].identity = 0x70
    readings = robot.connected().run(1)
    assert heard(readings, "turn_rate") and not heard(readings, "magnetic_field")


def test_sonars_are_fired_in_turn_and_measure_the_walls(rig):
    robot = rig(SONAR_CART).connected()
    robot.body.pose = Pose(6.0, 1.0, math.radians(-5))
    pings = heard(robot.run(1)[3:], "sonars")
    assert [(next(iter(b)) - next(iter(a))) % 3 for a, b in pairwise(pings[:4])] == [1, 1, 1]
    left = robot.body.pose.compose(Pose(0.1072, 0.09))
    aslant, ahead = (6.95 - left.x) / math.cos(math.radians(20)), 0.95 - 0.14 * math.cos(0.087)
    assert pings[0] | pings[1] | pings[2] == pytest.approx(
        {0: aslant, 1: ahead, 2: math.inf}, abs=0.01
    )
    robot.body.pose = Pose(6.0, 2.0, math.pi)
    assert {1: math.inf} in heard(robot.run(1), "sonars")


def test_a_dead_sonar_is_named(rig):
    robot = rig(SONAR_CART).connected()
    robot.emulators["hc_sr04"].set_plugged(False)
    robot.run(2)
    assert "gives no echo pulse" in robot.links["hc_sr04"].trouble.problem


def test_cliff_and_bumper_pins(rig):
    robot = rig(SONAR_CART).connected()
    drop = robot.body.pose.compose(Pose(0.084, 0.124)).transform(rectangle(0.02, 0.02))
    robot.body.world = replace(robot.body.world, drops=[drop])
    assert (last := robot.run(0.1)[-1]).cliffs == (True, False) and last.bumpers == (False,)
    robot.body.pose = Pose(6.7, 1.0, 0.0)
    assert robot.run(2, 0.1)[-1].bumpers == (True,)


def test_every_voltage_is_read_through_the_multiplexer(rig):
    robot = rig("rover")
    robot.body.charge = 0.4
    volts = robot.connected().run(0.2, switches=Switches(frozenset({"lidar"})))[-1].volts
    assert volts == pytest.approx(robot.simulator.supply.volts, abs=0.15)
    assert (volts["main"], volts["lidar"]) == pytest.approx((11.37, 0), abs=0.1)


def test_the_light_is_brightest_at_the_corners_that_face_it(rig):
    front_left, front_right, rear_left, rear_right = rig("txt1").connected().run(0.1)[-1].light
    assert min(front_left, rear_left) > 0.1 > max(front_right, rear_right)


def test_the_txt1_is_sent_gains_estimates_servos_and_both_switches(rig):
    rails = ("rails:\n", "rails:\n    atx: {volts: 12 V}\n"), ("esc: esc", "esc: esc\n    atx: atx")
    robot = rig("txt1", *rails).connected()
    board, switches = robot.emulators["txt1"], Switches(frozenset({"atx"}), False, (0.5, -1.0))
    assert board.gains[:11] == [800, 4000, 0, 100, 4000, 20000, 0, 200, 3000, 14000, 0]
    robot.backend.tell(RobotStatus("", 1, 1, 0, 0, Pose(1, -2, 0.5), Twist(0.3, -0.1)))
    robot.run(0.2, switches=switches)
    assert (board.estimate, robot.body.switches) == ([1000, -2000, 500, 300, -100], switches)


@pytest.mark.parametrize("chip", ["ssd1306", "sh1106"])
def test_the_display_shows_four_lines_that_follow_the_run(rig, chip):
    robot = rig(SONAR_CART, ("oled}", f"oled, chip: {chip}}}")).connected()
    pictures = []
    for cleaned in (0.25, 0.5):
        robot.backend.tell(RobotStatus("in Küche 厨", 0.8, 3000, 12.5, cleaned, Pose(), Twist()))
        robot.run(1.1)
        pictures.append(robot.emulators["oled"].pixels.reshape(4, -1))
    assert pictures[0].any(axis=1).all()
    assert (pictures[0] != pictures[1]).any(axis=1).tolist() == [False, False, False, True]


def test_the_buzzer_sounds_its_pitch(rig):
    robot = rig("rover").connected()
    assert [robot.run(0.1, tone=tone) and robot.chassis.tone for tone in (880, 0)] == [880, 0]


def test_a_fix_comes_through_nmea_in_degrees(rig):
    fix = heard(rig("rover", *GPS).run(3), "gps")[-1]
    assert fix == pytest.approx((35, -106, 1), abs=1e-4)


def test_the_pose_feed_ignores_what_is_no_pose(rig):
    robot = rig("txt1").connected()
    listener = robot.links["udp_pose"].driver._socket
    robot.emulators["udp_pose"].set_plugged(False)
    for junk in (b"\xff", b"[1]", b'{"x": NaN, "y": 0, "theta": 0}', b"[" * 500):
        listener.sendto(junk, listener.getsockname())
    assert not heard(robot.run(0.2), "outside_pose") and robot.links["udp_pose"].works
    robot.emulators["udp_pose"].set_plugged(True)
    assert robot.run(0.1)[-1].outside_pose == pytest.approx(robot.body.pose, abs=0.04)


def test_a_camera_gives_pictures_of_the_profiles_size(rig, bench):
    path = str(bench.folder / "film.avi")
    film = cv2.VideoWriter(path, cv2.VideoWriter.fourcc(*"MJPG"), 20, (64, 48))
    for _ in range(10):
        film.write(np.full((48, 64, 3), (200, 0, 0), np.uint8))
    film.release()
    camera = f"devices:\n  - {{driver: camera, source: '{path}', size: [32, 24]}}\n"
    picture = heard(rig(BARE_CART, ("devices:\n", camera)).run(0.3), "image")[-1]
    assert picture.shape == (24, 32, 3) and picture[0, 0] == pytest.approx((200, 0, 0), abs=5)
