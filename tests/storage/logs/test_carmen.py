import gzip
import math
import os

import numpy as np
import pytest

from tests.support import refusal
from trundle.storage.logs.reading import read_log


def readings(seed, beams=181):
    return np.random.default_rng(seed).uniform(1, 7, beams).round(2)


def listed(values):
    return " ".join(map(str, values))


def flaser(step, stamp=None, ranges=None, robot=None, laser=None):
    ranges = readings(step) if ranges is None else ranges
    robot = robot or (step, 1, 0)
    poses = listed((*(laser or robot), *robot))
    return f"FLASER {len(ranges)} {listed(ranges)} {poses} {stamp or 100 + step} host 0.5"


def robotlaser(step, motion="0 0 0.5 0.3 1000000"):
    laser = "0 -2.094395 4.188790 0.023271 5.6 0.01 0"
    ending = f"{step} 1 0 {step} 1 0 {motion} {100 + step} host 0.5"
    return f"ROBOTLASER1 {laser} 181 {listed(readings(step))} 2 90 91 {ending}"


@pytest.fixture
def read(tmp_path):
    def read(*lines, pack=str.encode):
        (tmp_path / "log.bag").write_bytes(pack("\n".join(lines)))  # the name tells nothing
        return read_log(tmp_path / "log.bag")

    return read


@pytest.mark.parametrize(
    "pack",
    [
        str.encode,
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.encode("latin-1") + bytes(5000),
    ],
)
def test_a_log_is_read_however_it_was_saved(read, pack):
    others = "# Küche", "PARAM robot_use_laser on", "ODOM 0 0 0 0 0 0 99 host 0"
    log = read(flaser(0), *others, flaser(1), pack=pack)
    assert log.stamps.tolist() == [100, 101]
    assert log.poses.tolist() == [[0, 1, 0], [1, 1, 0]]
    assert log.scans[1].ranges.tolist() == readings(1).tolist()
    assert set(log.scans[1].times) == {101}
    assert (len(log.odometry), log.notes) == (0, [])


@pytest.mark.parametrize(
    ("beams", "parameters", "first", "last"),
    [
        (180, {}, -90, 89),
        (181, {}, -90, 90),
        (360, {}, -90, 89.5),
        (361, {"resolution": 1.0}, -90, 90),  # stale
        (401, {}, -50, 50),
        (100, {}, -90, 90),
        (241, {"resolution": 1.0}, -120, 120),
        (360, {"resolution": 1.0, "fov": 360}, -180, 179),
    ],
)
def test_beams_point_where_carmen_has_them(read, beams, parameters, first, last):
    header = [
        f"PARAM laser_front_laser_{name} {value} host 0" for name, value in parameters.items()
    ]
    (scan,) = read(*header, flaser(0, ranges=readings(0, beams))).scans
    assert np.degrees(scan.angles) == pytest.approx(np.linspace(first, last, beams))


@pytest.mark.parametrize(
    "codes", [[81.91], [81.83], [50.0], [51.06, 51.12], [30.0] * 20, [0, -1, math.nan, math.inf]]
)
def test_codes_for_no_return_become_infinite(read, codes):
    log = read(flaser(0, ranges=[*codes, 20.5, *readings(0)]))
    assert log.scans[0].ranges.tolist() == [math.inf] * len(codes) + [20.5, *readings(0)]
    assert 20.5 <= log.max_range <= 80


def test_a_stated_range_is_heeded(read):
    log = read("PARAM robot_front_laser_max 4 host 0", flaser(0))
    assert np.isinf(log.scans[0].ranges).tolist() == (readings(0) >= 4).tolist()


@pytest.mark.parametrize("motion", ["0 0 0.5 0.3 1000000", "0 0 0.5 0.3"])
def test_a_scan_logged_in_both_forms_is_given_once(read, motion):
    log = read(robotlaser(0, motion), flaser(0), flaser(1, stamp=101.01), robotlaser(1, motion))
    assert log.stamps.tolist() == [100, 101]
    assert np.degrees(log.scans[0].angles[[0, -1]]) == pytest.approx([-120, 120])
    assert log.max_range == 5.6


