import json
import math
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from mcap.reader import make_reader
from PIL import Image

from tests.stations import wait_until
from tests.storage.recording.runs import read_as_ros, record
from tests.support import SONAR_CART, TRUNDLE, finish, refusal
from trundle.core.errors import InputError
from trundle.core.geometry import Pose
from trundle.hardware.backend import GpsFix
from trundle.hardware.profile import load_profile
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.replay import replay
from trundle.storage.recording.topics import STATE, TREE


def replayed(folder, **options):
    with Recording(folder) as recording:
        return replay(recording, **options)


def test_rosbags_reads_the_pose_the_scans_and_the_map(bench):
    run = record(bench)
    messages = read_as_ros(bench.folder / "run.mcap")
    pose, where = messages["/pose"][-1].pose, run.robot.pose_filter.pose
    heading = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
    assert (pose.position.x, pose.position.y, heading) == pytest.approx(where)
    assert len(messages["/scan"]) == pytest.approx(5.5 * run.robot.time, abs=2)
    scan, grid = messages["/scan"][0], messages["/map"][-1]
    angles = scan.angle_min + scan.angle_increment * np.arange(len(scan.ranges))
    behind = np.cos(angles) < -0.99
    assert np.median(scan.ranges[behind]) == pytest.approx(
        2.95 - run.simulator.referee.track[0, 1], abs=0.04
    )
    assert (grid.data == 0).sum() * grid.info.resolution**2 == pytest.approx(6.7, rel=0.08)
    assert min(m.twist.linear.x for m in messages["/cmd_vel"]) < -0.05
    assert max(abs(m.angular_velocity.z) for m in messages["/imu"]) > 1
    assert 0.9 < messages["/battery"][-1].percentage <= 1
    assert json.loads(messages["/trundle/mission"][0].data)["name"] == "go-to"


def test_mcap_finds_every_message_by_the_summary(bench):
    run = record(bench)
    with (bench.folder / "run.mcap").open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        count = reader.get_summary().statistics.message_count
        assert count == len(list(reader.iter_messages()))
        assert len(list(reader.iter_messages(["/trundle/inputs"]))) == run.tick_count


def test_rarer_sensors_are_recorded_and_replayed(bench):
    run = bench.simulation("{wait: 2 s}", profile=load_profile(SONAR_CART))
    read = run.backend.read

    def read_more():
        readings = read()
        readings.gps, readings.outside_pose = GpsFix(55.5, 12.25), Pose(1.0, math.nan, 0.0)
        readings.image = np.full((24, 32, 3), 99, np.uint8)
        return readings

    run.backend.read = read_more
    run.log_to(bench.folder)
    finish(run)
    messages = read_as_ros(bench.folder / "run.mcap")
    assert {m.header.frame_id for m in messages["/sonar"]} == {"sonar0", "sonar1", "sonar2"}
    assert (messages["/gps"][0].latitude, messages["/gps"][0].longitude) == (55.5, 12.25)
    assert messages["/camera/compressed"][0].data[:2].tolist() == [0xFF, 0xD8]
    assert replayed(bench.folder)[::2] == (run.tick_count, ())


def test_a_replay_needs_no_file_but_the_recording(bench):
    bench.write("away.yaml", "mission: away\ntree: {go_to: {x: -1 m, y: 0.4 m}}")
    run = record(bench, "{sequence: [undock, {use: away}]}")
    for name in ("away.yaml", "test.yaml"):
        (bench.folder / name).unlink()
    verdict = replayed(bench.folder)
    assert (verdict.ticks, verdict.differences) == (run.tick_count, ())


def test_jobs_end_in_a_replay_when_they_did_in_the_run(bench):
    run = bench.simulation("go-to")
    object.__setattr__(run.simulator.jobs, "delay", 1.35)
    run.log_to(bench.folder)
    finish(run)
    assert replayed(bench.folder)[::2] == (run.tick_count, ())


@pytest.mark.slow
def test_replay_names_the_first_tick_that_differs(trundle, bench):
    bench.write(
        "m.yaml", "mission: m\nparameters: {t: 2 s}\ntree: {sequence: [{wait: $t}, undock]}"
    )
    assert trundle("run m.yaml --world room.yaml").returncode == 0
    assert trundle("replay out").stdout.startswith("No tick differs")
    result = trundle("replay out --set t=1s")
    assert result.returncode == 1
    assert "at 4.10 s, is the first that differs" in result.stdout
    assert "wait (m.yaml:3): recorded running, replayed success" in result.stdout


