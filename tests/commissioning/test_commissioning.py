import errno
import math
import os

import pytest

from tests.rigs import HandRig, edited
from tests.support import BARE_CART
from trundle.commissioning import calibration
from trundle.commissioning.doctor import examine
from trundle.commissioning.emulation import SimulatedPerson, on_test_floor
from trundle.commissioning.manoeuvres import CalibrationError, Manoeuvres
from trundle.core.formats.editing import with_value
from trundle.hardware.profile import ROBOTS, load_profile
from trundle.hardware.real.trouble import DeviceError, bus_trouble, port_trouble
from trundle.hardware.real.wiring import Wiring
from trundle.sim.emulators.lockstep import LockstepBackend
from trundle.sim.emulators.rig import Rig
from trundle.sim.simulator import Simulator


def wrong_in(backend):
    return {one.device: f"{one.state}; {one.remedy}" for one in examine(backend) if one.remedy}


@pytest.mark.parametrize("robot", ROBOTS.names())
def test_a_sound_robot_passes(robot):
    assert wrong_in(on_test_floor(load_profile(robot))) == {}


def test_each_fault_is_named_with_its_remedy(bench):
    robot = HandRig(edited(bench, "vacuum", ("brc: 17", "baud: 19200")))
    robot.emulators["rplidar"].health, robot.emulators["rplidar"].is_broken = 2, True
    robot.emulators["mpu9250"].set_plugged(False)
    wrong = wrong_in(robot.backend)
    assert "19200 is its baud rate" in wrong["roomba"]
    assert "health is error 0x0002, even after a reset" in wrong["rplidar"]
    assert "i2cdetect" in wrong["mpu9250"]


def test_what_the_system_refuses_is_explained():
    assert "usermod -aG dialout" in str(port_trouble("/dev/x", OSError(errno.EACCES, "")))
    assert "do_i2c" in str(bus_trouble(1, OSError(errno.ENOENT, "")))
    ends = os.openpty()
    with Wiring().serial(os.ttyname(ends[1]), 9600), pytest.raises(DeviceError, match="in use"):
        Wiring().serial(os.ttyname(ends[1]), 9600)
    for end in ends:
        os.close(end)


@pytest.mark.slow
def test_doctor_says_that_a_port_is_missing(trundle, bench):
    text = ROBOTS.find("txt1").read_text().split("sensors:")[0]
    base = (
        "{driver: txt1, port: ./nowhere, speed_pid: [1, 0, 0], turn_pids: [[1, 1, 0, 0]], esc: esc}"
    )
    bench.write("bare.yaml", f"{text}sensors: []\ndevices: [{base}]")
    result = trundle("doctor --robot bare.yaml")
    assert result.returncode == 1 and "there is no ./nowhere" in result.stdout
    assert "ok     watchdog" in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run circle --real --emulated", "only one"),
        ("run circle --realtime", "goes with --emulated"),
        ("run circle --real --robot robot.yaml", "lists no `devices`"),
        ("calibrate --emulated --only wheel", "Did you mean 'wheels'?"),
    ],
)
def test_refusals(trundle, bench, line, cause):
    bench.write("robot.yaml", ROBOTS.find("vacuum").read_text().split("devices:")[0])
    result = trundle(line)
    assert result.returncode == 2 and cause in result.stderr


def calibrated(bench, robot, step, *changes):
    """Calibrate a profile that is wrong about a robot. Returns the new profile and the robot."""
    path = edited(bench, robot, *changes)
    profile, true = load_profile(path), load_profile(robot)
    backend = LockstepBackend(profile, Rig(Simulator(true, bench.world("test-floor"))))
    bench.callback(backend.close)
    text, person = path.read_text(), SimulatedPerson(backend.rig.simulator)
    for change in calibration.STEPS[step](profile, Manoeuvres(backend), person):
        text = with_value(text, *change)
    return load_profile(bench.write("new.yaml", text)), backend.rig.simulator


@pytest.mark.slow
@pytest.mark.parametrize(
    ("robot", "changes"),
    [
        ("vacuum", [("72 mm", "80 mm"), ("235 mm", "210 mm")]),
        (BARE_CART, [("42 mm", "38 mm"), ("130 mm", "145 mm")]),
    ],
)
def test_wrong_wheels_are_put_right(bench, robot, changes):
    found, simulator = calibrated(bench, robot, "wheels", *changes)
    true = simulator.profile.drive
    rolls = true.wheel_diameter * simulator.body.wheels["size"].mean() * (1 - true.slip)
    assert found.drive.wheel_diameter == pytest.approx(rolls, rel=0.015)
    assert found.drive.track == pytest.approx(true.track, rel=0.02)


def test_a_wildly_wrong_size_is_not_written(bench):
    with pytest.raises(CalibrationError, match="counts_per_turn"):
        calibrated(bench, "vacuum", "wheels", ("508.8", "200"))


@pytest.mark.slow
def test_a_calibrated_gyro_and_converter_read_true(bench):
    for step, read, bound in [
        ("gyro", lambda readings, _: readings.turn_rate, math.radians(0.04)),
        ("adc", lambda readings, true: readings.volts["cell 3"] - true["cell 3"], 0.02),
    ]:
        errors = []
        for profile in (load_profile("rover"), calibrated(bench, "rover", step)[0]):
            backend = on_test_floor(profile)
            bench.callback(backend.close)
            readings = Manoeuvres(backend).stand(5).readings
            true = backend.rig.simulator.supply.volts
            errors.append(abs(sum(read(one, true) for one in readings) / len(readings)))
        assert errors[0] > bound > errors[1]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a:\n- b: 1  # one\n  c: 2\n", "a:\n- b: 9 V  # one\n  c: 2\n"),
        ("a:\n- c: 2  # two\n", "a:\n- c: 2  # two\n  b: 9 V\n"),
        ("a: [{c: é}]", "a: [{b: 9 V, c: é}]"),
        ("a: [{b: '1'}]", "a: [{b: 9 V}]"),
    ],
)
def test_editing_changes_one_value(before, after):
    assert with_value(before, ("a", 0, "b"), "9 V") == after


def test_editing_leaves_what_an_anchor_shares():
    with pytest.raises(KeyError):
        with_value("z: &z {b: 1}\na: [*z]", ("a", 0, "b"), "9")


@pytest.mark.slow
def test_calibrate_copies_a_shipped_profile_once_and_keeps_its_comments(trundle, bench):
    assert trundle("calibrate --robot vacuum --emulated").returncode == 0
    old, new = ROBOTS.find("vacuum").read_text(), (bench.folder / "vacuum.yaml").read_text()
    assert sum(a != b for a, b in zip(old.split("\n"), new.split("\n"), strict=True)) == 3
    assert trundle("calibrate --robot vacuum --emulated").returncode == 2
    assert trundle("calibrate --robot vacuum.yaml --emulated --seed 1").returncode == 0
    assert (bench.folder / "vacuum.yaml").read_text() != new
    assert (bench.folder / "vacuum.yaml.before-emulation").read_text() == new
    assert trundle("run circle --robot vacuum.yaml --world test-floor --emulated").returncode == 0
