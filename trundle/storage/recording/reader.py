"""Reading run.mcap by its indexes, so that a long one opens at once and any moment is at hand.

mcap's own reader cannot seek in a file that is unfinished, as a live or killed run's is.
"""

import os
import struct
import zlib
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import zstandard
from pydantic_core import from_json

from trundle.core.errors import InputError, Place, other_format
from trundle.storage.recording import records
from trundle.storage.recording.cdr import nanoseconds, unwrapped
from trundle.storage.recording.topics import FORMAT, INPUTS, RUN, SCENE, Topic

FILE_NAME = "run.mcap"
_LARGEST_CHUNK = 200_000_000  # bytes, once unpacked
_ENTRY = struct.Struct("<QQ")  # of an index: time in nanoseconds, and offset in the chunk


class _Index(NamedTuple):
    """Where one channel's messages lie in one chunk."""

    first_time: int
    chunk: tuple[int, int]  # its place and length in the file
    entries: bytes


class Recording:
    """An open run.mcap, which may still be growing. Use it in a `with` block.

    `source` is the file, or the folder of a run.
    """

    def __init__(self, source: Path) -> None:
        self.path = source / FILE_NAME if source.is_dir() else source
        try:
            self._file = self.path.open("rb")
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}") from None
        self._position = len(records.MAGIC)
        self._topics: dict[int, str] = {}
        self._indexes: dict[str, list[_Index]] = defaultdict(list)
        self._unpacked = lru_cache(maxsize=32)(self._unpack)
        try:
            self._open()
        except InputError:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file; nothing more can be read."""
        self._file.close()

    @property
    def span(self) -> tuple[float, float]:
        """The times of the first and the last tick, in seconds."""
        indexes = self._indexes[INPUTS.name]
        last_time, _ = _ENTRY.unpack(indexes[-1].entries[-_ENTRY.size :])
        return indexes[0].first_time / 1e9, last_time / 1e9

    def scene_at(self, time: float) -> dict[Topic, bytes]:
        """The newest message of each topic at `time` seconds, or at the first tick if later."""
        scene, until = {}, nanoseconds(max(time, self.span[0]))
        for topic in SCENE:
            indexes = self._indexes[topic.name]
            if found := bisect_right(indexes, until, key=lambda index: index.first_time):
                index = indexes[found - 1]
                entries = np.frombuffer(index.entries, "<u8").reshape(-1, 2)
                offset = int(entries[entries[:, 0] <= until][-1, 1])
                scene[topic] = self._message(topic, index.chunk, offset)
        return scene

    def messages(self, topics: Iterable[Topic]) -> Iterator[tuple[Topic, bytes]]:
        """The payloads of all messages on these topics, in the order in which they were written."""
        chunks = defaultdict(list)
        for topic in topics:
            for index in self._indexes[topic.name]:
                chunks[index.chunk].append((topic, index.entries))
        for chunk, indexes in sorted(chunks.items()):
            places = [(at, topic) for topic, raw in indexes for _, at in _ENTRY.iter_unpack(raw)]
            for offset, topic in sorted(places):
                yield topic, self._message(topic, chunk, offset)

    def catch_up(self) -> None:
        """Take in what has been added to the file."""
        size, position, chunk = os.fstat(self._file.fileno()).st_size, self._position, None
        while position + records.RECORD.size <= size:
            opcode, length = records.RECORD.unpack(self._read(position, records.RECORD.size))
            body = position + records.RECORD.size
            if opcode in (0, records.DATA_END) or body + length > size:
                break  # a power cut can leave zeros, or half a record
            if opcode == records.CHUNK:
                chunk = body, length
            elif opcode == records.MESSAGE_INDEX and chunk:
                self._add_index(chunk, self._read(body, length))
            position = body + length
        self._position = position

    def _open(self) -> None:
        if self._read(0, len(records.MAGIC)) not in (records.MAGIC, b""):
            raise self._refusal("is not an MCAP file")
        self.catch_up()
        if not (self._indexes[RUN.name] and self._indexes[INPUTS.name]):
            raise self._refusal("holds no tick of a Trundle run")
        if (version := from_json(next(self.messages([RUN]))[1])["format"]) != FORMAT:
            raise self._refusal(other_format(version, FORMAT))

    def _add_index(self, chunk: tuple[int, int], record: bytes) -> None:
        entries = record[records.INDEX_HEAD.size :]
        if not entries or len(entries) % _ENTRY.size:
            return
        (channel,) = records.INDEX_HEAD.unpack_from(record)
        if channel not in self._topics:
            self._learn_topics(self._unpacked(chunk))
        first_time, _ = _ENTRY.unpack_from(entries)
        self._indexes[self._topics.get(channel, "")].append(_Index(first_time, chunk, entries))

    def _learn_topics(self, content: bytes) -> None:
        position = 0
        while position < len(content):
            opcode, length = records.RECORD.unpack_from(content, position)
            body = position + records.RECORD.size
            if opcode == records.CHANNEL:
                channel, letters = records.CHANNEL_HEAD.unpack_from(content, body)
                start = body + records.CHANNEL_HEAD.size
                self._topics[channel] = content[start : start + letters].decode(errors="replace")
            position = body + length

    def _message(self, topic: Topic, chunk: tuple[int, int], offset: int) -> bytes:
        content, body = self._unpacked(chunk), offset + records.RECORD.size
        if body > len(content) or content[offset] != records.MESSAGE:
            raise self._refusal(f"is damaged near byte {sum(chunk):,}")
        end = body + records.RECORD.unpack_from(content, offset)[1]
        return unwrapped(topic.type, content[body + records.MESSAGE_HEAD_BYTES : end])

    def _unpack(self, chunk: tuple[int, int]) -> bytes:
        record = self._read(*chunk)
        try:
            size, checksum, letters = records.CHUNK_HEAD.unpack_from(record)
            compression, packed = record[records.CHUNK_HEAD.size :][:letters], 8 + letters
            if compression != b"zstd":
                raise self._refusal("is not compressed with zstd, as Trundle's recordings are")
            stream = zstandard.ZstdDecompressor().stream_reader(
                record[records.CHUNK_HEAD.size + packed :]
            )
            content = stream.read(min(size, _LARGEST_CHUNK))
            if checksum in (0, zlib.crc32(content)):
                return content
        except (struct.error, zstandard.ZstdError):
            pass
        raise self._refusal(f"is damaged near byte {chunk[0]:,}")

    def _read(self, position: int, length: int) -> bytes:
        return os.pread(self._file.fileno(), length, position)

    def _refusal(self, cause: str) -> InputError:
        return InputError.at(Place(str(self.path)), cause)
