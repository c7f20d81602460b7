"""The records of a ROS 1 bag of format 2.0, read from its start.

The index is not needed, as a killed recorder leaves none and early recorders wrote it wrongly.
The format is told at wiki.ros.org/Bags/Format/2.0.
"""

import bz2
import io
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import lz4.frame

from trundle.core.errors import InputError, Place
from trundle.storage.logs.lines import most_unpacked

MARKS = b"#ROSBAG V", b"#ROSRECORD V", b"#ROSLOG V"  # the last two are of formats before 2.0

_VERSION = b"2.0"
_MESSAGE, _INDEX_DATA, _CHUNK, _CONNECTION = b"\x02", b"\x04", b"\x05", b"\x07"  # op codes
_INDEX_ENTRY = 12  # bytes
_LARGEST_RECORD = 1_000_000_000  # bytes
_DECOMPRESSORS: dict[bytes, Callable[[], Any]] = {
    b"bz2": bz2.BZ2Decompressor,
    b"lz4": lz4.frame.LZ4FrameDecompressor,
}


class IncompleteBagError(Exception):
    """A bag that ends too soon, as the text says. The messages read so far are sound."""


class Connection(NamedTuple):
    """A topic, and the type of its messages, as in sensor_msgs/LaserScan."""

    topic: str
    type: str


class _Record(NamedTuple):
    """A record's header fields and its data, which is not whole if the file ends within it."""

    fields: dict[bytes, bytes]
    data: bytes
    is_whole: bool


def ros1_messages(path: Path) -> Iterator[tuple[Connection, float, bytes]]:
    """Each message's connection, time of recording in seconds, and serialised content."""
    connections: dict[bytes, Connection] = {}
    for fields, data, _ in _whole_records(path):
        if fields[b"op"] == _CONNECTION:
            topic = re.sub("/+", "/", fields[b"topic"].decode()).rstrip("/")
            connections[fields[b"conn"]] = Connection(topic, _fields(data)[b"type"].decode())
        elif fields[b"op"] == _MESSAGE:
            seconds, nanoseconds = struct.unpack("<II", fields[b"time"])
            yield connections[fields[b"conn"]], (seconds * 10**9 + nanoseconds) / 1e9, data


def _whole_records(path: Path) -> Iterator[_Record]:
    """The index's records, if it is there, and then those of the chunks, unpacked."""
    place, size = Place(str(path)), path.stat().st_size
    with path.open("rb") as file:
        _expect_version(file.readline(32), place)
        if (header := next(_records(file), None)) is None or not header.is_whole:
            raise IncompleteBagError("is cut short within its header")
        if header.fields.get(b"encryptor"):
            raise InputError.at(place, "is encrypted; 'rosbag decrypt' makes a copy that is not")
        index_at, start = int.from_bytes(header.fields[b"index_pos"], "little"), file.tell()
        if 0 < index_at < size:  # some writers list the connections only here
            file.seek(index_at)
            with suppress(ValueError):
                yield from (
                    r for r in _records(file) if r.is_whole and r.fields[b"op"] == _CONNECTION
                )
            file.seek(start)
        records = _records(file)
        while file.tell() != index_at and (record := next(records, None)):
            if record.fields[b"op"] == _CHUNK:
                # A chunk's length stays 0 until it is closed.
                packed = record.data or (b"" if index_at else file.read(_LARGEST_RECORD))
                plain = _unpacked(packed, record.fields[b"compression"], path)
                yield from (inner for inner in _records(io.BytesIO(plain)) if inner.is_whole)
            elif record.is_whole:
                yield record
        if not index_at:
            raise IncompleteBagError("ends with no index, as its recorder never closed it")
        if index_at > size:
            raise IncompleteBagError(f"is cut short at byte {size:,} of over {index_at:,}")
        if file.tell() != index_at:
            raise ValueError("a record runs past the last message")


def _expect_version(line: bytes, place: Place) -> None:
    if not (match := re.fullmatch(rb"#ROS[A-Z]+ V(\d+(?:\.\d+)*)\r?\n", line)):
        raise ValueError("its first line names no version")
    if match[1] != _VERSION:
        cause = f"is a ROS bag of format {match[1].decode()}, and only format 2.0 is read"
        remedy = "; ROS 1's 'rosbag fix OLD NEW' may convert it" * match[1].startswith(b"1.")
        raise InputError.at(place, cause + remedy)


def _records(file: BinaryIO) -> Iterator[_Record]:
    """The records from here on. The last is left out if the file ends within its header."""
    while len(start := file.read(4)) == 4 and any(start):  # a power cut leaves a run of zeros
        header, length = file.read(_length(start)), file.read(4)
        if len(length) < 4:
            return
        if b"op" not in (fields := _fields(header)):
            raise ValueError("a record has no op code")
        if fields[b"op"] == _INDEX_DATA:  # early recorders overstated its length
            count = _length(fields[b"count"]) * _INDEX_ENTRY
        else:
            count = _length(length)
        data = file.read(count)
        yield _Record(fields, data, len(data) == count)


def _length(written: bytes) -> int:
    if (length := int.from_bytes(written, "little")) > _LARGEST_RECORD:
        raise ValueError("a record has an impossible length")
    return length


def _fields(header: bytes) -> dict[bytes, bytes]:
    fields, at = {}, 0
    while at < len(header):
        end = at + 4 + int.from_bytes(header[at : at + 4], "little")
        name, equals, value = header[at + 4 : end].partition(b"=")
        if not equals or end > len(header):
            raise ValueError("a record's header is garbled")
        fields[name], at = value, end
    return fields


def _unpacked(packed: bytes, compression: bytes, path: Path) -> bytes:
    """A chunk's records. One that is cut short gives as much as can be unpacked."""
    if compression == b"none":
        return packed
    if compression not in _DECOMPRESSORS:
        raise ValueError("a chunk's compression is none of bz2 and lz4")
    limit = min(most_unpacked(path), _LARGEST_RECORD)
    decompressor, plain = _DECOMPRESSORS[compression](), bytearray()
    while not decompressor.eof and (block := decompressor.decompress(packed, 1 << 20)):
        packed = b""
        plain += block
        if len(plain) > limit:
            raise InputError.at(Place(str(path)), f"unpacks to over the limit of {limit:,} bytes")
    return bytes(plain)
