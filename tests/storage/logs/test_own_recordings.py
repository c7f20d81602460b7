import numpy as np
import pytest
from rosbags.rosbag2 import Reader

from tests.storage.logs.bags import ROS2
from tests.support import SONAR_CART, finish, refusal
from trundle.hardware.profile import load_profile
from trundle.storage.logs.reading import read_log

_TOUR = "{sequence: [undock, {turn: {angle: 90 deg}}, {move: {distance: 0.5}}]}"


@pytest.fixture
def odometry(bench, monkeypatch):
    """Records a short run, and gives the dead reckoning of each of its ticks."""
    monkeypatch.setattr("trundle.storage.recording.writer.CHUNK_BYTES", 20_000)
    simulation, rows = bench.simulation(_TOUR), []
    simulation.log_to(bench.folder)
    finish(simulation, lambda run: rows.append((run.robot.time, *run.robot.pose_filter.odometry)))
    return np.array(rows)


def test_a_run_gives_its_scans_stamps_and_dead_reckoning(bench, odometry):
    log = read_log(bench.folder)
    with Reader(bench.folder / "run.mcap") as bag:
        scans = bag.messages([each for each in bag.connections if each.topic == "/scan"])
        stamps = [ROS2.deserialize_cdr(raw, each.msgtype).header.stamp for each, _, raw in scans]
    assert log.stamps == pytest.approx([s.sec + s.nanosec / 1e9 for s in stamps], abs=1e-9)
    # Not exactly: in the run, scan matches taught the filter how much the wheels slip.
    assert log.odometry[: len(odometry), :3] == pytest.approx(odometry[:, :3], abs=0.015)
    assert np.ptp(log.poses, axis=0).min() > 0.2


def test_an_unfinished_run_gives_its_beginning(bench, odometry):
    path = bench.folder / "run.mcap"
    whole = read_log(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    part = read_log(path)
    assert 0 < len(part.scans) < len(whole.scans)
    assert part.poses == pytest.approx(whole.poses[: len(part.poses)])


def test_a_run_without_a_lidar_is_refused(bench):
    simulation = bench.simulation("{wait: 1 s}", profile=load_profile(SONAR_CART))
    simulation.log_to(bench.folder)
    finish(simulation)
    assert "has no lidar" in refusal(read_log, bench.folder)
