import json
import signal
import subprocess
from importlib.metadata import version

import cv2
import numpy as np
import pytest

from tests.support import TRUNDLE
from trundle.core.formats.ros_map import FREE, load_ros_map, save_ros_map
from trundle.sim.drawing import plan_of
from trundle.storage.pictures.page import CLEANING, DOCK, ROOM_TINTS, WALL

OUTPUTS = [
    "experience.npz",
    "map.pgm",
    "map.yaml",
    "report.json",
    "run.mcap",
    "run.png",
    "truth.csv",
]


@pytest.mark.slow
def test_a_run_leaves_its_files_and_a_summary(trundle, tmp_path):
    result = trundle("run clean-home --world room.yaml --out o")
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith("clean-home: success")
    assert "battery" in result.stderr
    assert sorted(path.name for path in (tmp_path / "o").glob("[!.]*")) == OUTPUTS
    report = json.loads((tmp_path / "o/report.json").read_text())
    assert (report["format"], report["status"], report["truth"]["docked"]) == (1, "success", True)
    assert report["ticks"] == round(report["seconds"] * 20)
    assert 0 < report["tick_ms"]["p50"] <= report["tick_ms"]["p99"] <= report["tick_ms"]["max"]
    track = np.genfromtxt(tmp_path / "o/truth.csv", delimiter=",", names=True)
    assert track.dtype.names == ("t", "x", "y", "theta", "cleaning", "battery")
    driven = np.hypot(np.diff(track["x"]), np.diff(track["y"])).sum()
    assert driven == pytest.approx(report["truth"]["distance_m"], rel=0.01)
    saved = load_ros_map(tmp_path / "o/map.yaml")
    assert (saved.cells == FREE).sum() * saved.resolution**2 == pytest.approx(2.9 * 2.3, rel=0.04)
    picture = cv2.imread(str(tmp_path / "o/run.png"))[:, :-230].astype(int)
    for colour in (CLEANING, DOCK, ROOM_TINTS[0], WALL):
        assert (np.abs(picture - colour).max(axis=2) < 25).sum() > 200


@pytest.mark.slow
def test_the_same_seed_gives_the_same_bytes_and_another_does_not(trundle, tmp_path):
    tracks = []
    for seed in (4, 4, 5):
        assert trundle(f"run go-to --world room.yaml --seed {seed}").returncode == 0
        tracks.append((tmp_path / "out/truth.csv").read_bytes())
    assert tracks[0] == tracks[1] != tracks[2]


@pytest.mark.slow
def test_a_failed_mission_exits_with_1(trundle):
    result = trundle("run go-to --world room.yaml --set x=-9")
    assert result.returncode == 1
    assert "there is no way" in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run clean-hom", "Did you mean 'clean-home'?"),
        ("run gone.yaml", "gone.yaml: cannot be read"),
        ("run go-to --world flta", "Did you mean 'flat'?"),
        ("run room.yaml", "this is a world, not a mission; give it to --world"),
        ("run go-to --set x", "expected KEY=VALUE"),
        ("run go-to --battery 30", "--battery: '30' is not between"),
        ("run go-to --out room.yaml", "room.yaml: cannot be a folder"),
        ("run go-to --speed fast", "expected a number from 0.01 up"),
        ("run go-to --paused", "it goes with --view"),
        ("serve --host 0.0.0.0", "give --token"),
        ("view nowhere", "nowhere: cannot be read"),
        ("replay room.yaml", "is not an MCAP file"),
        ("show go-to --out tree.png", "must end in .dot or .svg"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(trundle, line, message):
    result = trundle(line)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.slow
def test_ctrl_c_stops_the_robot_and_still_writes_the_files(tmp_path):
    command = [*TRUNDLE, "run", "clean-home"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "battery" in line and "waiting" not in line)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 1
    assert sorted(path.name for path in (tmp_path / "out").glob("[!.]*")) == OUTPUTS
    assert json.loads((tmp_path / "out/report.json").read_text())["status"] == "cancelled"
    last = np.loadtxt(tmp_path / "out/truth.csv", delimiter=",", skiprows=1)[-2:]
    assert last[1, 1:3] == pytest.approx(last[0, 1:3], abs=1e-4)


@pytest.mark.slow
def test_show_prints_the_tree_and_writes_a_drawing(trundle, tmp_path):
    result = trundle("show go-to --set x=2m --out tree.svg")
    assert "└─ go_to (x: 2m, y: 0 m)" in result.stdout
    assert (tmp_path / "tree.svg").read_text().startswith("<svg")


@pytest.mark.slow
def test_tree_shows_the_nodes_and_the_blackboard_in_the_terminal(trundle):
    result = trundle("run go-to --world room.yaml --tree --speed max")
    assert result.returncode == 0, result.stderr
    assert all(word in result.stderr for word in ("priority", "Blackboard Data", "velocity"))


@pytest.mark.slow
@pytest.mark.parametrize("line", ["run circle --world", "serve --map"])
def test_a_run_does_not_write_over_the_map_that_it_was_given(trundle, bench, tmp_path, line):
    (tmp_path / "out").mkdir()
    save_ros_map(plan_of(bench.world(), 0.17), tmp_path / "out/map.yaml")
    refused = trundle(f"{line} ./out/map.yaml")
    assert refused.returncode == 2 and "give --out another folder" in refused.stderr


def test_the_version_is_told(trundle):
    assert trundle("--version").stdout == f"trundle {version('trundle')}\n"
