"""Recordings of robots that run for weeks: idle stretches, and the cap."""

import json
from dataclasses import replace

import pytest

from tests.storage.recording.runs import read_as_ros
from tests.support import ROOM, TWO_ROOMS, finish, refusal, tick_until
from trundle.hardware.profile import load_profile
from trundle.sim.faults import FaultyPart
from trundle.sim.walkers import Walker
from trundle.storage.recording import writer
from trundle.storage.recording.parts import parse_cap
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay
from trundle.storage.recording.topics import HISTORY, MISSION, STATE

pytestmark = pytest.mark.slow

OFF_THE_DOCK = ROOM + "start: {at: [1.5, 1.2], facing: 0}"


def recorded(bench, run):
    run.log_to(bench.folder)
    return bench.enter_context(run)


def size(bench):
    return sum(path.stat().st_size for path in bench.folder.glob("run*.mcap"))


@pytest.mark.parametrize(
    ("robot", "world", "battery"),
    [("vacuum", ROOM, 0.5), ("vacuum", OFF_THE_DOCK, 1.0), ("rover", OFF_THE_DOCK, 1.0)],
    ids=["charging", "off the dock", "another robot"],
)
def test_an_idle_day_takes_under_20_mb(bench, monkeypatch, robot, world, battery):
    monkeypatch.setattr(writer, "CHUNK_BYTES", 0)  # as in real time, when each save has one tick
    sizes = []
    for minutes in (1, 6):
        tree = f"{{wait: {minutes} min}}"
        finish(recorded(bench, bench.simulation(tree, world, 0, battery, load_profile(robot))))
        sizes.append(size(bench))
    assert (sizes[1] - sizes[0]) / 5 * 24 * 60 < 16e6


def test_a_run_replays_through_an_idle_stretch(bench):
    tree = "{sequence: [{wait: 100 s}, undock, {go_to: {x: -1, y: 0.5}}, {wait: 50 s}]}"
    run = recorded(bench, bench.simulation(tree, battery=0.5))
    assert finish(run).outcome.status == "success"
    assert len(run.tick_seconds) < 0.6 * run.tick_count
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (run.tick_count, ())
        assert recording.span[1] == run.robot.time


def test_a_run_that_is_closed_while_idle_keeps_every_tick(bench):
    run = recorded(bench, bench.simulation("{wait: 1 h}"))
    tick_until(run, lambda: run.robot.time > 45)
    run.close("enough")
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (run.tick_count, ())


def test_a_replay_finds_a_difference_that_falls_in_an_idle_stretch(bench):
    bench.write("m.yaml", "mission: m\nparameters: {t: 60 s}\ntree: {wait: $t}")
    finish(recorded(bench, bench.simulation(str(bench.folder / "m.yaml"))))
    with Recording(bench.folder) as recording:
        verdict = replay(recording, settings={"t": "40 s"})
    assert verdict.differences and verdict.time == pytest.approx(43, abs=0.2)


def lift(run):
    run.simulator.body.lifted = True


def cut_the_power(run):
    body = run.simulator.body
    body.world = replace(body.world, dock=replace(body.world.dock, charges=False))


def drain(run):
    run.simulator.body.charge = 0.3


def blind(run):
    simulator = run.simulator
    simulator.faults.append(FaultyPart("lidar", "silent", simulator.profile, simulator.rng("f")))


@pytest.mark.parametrize("disturb", [lift, cut_the_power, drain, blind])
def test_an_idle_robot_wakes_at_once(bench, disturb):
    run = bench.enter_context(bench.simulation("{wait: 1 h}"))
    tick_until(run, lambda: run.readings.idle, limit=40)
    disturb(run)
    tick_until(run, lambda: not run.readings.idle, limit=run.robot.time + 0.5)


def test_an_idle_robot_sees_a_door_open(bench):
    world = TWO_ROOMS.replace("0.7}", "0.7, open: false}") + "start: {at: [1.2, 1.1], facing: 0}"
    run = bench.simulation("{sequence: [{wait: 60 s}, {go_to: {x: 2, y: 0}}]}", world)
    tick_until(run, lambda: run.robot.time > 45 and run.readings.idle, limit=46)
    run.simulator.body.world = run.simulator.body.world.removing(run.simulator.body.world.doors)
    assert finish(run).outcome.status == "success"


def test_a_mission_that_watches_a_sensor_never_idles(bench):
    tree = "{priority: [{light_above: 99%}, {wait: 40 s}]}"
    run = bench.simulation(tree, "test-floor", profile=load_profile("txt1"))
    finish(run)
    assert len(run.tick_seconds) == run.tick_count


def rotated(bench, monkeypatch, cap):
    monkeypatch.setattr(writer, "_SAVING_PERIOD", 0.01)
    run = bench.simulation(
        "{sequence: [undock, {arc: {radius: 30 cm, angle: 3600 deg}}]}", OFF_THE_DOCK
    )
    run.recording_cap = cap
    finish(recorded(bench, run))
    return run


def test_the_parts_of_a_recording_are_read_as_one(bench, monkeypatch):
    run = rotated(bench, monkeypatch, cap=4e6)
    assert len(list(bench.folder.glob("run*.mcap"))) > 1
    with Recording(bench.folder) as recording:
        assert replay(recording)[::2] == (run.tick_count, ())
        assert len(list(recording.messages([MISSION]))) == 1


def test_the_oldest_parts_go_and_the_rest_still_open(bench, monkeypatch):
    run = rotated(bench, monkeypatch, cap=6e5)
    assert 3e5 < size(bench) <= 6e5
    with Recording(bench.folder) as recording:
        first, last = recording.span
        assert 20 < first < last == run.robot.time
        assert MISSION in recording.scene_at(first) and list(recording.messages([HISTORY]))
        assert json.loads(recording.scene_at(first + 5)[STATE])["blackboard"]["time"] > first
        assert "needs a run from its start" in refusal(replay, recording)
    assert all(read_as_ros(part)["/tf_static"] for part in bench.folder.glob("run*.mcap"))
    finish(recorded(bench, bench.simulation("{wait: 1 s}")))
    assert [path.name for path in bench.folder.rglob("*.mcap")] == ["run.mcap"]


def test_the_cap_is_written_with_its_unit(trundle):
    assert [parse_cap(text) for text in ("500MB", "1.5 gb", None)] == [5e8, 1.5e9, 1e9]
    refused = trundle("run circle --max-recording 500")
    assert refused.returncode == 2 and "--max-recording: expected 4 MB or more" in refused.stderr


def test_people_who_pass_by_do_not_keep_it_awake(bench):
    run = bench.simulation("{wait: 5 min}", OFF_THE_DOCK)
    run.simulator.body.walkers.append(Walker("person", [(2.1, 0.5), (2.1, 1.9)], 0.15, None))
    finish(run)
    assert len(run.tick_seconds) * run.robot.profile.dt < 60
