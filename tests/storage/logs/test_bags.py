import math
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from tests.storage.logs.bags import BEAMS, MOUNT, STAMPS, START, Bag, body_at, worst_miss
from tests.support import SHARED, needs_shared_data, refusal
from trundle.core.geometry import Pose
from trundle.storage.logs.reading import read_log


@pytest.fixture
def read(tmp_path):
    return lambda bag, topic=None: read_log(bag.write(tmp_path / "bag"), topic)


def assert_true_to_the_room(log, within=0.005):
    assert log.stamps - START == pytest.approx(STAMPS - START, abs=1e-6)
    assert worst_miss(log) < within
    assert all(scan.angles[0] < scan.angles[-1] for scan in log.scans)


@pytest.mark.slow
@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_ros1_bags_are_read(tmp_path, compression):
    log = read_log(Bag(is_ros1=True).usual().write(tmp_path / "any.name", compression=compression))
    assert_true_to_the_room(log)
    assert log.notes == [
        "scans from /scan",
        "odometry from /odom",
        "the laser is at x 0.2 m, y 0.1 m, turned 90 degrees on base_link",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
@pytest.mark.parametrize("compression", [None, "FILE", "MESSAGE"])
def test_ros2_bags_are_read_by_any_of_their_paths(tmp_path, storage, compression):
    folder = (
        Bag().usual().write(tmp_path / "bag", storage, compression).rename(tmp_path / "take #1?")
    )
    folder.chmod(0o555)
    for path in (folder, *folder.iterdir()):
        assert_true_to_the_room(read_log(path))


def test_a_split_bag_is_joined_and_a_lost_part_is_noted(tmp_path):
    folder = Bag().usual().write(tmp_path / "bag")
    whole = next(folder.glob("*.db3"))
    for name, outside in (("bag_9.db3", ">="), ("bag_10.db3", "<")):
        (folder / name).write_bytes(whole.read_bytes())
        with closing(sqlite3.connect(folder / name)) as part, part:
            part.execute(f"DELETE FROM messages WHERE timestamp {outside} {(START + 2) * 1e9}")
            part.execute("DROP TABLE message_definitions")  # as before ROS 2 Iron
    assert "holds several bags" in refusal(read_log, folder)
    whole.unlink()
    (folder / "metadata.yaml").write_text("paths:\n- bag_9.db3\n- bag_10.db3\n- bag_11.db3")
    log = read_log(folder)
    assert_true_to_the_room(log)
    assert "missing or unreadable: bag_11.db3" in log.notes[0]


def test_a_chain_of_frames_with_slashes_gives_mount_and_odometry(read):
    plate = Pose(-0.1, 0.3, 1.0)
    bag = Bag(is_ros1=True).scans(frame="/laser").moving_link("/odom", "/base_footprint")
    bag.moving_link("map", "odom", lambda time: Pose(time - START))
    bag.moving_link("base_footprint", "/plate", lambda _: plate)
    log = read(bag.mount("plate", "laser", plate.inverse().compose(MOUNT)))
    assert_true_to_the_room(log)
    assert "odometry from tf odom -> base_footprint" in log.notes


def test_odometry_of_a_frame_beside_the_laser_is_carried_over(read):
    camera = Pose(0.3, 0, -1)
    bag = Bag().scans().mount().mount(child="camera", at=camera)
    assert_true_to_the_room(
        read(bag.odometry(child="camera", path=lambda t: body_at(t).compose(camera)))
    )


def test_an_upside_down_laser_is_mirrored(read):
    log = read(Bag().scans(mirror=-1).odometry().mount(roll=math.pi))
    assert_true_to_the_room(log)
    assert log.notes[-1].endswith("upside down")


def test_beams_listed_clockwise_are_turned_round(read):
    assert_true_to_the_room(read(Bag().scans(angle_increment=-0.03).odometry().mount()))


def test_without_tf_the_laser_is_taken_as_central(read):
    log = read(Bag().scans().odometry(path=lambda time: body_at(time).compose(MOUNT)))
    assert_true_to_the_room(log)
    assert "no mount" in log.notes[-1]


def test_truth_a_pose_in_the_map_and_a_constant_are_no_odometry(read):
    bag = Bag().scans().mount().odometry("/ground_truth/odom").moving_link("map")
    log = read(bag.odometry(path=lambda _: Pose()))
    assert (log.poses, len(log.odometry), len(log.scans)) == (None, 0, len(STAMPS))


def test_of_several_lasers_a_level_one_is_chosen_unless_another_is_named(tmp_path):
    bag = Bag().scans("/front").odometry().mount().scans("/scan", "upright")
    path = bag.mount(child="upright", roll=math.pi / 2).write(tmp_path / "bag")
    assert read_log(path).notes[0] == "scans from /front, and not from /scan"
    assert "tilted by 90 degrees" in read_log(path, "scan").notes[2]
    assert "Did you mean '/front'?" in refusal(read_log, path, "/frnt")


def test_readings_out_of_range_are_no_return(read):
    ranges = np.array([math.nan, 0, -math.inf, 0.05, 12, 13, 0.5, 11], np.float32)
    log = read(Bag().scans(ranges=ranges))
    assert log.scans[0].ranges.tolist() == [math.inf] * 6 + [0.5, 11]
    assert log.max_range == 12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scan_clock", "odometry_clock"),
    [
        (lambda _: 0, None),
        (lambda time: 0 if time == STAMPS[5] else time, lambda _: 0),
        (None, lambda time: time - 3600),
    ],
)
def test_unset_stamps_and_a_wrong_clock_are_mended(read, scan_clock, odometry_clock):
    log = read(Bag().scans(clock=scan_clock).odometry(clock=odometry_clock).mount())
    assert_true_to_the_room(log)
    assert len(log.notes) == 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("beam_times", "time_increment", "odometry_lag", "finding"),
    [
        (np.arange(BEAMS) * 0.1 / BEAMS, 0.1 / BEAMS, 0, "the laser is at"),
        (np.linspace(0, -0.1, BEAMS), 0.1 / BEAMS, 0, "swept clockwise in 0.10 s, and -0.10 s"),
        (np.linspace(0, 0.1, BEAMS), 0, 0, "swept counter-clockwise"),
        (0, 0, 0.15, "all at once, and +0.15 s"),
    ],
    ids=["as stated", "as an RPLIDAR has it", "unstated", "late odometry"],
)
def test_beam_times_are_checked_by_odometry(
    read, beam_times, time_increment, odometry_lag, finding
):
    bag = Bag().scans(beam_times=beam_times, time_increment=time_increment).mount()
    log = read(bag.odometry(clock=lambda time: time + odometry_lag))
    assert_true_to_the_room(log, within=0.01)
    assert finding in log.notes[-1]


