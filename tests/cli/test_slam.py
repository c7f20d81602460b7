import gzip
import json

import numpy as np
import pytest

from tests.scanning import AHEAD, RING, by_bad_odometry, ranges_from, round_the_ring
from tests.support import SHARED, needs_shared_data
from trundle.core.formats.ros_map import FREE, load_ros_map
from trundle.core.geometry import Pose

pytestmark = pytest.mark.slow


def trajectory(bench):
    rows = np.loadtxt(bench.folder / "out/trajectory.tum")
    return rows[:, 0], np.column_stack([rows[:, 1:3], 2 * np.arctan2(rows[:, 6], rows[:, 7])])


@pytest.fixture
def log(bench):
    world, poses, lines = bench.world(RING), round_the_ring(step=0.7), []
    for index, (pose, told) in enumerate(zip(poses, by_bad_odometry(poses), strict=True)):
        ranges = np.minimum(ranges_from(world, pose, AHEAD), 81.91)
        numbers = " ".join(f"{number:.3f}" for number in (*ranges, *told, *told))
        lines.append(f"FLASER 181 {numbers} {1000 + index}.25 host {index}\n")
    (bench.folder / "ring.gz").write_bytes(gzip.compress("".join(lines).encode()))
    x, y, turn = poses[0].inverse().compose(poses[-1])
    bench.write("ring.relations", f"1000.25 {999 + len(poses)}.25 {x} {y} 0 0 0 {turn}\n")
    return poses


def test_a_log_gives_a_map_a_trajectory_and_a_score(trundle, bench, log):
    result = trundle("slam ring.gz --relations ring.relations")
    assert "Mean error over 1 relation:" in result.stdout, result.stderr
    report = json.loads((bench.folder / "out/slam.json").read_text())
    assert report["relations"]["translation_m"] < 0.05
    stamps, poses = trajectory(bench)
    assert stamps.tolist() == [1000.25 + index for index in range(len(log))]
    assert log[0].transform(poses[:, :2]) == pytest.approx(np.array(log)[:, :2], abs=0.06)
    ros_map = load_ros_map(bench.folder / "out/map.yaml")
    assert np.count_nonzero(ros_map.cells == FREE) * 0.05**2 == pytest.approx(70, rel=0.06)
    assert (bench.folder / "out/map.png").stat().st_size > 1000


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("slam nothing.clf", "nothing.clf: cannot be read"),
        ("slam ring.gz --resolution 5kg", "--resolution"),
        ("slam ring.gz --relations room.yaml", "room.yaml:1"),
    ],
)
def test_bad_input_is_told_and_nothing_is_written(trundle, bench, log, line, cause):
    result = trundle(line)
    assert (result.returncode, "Traceback" in result.stderr) == (2, False)
    assert cause in result.stderr
    assert not (bench.folder / "out").exists()


def test_a_run_of_our_own_is_mapped_again(trundle, bench):
    assert trundle("run go-to --world room.yaml --out run").returncode == 0
    assert trundle("slam run").returncode == 0
    stamps, poses = trajectory(bench)
    truth = np.loadtxt(bench.folder / "run/truth.csv", delimiter=",", skiprows=1)
    true = np.column_stack([np.interp(stamps, truth[:, 0], truth[:, part]) for part in (1, 2)])
    assert Pose(*truth[0, 1:4]).transform(poses[:, :2]) == pytest.approx(true, abs=0.025)


@needs_shared_data
def test_csail_is_as_good_as_the_published_result(trundle, bench):
    trundle(f"slam {SHARED}/logs/mit-csail.clf --relations {SHARED}/logs/mit-csail.relations")
    score = json.loads((bench.folder / "out/slam.json").read_text())["relations"]
    assert score["matched"] == 1172
    assert score["translation_m"] <= 0.032
    assert score["rotation_deg"] <= 0.37
