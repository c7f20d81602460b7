"""Reading one MCAP file by its indexes, so that a long one opens at once.

mcap's own reader cannot seek in a file that is unfinished, as a live or killed run's is.
"""

import os
import struct
import zlib
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import zstandard

from trundle.core.errors import InputError, Place
from trundle.storage.recording import records
from trundle.storage.recording.cdr import unwrapped
from trundle.storage.recording.topics import Topic

ENTRY = struct.Struct("<QQ")  # of an index: time in nanoseconds, and offset in the chunk
_LARGEST_CHUNK = 200_000_000  # bytes, once unpacked


class Index(NamedTuple):
    """Where one channel's messages lie in one chunk."""

    topic: str
    first_time: int
    file: "McapFile"
    chunk: tuple[int, int]  # its place and length in the file
    entries: bytes


class McapFile:
    """An open MCAP file, which may still be growing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._file = path.open("rb")
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}") from None
        if self._read(0, len(records.MAGIC)) not in (records.MAGIC, b""):
            self.close()
            raise self._refusal("is not an MCAP file")
        self._position = len(records.MAGIC)
        self._topics: dict[int, str] = {}
        self._unpacked = lru_cache(maxsize=32)(self._unpack)

    def close(self) -> None:
        """Close the file; nothing more can be read."""
        self._file.close()

    @property
    def is_replaced(self) -> bool:
        """Whether another file has taken its name."""
        try:
            return not os.path.samestat(self.path.stat(), os.fstat(self._file.fileno()))
        except OSError:
            return False

    def new_indexes(self) -> Iterator[Index]:
        """The indexes of the chunks that have been added since the last call."""
        size, chunk = os.fstat(self._file.fileno()).st_size, None
        while self._position + records.RECORD.size <= size:
            opcode, length = records.RECORD.unpack(self._read(self._position, records.RECORD.size))
            body = self._position + records.RECORD.size
            if opcode in (0, records.DATA_END) or body + length > size:
                break  # a power cut can leave zeros, or half a record
            self._position = body + length
            if opcode == records.CHUNK:
                chunk = body, length
            elif opcode == records.MESSAGE_INDEX and chunk:
                yield from self._index_in(self._read(body, length), chunk)

    def _index_in(self, record: bytes, chunk: tuple[int, int]) -> Iterator[Index]:
        entries = record[records.INDEX_HEAD.size :]
        if entries and not len(entries) % ENTRY.size:
            (channel,) = records.INDEX_HEAD.unpack_from(record)
            if channel not in self._topics:
                self._learn_topics(self._unpacked(chunk))
            first_time, _ = ENTRY.unpack_from(entries)
            yield Index(self._topics.get(channel, ""), first_time, self, chunk, entries)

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

    def message(self, topic: Topic, chunk: tuple[int, int], offset: int) -> bytes:
        """The payload of the message at that offset in a chunk."""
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