@pytest.mark.slow
def test_a_killed_run_is_readable_to_its_last_second_and_outlives_a_restart(trundle, bench):
    def recorded_until():
        try:
            with Recording(bench.folder / "out") as recording:
                return recording.span[1]
        except InputError:
            return 0

    command = [*TRUNDLE, "run", "clean-home", "--world", "room.yaml"]
    with subprocess.Popen(command, cwd=bench.folder, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: recorded_until() > 10)
        process.kill()
    messages = read_as_ros(bench.folder / "out/run.mcap")
    verdict = replayed(bench.folder / "out")
    assert (verdict.ticks, verdict.differences) == (len(messages["/trundle/inputs"]), ())
    assert trundle("run go-to --world room.yaml").returncode == 0
    assert replayed(bench.folder / "out/run.unfinished.mcap").ticks == verdict.ticks


def test_what_came_before_a_hang_is_saved(bench):
    run = bench.enter_context(bench.simulation("go-to"))
    run.log_to(bench.folder)
    for _ in range(100):
        run.tick()
    wait_until(lambda: (bench.folder / "run.mcap").stat().st_size > 1000)
    with Recording(bench.folder) as recording:
        wait_until(lambda: recording.catch_up() or recording.span[1] == 5.0)
        assert json.loads(recording.scene_at(4.02)[STATE])["blackboard"]["time"] == 4.0


def test_a_cut_or_damaged_file_opens_or_is_refused_clearly(bench):
    record(bench)
    path = bench.folder / "run.mcap"
    whole, rng, refusals = path.read_bytes(), np.random.default_rng(0), set()
    for place in rng.integers(len(whole), size=30):
        for content in (whole[:place], whole[:place] + b"\xff" * 8 + whole[place + 8 :]):
            path.write_bytes(content)
            try:
                with Recording(path) as recording:
                    assert list(recording.messages([STATE]))
            except InputError as error:
                refusals.add(error.mistakes[0].cause.split(" near")[0])
    assert "is damaged" in refusals
    assert refusals <= {"is damaged", "holds no tick of a Trundle run"}


def test_a_later_format_is_refused(bench, monkeypatch):
    monkeypatch.setattr("trundle.storage.recording.recorder.FORMAT", 2)
    record(bench, "{wait: 0.1 s}")
    assert "reads format 1, not 2" in refusal(Recording, bench.folder)


def test_a_full_disk_ends_the_recording_and_not_the_run(bench, monkeypatch, caplog):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    assert record(bench).outcome.status == "success"
    assert caplog.text.count("the disk is nearly full") == 1


@pytest.mark.slow
def test_the_animation_shows_the_robot_moving(trundle, bench):
    record(bench)
    assert trundle("view . --gif run.gif").returncode == 0
    with Image.open(bench.folder / "run.gif") as gif:
        places = []
        for frame in (0, gif.n_frames - 1):
            gif.seek(frame)
            red, _, blue = np.array(gif.convert("RGB"), int).transpose(2, 0, 1)
            places.append(np.median(np.nonzero((red - blue > 150) & (blue < 55))[1]))
    assert places[1] < places[0] - 100


PLUGIN = """
import numpy, trundle

@trundle.action
class Count(trundle.Action):
    writes = ("counts",)

    def step(self):
        self.blackboard.counts = numpy.arange(3)
        return 1 / 0
"""


@pytest.mark.slow
def test_a_plugins_exception_is_recorded_at_its_node_and_replayed(trundle, bench):
    bench.write("m.yaml", "mission: m\ntree: {sequence: [{wait: 1 s}, count]}")
    bench.write("p.py", PLUGIN)
    bench.write("q.py", PLUGIN.replace("arange(3)", "ones(3)"))
    assert trundle("run m.yaml --world room.yaml --plugin p.py").returncode == 1
    with Recording(bench.folder / "out") as recording:
        tree = json.loads(recording.scene_at(1000)[TREE])
    assert (tree["statuses"], tree["feedback"]["2"][:17]) == ("rSF", "ZeroDivisionError")
    assert "--plugin" in trundle("replay out").stderr
    assert "ends in error: ZeroDivisionError" in trundle("replay out --plugin p.py").stdout
    assert "counts: recorded [0, 1, 2]" in trundle("replay out --plugin q.py").stdout