def test_jittery_stamps_leave_the_files_order_alone(read):
    stamps = [100, 102.5, 102, 102, 104]
    log = read(*(flaser(step, stamp) for step, stamp in enumerate(stamps)))
    assert log.stamps.tolist() == stamps
    assert "step back 1 time;" in log.notes[0]


def test_shuffled_lines_are_sorted(read):
    log = read(*map(flaser, [0, 2, 1, 4, 3]))
    assert log.poses[:, 0].tolist() == [0, 1, 2, 3, 4]


def test_without_odometry_the_view_tells_the_order(read):
    lines = [flaser(n, ranges=readings(0) + n / 10, robot=(0, 0, 0)) for n in (0, 2, 1, 3)]
    log = read(*lines)
    assert log.poses is None
    assert log.stamps.tolist() == [100, 101, 102, 103]


@pytest.mark.parametrize(
    ("laser_x", "ahead"),
    [(lambda x: x + 0.1, 0.1), (lambda x: x, 0.2), (lambda x: 3 * x, 0.2)],
    ids=["in the line", "only in a parameter", "a corrected log"],
)
def test_the_pose_is_the_lasers_by_raw_odometry(read, laser_x, ahead):
    lines = [flaser(x, laser=(laser_x(x), 1, 0)) for x in range(4)]
    log = read("PARAM robot_frontlaser_offset 0.2 host 0", *lines)
    assert log.poses[:, 0] == pytest.approx(np.arange(4) + ahead)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (flaser(2)[:300], "announces 181 readings"),
        (flaser(2)[:-11], "7 values follow the readings"),
        (robotlaser(2)[:-4], "'host' is not a usable number"),
        ("FLASER 99999999999 1 2", "announces 99999999999 readings"),
        ("FLASER", "cut short"),
        (flaser(2, robot=(math.nan, 0, 0)), "'nan' is not a usable number"),
        (flaser(2, ranges=[1, "1,5"]), "'1,5' is not a usable number"),
    ],
    ids=range(7),
)
def test_a_damaged_line_is_noted_among_sound_ones_and_refused_alone(read, line, cause):
    log = read(flaser(0), flaser(1), line)
    assert len(log.scans) == 2
    assert "log.bag:3: damaged" in log.notes[0]
    assert cause in log.notes[0]
    assert cause in refusal(read, line)


def test_a_gzip_stream_cut_short_gives_its_whole_lines(read):
    log = read(*map(flaser, range(50)), pack=lambda text: gzip.compress(text.encode())[:-2000])
    assert 30 < len(log.scans) < 50
    assert "cut short" in log.notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"", "is empty"),
        (lambda: b"\x89PNG\r\n" + bytes(range(256)), "no FLASER or ROBOTLASER1 line"),
        (lambda: b"1" * 2_000_000, ":1: is too long"),
        (lambda: gzip.compress(bytes(30_000_000)), "unpacks to over the limit"),
        (lambda: gzip.compress(flaser(0).encode())[:-8] + bytes(8), "gzip stream is damaged"),
        (lambda: flaser(0, ranges=[81.91] * 180).encode(), "no beam of them has a return"),
    ],
)
def test_what_is_no_log_is_refused(tmp_path, content, cause):
    (tmp_path / "log").write_bytes(content())
    assert cause in refusal(read_log, tmp_path / "log")


def test_what_is_no_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "is a pipe" in refusal(read_log, tmp_path / "pipe")
    assert "No such file" in refusal(read_log, tmp_path / "absent")
    assert "cannot be read" in refusal(read_log, tmp_path / ("long" * 100))
    assert "no ROS bag and no run.mcap" in refusal(read_log, tmp_path)