def test_damaged_messages_are_counted(tmp_path):
    bag = Bag().scans().mount()
    bag.odometry(path=lambda time: Pose(math.nan) if time == START else body_at(time))
    (file,) = bag.write(tmp_path / "bag").glob("*.db3")
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(
            "UPDATE messages SET data = substr(data, 1, 90) "
            "WHERE id = (SELECT max(id) FROM messages WHERE topic_id = 1)"
        )
    log = read_log(file)
    assert len(log.scans) == len(STAMPS) - 1
    assert log.notes[:2] == [f"skipped 1 damaged message on {t}" for t in ("/odom", "/scan")]


@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
def test_a_bag_cut_short_gives_what_it_has_or_is_refused(tmp_path, storage):
    folder = Bag().usual().write(tmp_path / "bag", storage)
    (file,) = folder.glob("bag*")
    file.write_bytes(file.read_bytes()[:-5000] if storage == "SQLITE3" else file.read_bytes()[:-99])
    log = read_log(folder)
    assert worst_miss(log) < 0.005
    assert "the messages before that are used" in log.notes[0]
    file.write_bytes(file.read_bytes()[:200])
    assert "is cut short or damaged" in refusal(read_log, folder)


def test_a_bag_without_scans_is_refused(read):
    assert "has no sensor_msgs/LaserScan messages" in refusal(read, Bag().odometry())


@needs_shared_data
def test_a_real_rplidar_is_found_to_sweep_backward_up_to_its_stamp():
    log = read_log(SHARED / "logs/macfirst_floor_take_2")
    assert len(log.scans) == 357
    assert "turned 90 degrees" in log.notes[2]
    assert log.scans[9].times[[0, -1]] - log.stamps[9] == pytest.approx([0, -0.13], abs=0.01)
