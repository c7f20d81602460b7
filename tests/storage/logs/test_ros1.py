import re
import struct

import pytest

from tests.storage.logs.bags import STAMPS, Bag, worst_miss
from tests.support import SHARED, needs_shared_data, refusal
from trundle.storage.logs.reading import read_log


@pytest.fixture
def written(tmp_path):
    """Writes a bag, and returns its path and its bytes."""

    def write(compression=None):
        path = Bag(is_ros1=True).usual().write(tmp_path / "a.bag", compression=compression)
        return path, bytearray(path.read_bytes())

    return write


def length_of_data(content, field):
    """Where each record that has this header field says how long its data is."""
    at = content.index(b"\n") + 1
    while at < len(content):
        end = at + 4 + struct.unpack_from("<I", content, at)[0]
        if field in content[at:end]:
            yield end
        at = end + 4 + struct.unpack_from("<I", content, end)[0]


def test_index_records_that_overstate_their_length_do_no_harm(written):
    path, content = written()
    for at in list(length_of_data(content, b"op=\x04")):
        struct.pack_into("<I", content, at, struct.unpack_from("<I", content, at)[0] * 20 // 12)
    path.write_bytes(content)
    log = read_log(path)
    assert len(log.scans) == len(STAMPS) and worst_miss(log) < 0.005
    assert not any("are used" in note for note in log.notes)


@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_the_bag_of_a_killed_recorder_is_read(written, compression):
    path, content = written(compression)
    *_, last = length_of_data(content, b"op=\x05")
    del content[last + 4 + struct.unpack_from("<I", content, last)[0] :]
    struct.pack_into("<I", content, last, 0)
    struct.pack_into("<Q", content, content.index(b"index_pos=") + 10, 0)
    path.write_bytes(content)
    log = read_log(path)
    assert len(log.scans) == len(STAMPS)
    assert "its recorder never closed it" in log.notes[0]


def test_a_bag_cut_short_gives_its_whole_messages(written):
    path, content = written()
    path.write_bytes(content[:50_000])
    log = read_log(path)
    assert 0 < len(log.scans) < len(STAMPS)
    assert "is cut short at byte 50,000" in log.notes[0]
    assert not any("damaged" in note for note in log.notes)


@pytest.mark.parametrize("size", [13, 40, 3000, 4130, 4200])
def test_a_bag_cut_before_its_first_scan_says_so(written, size):
    path, content = written()
    path.write_bytes(content[:size])
    assert re.search("a.bag: is cut short (at byte|within its header)", refusal(read_log, path))


def test_a_garbled_bag_is_called_damaged(written):
    path, content = written()
    path.write_bytes(content.replace(b"compression=", b"compression#"))
    assert "damaged (a record's header is garbled)" in refusal(read_log, path)


@pytest.mark.parametrize(
    "line", ["#ROSLOG V1.1", "#ROSRECORD V1.2", "#ROSBAG V1.3", "#ROSBAG V2.1", "#ROSBAG V3.0"]
)
def test_another_format_is_named(tmp_path, line):
    (path := tmp_path / "old.bag").write_bytes(line.encode() + b"\n" + bytes(range(256)))
    assert f"is a ROS bag of format {line[-3:]}," in refusal(read_log, path)


@needs_shared_data
def test_a_real_bag_of_2010_is_read_whole():
    assert len(read_log(SHARED / "logs/early-ros1.bag").scans) == 360
