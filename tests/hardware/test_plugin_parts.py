"""Sensors, actuators, drivers and backends of a plugin's. examples/porter has the scenarios."""

import math
import threading

import numpy as np
import pytest

import trundle
from tests.support import REPOSITORY, refusal, tick_until
from trundle.core.formats.schema import Section
from trundle.core.plugins import plugins_loaded
from trundle.hardware.profile import ROBOTS, load_profile
from trundle.sim.faults import FaultyPart
from trundle.storage.logs.reading import read_log
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay

PORTER = REPOSITORY / "examples/porter/porter"
BARE = ROBOTS.find("vacuum").read_text().partition("devices:")[0]


@pytest.fixture(autouse=True)
def own_registry():
    with plugins_loaded():
        yield


def fitted(bench, reading, **declared):
    """A vacuum with the sensor `probe`, which gives what `reading` makes of the time."""
    probe = trundle.sensor(type("Probe", (trundle.Sensor,), {"__module__": __name__, **declared}))

    @trundle.simulated
    class SimulatedProbe(trundle.SimulatedPart[probe]):
        def measure(self, robot):
            return reading(robot.time)

    return load_profile(bench.write("robot.yaml", BARE + "  - kind: probe\n"))


def spoil(run, kind, fault):
    run.simulator.faults.append(
        FaultyPart(kind, fault, run.robot.profile, np.random.default_rng(0))
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "reading", [1.5, True, "inf", math.inf, np.arange(3.0), {"a": [1, 2], 3: np.float32(0.1)}]
)
def test_any_kind_of_reading_is_recorded_and_replayed(bench, reading):
    run = bench.simulation("{wait: 0.2 s}", profile=fitted(bench, lambda _: reading))
    assert run.finish(bench.folder)["status"] == "success"
    again = []
    with Recording(bench.folder) as recording:
        assert not replay(recording, after_tick=lambda r: again.append(r.robot.probe)).differences
    assert again[-1] == run.robot.probe and type(again[-1]) is type(run.robot.probe)


def test_a_reading_that_cannot_be_recorded_is_told(bench):
    report = bench.simulation("{wait: 1 s}", profile=fitted(bench, lambda _: Section)).finish(
        bench.folder
    )
    assert report["status"] == "error" and "cannot be recorded" in report["reason"]


@pytest.mark.parametrize("fault", ["silent", "frozen", "late", "noisy", "nan"])
def test_each_fault_spoils_a_plugins_sensor(bench, fault):
    run = bench.enter_context(bench.simulation("{wait: 9 s}", profile=fitted(bench, lambda t: t)))
    tick_until(run, lambda: run.robot.time >= 1)
    assert run.robot.probe == run.robot.time
    spoil(run, "probe", fault)
    tick_until(run, lambda: run.robot.time >= 2)
    if fault == "noisy":
        assert 0 < abs(run.robot.probe - 2) < 0.5
    else:
        assert run.robot.probe == pytest.approx(1, abs=0.06)


def test_the_robot_stands_without_a_sensor_that_it_has_no_patience_for(bench):
    profile = fitted(bench, lambda time: 1 if time < 4 else None, patience=0.2)
    run = bench.enter_context(bench.simulation("{move: -1 m}", profile=profile))
    tick_until(run, lambda: any(run.command.velocity))
    tick_until(run, lambda: not any(run.command.velocity), limit=4.3)
    assert "'probe' sensor" in run.activity


def test_a_sensor_that_cannot_be_simulated_is_told(bench):
    trundle.sensor(type("Probe", (trundle.Sensor,), {"__module__": __name__}))
    path = bench.write("robot.yaml", BARE + "  - kind: probe\n")
    assert "cannot be simulated" in refusal(lambda: trundle.start("circle", robot=path))


@pytest.mark.parametrize("name", ["Scan", "Pose", "Map", "Time"])
def test_a_sensor_cannot_take_the_name_of_one_of_trundles_keys(name):
    with pytest.raises(TypeError, match="one of Trundle's own"):
        trundle.sensor(type(name, (trundle.Sensor,), {"__module__": __name__}))


@pytest.mark.parametrize(("holds", "left_at"), [(True, 0.7), (False, 0.0)])
def test_an_actuator_holds_its_setpoint_or_comes_to_rest(bench, holds, left_at):
    trundle.actuator(type("Fan", (trundle.Actuator,), {"__module__": __name__, "holds": holds}))

    @trundle.action
    class Blow(trundle.Action):
        def step(self):
            self.actuate("fan", 0.7)
            return self.stand("blowing")

    profile = load_profile(bench.write("robot.yaml", BARE + "actuators: [{kind: fan}]"))
    tree = "{sequence: [{optional: {timeout: 1 s, do: blow}}, {wait: 9 s}]}"
    run = bench.enter_context(bench.simulation(tree, profile=profile))
    tick_until(run, lambda: run.simulator.setpoints == {"fan": 0.7}, limit=4)
    tick_until(run, lambda: run.robot.time > 5)
    assert run.simulator.setpoints == {"fan": left_at}


def test_a_drive_that_the_watchdog_could_not_stop_is_refused():
    class Base(trundle.SerialDevice):
        roles = ("drive",)

    with pytest.raises(TypeError, match="stop_message"):

        @trundle.driver
        class BaseDriver(trundle.SerialDriver[Base]):
            def connect(self):
                yield


@pytest.mark.slow
def test_a_recording_opens_without_its_plugin_and_a_replay_asks_for_it(tmp_path):
    with plugins_loaded([PORTER]):
        trundle.start("carry-tray", settings={"x": "1 m"}).finish(tmp_path)
    assert len(read_log(tmp_path).stamps) > 20
    with Recording(tmp_path) as recording:
        assert "give it again" in refusal(replay, recording)


def test_a_plugins_backend_is_stopped_when_the_loop_stalls(bench):
    moving, stopped = threading.Event(), threading.Event()

    @trundle.backend
    class Wheels(trundle.Backend):
        ticks = 0

        def read(self):
            self.ticks += 1
            battery = trundle.BatteryReading(1.0, False)
            return trundle.Readings(self.ticks / 20, (0.0, 0.0), battery=battery)

        def write(self, command):
            if any(command.velocity):
                moving.set()
            elif moving.is_set():
                stopped.set()

    @trundle.action
    class Stall(trundle.Action):
        def step(self):
            if not moving.is_set():
                return self.drive(0.1)
            return self.succeed() if stopped.wait(30) else self.fail("the wheels ran on")

    robot = bench.write("robot.yaml", BARE.partition("sensors:")[0] + "sensors: []")
    mission = bench.write("m.yaml", "mission: m\ntree: stall")
    report = trundle.start(mission, robot=robot, backend="wheels").finish()
    assert report["status"] == "success", report["reason"]
