"""The files in which ROS keeps messages. Each is read from its start, for as far as it is sound."""

import sqlite3
from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import BinaryIO, NamedTuple

import zstandard
from mcap.records import Channel, McapRecord, Message, Schema
from mcap.stream_reader import StreamReader

from trundle.core.errors import InputError, Place
from trundle.storage.logs import ros1
from trundle.storage.logs.lines import first_bytes, most_unpacked
from trundle.storage.recording.records import MAGIC as MCAP_MARK

_ZSTD_MARK = b"\x28\xb5\x2f\xfd"
_LARGEST_RECORD = 500_000_000  # bytes
_LARGEST_MESSAGE = 10_000_000  # bytes, once unpacked


class Stored(NamedTuple):
    """One message of a bag, still serialised. `received` is when it was recorded, in seconds."""

    topic: str
    type: str  # as in sensor_msgs/msg/LaserScan
    received: float
    content: bytes
    is_ros1: bool


Storage = Callable[[Path, Collection[str]], Iterator[Stored]]


def storage_of(path: Path) -> Storage | None:
    """The reader for a bag file's format, chosen by its first bytes; None if it is no bag."""
    start = first_bytes(path)
    return next((read for mark, read in _STORAGES.items() if start.startswith(mark)), None)


def mcap_records(file: BinaryIO) -> Iterator[McapRecord]:
    """The records of an MCAP file from its start, with their checksums verified."""
    return StreamReader(file, validate_crcs=True, record_size_limit=_LARGEST_RECORD).records


def _from_ros1(path: Path, types: Collection[str]) -> Iterator[Stored]:
    for connection, time, content in ros1.ros1_messages(path):
        if (kind := _as_in_ros2(connection.type)) in types:
            yield Stored(connection.topic, kind, time, content, True)


def _as_in_ros2(kind: str) -> str:
    return kind.replace("/msg/", "/").replace("/", "/msg/")


def _from_sqlite(path: Path, types: Collection[str]) -> Iterator[Stored]:
    # A recorder that was killed leaves its last messages in a journal. Without one, nothing
    # need be written, so a read-only folder will do.
    journal = path.with_name(f"{path.name}-wal")
    access = "mode=ro" if journal.exists() and journal.stat().st_size else "immutable=1"
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{access}", uri=True)) as database:
        database.execute("PRAGMA writable_schema = ON")  # or a file cut short is refused whole
        rows = database.execute("SELECT id, name, type FROM topics")
        wanted = {number: (name, kind) for number, name, kind in rows if kind in types}
        marks = ", ".join("?" * len(wanted))
        query = f"SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({marks})"
        for number, time, content in database.execute(query, list(wanted)):
            yield Stored(*wanted[number], time / 1e9, _unpacked(content), False)


def _from_mcap(path: Path, types: Collection[str]) -> Iterator[Stored]:
    kinds: dict[int, str] = {}
    wanted: dict[int, Channel] = {}
    with path.open("rb") as file:
        for record in mcap_records(file):
            if isinstance(record, Schema):
                kinds[record.id] = _as_in_ros2(record.name)
            elif isinstance(record, Channel) and kinds.get(record.schema_id) in types:
                wanted[record.id] = record
            elif isinstance(record, Message) and (channel := wanted.get(record.channel_id)):
                is_ros1 = channel.message_encoding == "ros1"
                content = record.data if is_ros1 else _unpacked(record.data)
                kind = kinds[channel.schema_id]
                yield Stored(channel.topic, kind, record.log_time / 1e9, content, is_ros1)


def _from_zstd(path: Path, types: Collection[str]) -> Iterator[Stored]:
    limit = most_unpacked(path)
    with zstandard.open(path, "rb") as packed, NamedTemporaryFile() as plain:
        while block := packed.read(1 << 20):
            plain.write(block)
            if plain.tell() > limit:
                cause = f"unpacks to over the limit of {limit:,} bytes"
                raise InputError.at(Place(str(path)), cause)
        plain.flush()
        read = storage_of(Path(plain.name))
        if read is None or read is _from_zstd:
            raise InputError.at(Place(str(path)), "is packed with zstd, but is not a ROS bag")
        yield from read(Path(plain.name), types)


def _unpacked(content: bytes) -> bytes:
    """A message's CDR, unpacked if ROS 2 compressed it by itself. Plain CDR starts with a zero."""
    if not content.startswith(_ZSTD_MARK):
        return content
    return zstandard.ZstdDecompressor().stream_reader(content).read(_LARGEST_MESSAGE)


_STORAGES: dict[bytes, Storage] = {
    **dict.fromkeys(ros1.MARKS, _from_ros1),
    b"SQLite format 3": _from_sqlite,
    MCAP_MARK: _from_mcap,
    _ZSTD_MARK: _from_zstd,
}
