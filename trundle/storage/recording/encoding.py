"""Encoding messages as the records of an MCAP file.

mcap's own writer takes a tenth of a tick's time to add a tick's messages, so they are packed here,
and only the rarer records are left to it.
"""

import struct
import zlib
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import zstandard
from mcap import records as mcap
from mcap.data_stream import RecordBuilder

from trundle.storage.recording import records
from trundle.storage.recording.cdr import wrapped
from trundle.storage.recording.definitions import definition_of
from trundle.storage.recording.topics import Topic

_MESSAGE = struct.Struct("<BQHIQQ")  # opcode, length, channel, sequence, and two times
_INDEX = struct.Struct("<BQHI")  # opcode, length, channel, length of the entries


class Channels(dict[Topic, int]):
    """The channel number of each topic, given at its first use. Its schema has the same number."""

    def declaration(self, topic: Topic) -> bytes:
        """Number a topic if it is new, and return its schema and channel records."""
        number = self.setdefault(topic, len(self) + 1)
        return _bytes_of(_schema(topic, number), _channel(topic, number))


class Batch:
    """The messages of one chunk, in the order of their times."""

    def __init__(self, channels: Channels) -> None:
        self.content, self._channels = bytearray(), channels
        self.entries: dict[int, array[int]] = defaultdict(lambda: array("Q"))  # time, offset, ...

    def add(self, time: int, messages: Iterable[tuple[Topic, bytes]]) -> None:
        """Append messages at a time in nanoseconds, declaring each topic that is new."""
        content, channels = self.content, self._channels
        for topic, payload in messages:
            if topic not in channels:
                content += channels.declaration(topic)
            channel, data = channels[topic], wrapped(topic.type, payload)
            self.entries[channel].extend((time, len(content)))
            length = records.MESSAGE_HEAD_BYTES + len(data)
            content += _MESSAGE.pack(records.MESSAGE, length, channel, 0, time, time)
            content += data


class Encoder:
    """The maker of an MCAP file's bytes: its `start`, a `chunk` for each batch, then its `end`."""

    def __init__(self) -> None:
        self.channels = Channels()
        self.start = records.MAGIC + _bytes_of(mcap.Header(profile="ros2", library="trundle"))
        self._chunk_indexes: list[bytes] = []
        self._counts = Counter[int]()
        self._span: tuple[int, int] | None = None
        self._compressor = zstandard.ZstdCompressor()

    def chunk(self, batch: Batch, position: int) -> bytes:
        """A chunk and its indexes, to lie at that position in the file."""
        first = min(entries[0] for entries in batch.entries.values())
        last = max(entries[-2] for entries in batch.entries.values())
        packed = self._compressor.compress(batch.content)
        about: dict[str, Any] = {
            "compression": "zstd",
            "message_start_time": first,
            "message_end_time": last,
            "uncompressed_size": len(batch.content),
        }
        chunk = _bytes_of(
            mcap.Chunk(data=packed, uncompressed_crc=zlib.crc32(batch.content), **about)
        )
        indexes, places = bytearray(), {}
        for channel, entries in batch.entries.items():
            places[channel], raw = position + len(chunk) + len(indexes), entries.tobytes()
            length = records.INDEX_HEAD.size + len(raw)
            indexes += _INDEX.pack(records.MESSAGE_INDEX, length, channel, len(raw)) + raw
            self._counts[channel] += len(entries) // 2
        index = mcap.ChunkIndex(
            chunk_start_offset=position,
            chunk_length=len(chunk),
            compressed_size=len(packed),
            message_index_offsets=places,
            message_index_length=len(indexes),
            **about,
        )
        self._chunk_indexes.append(_bytes_of(index))
        self._span = self._span[0] if self._span else first, last
        return chunk + indexes

    def end(self, position: int) -> bytes:
        """The end of the file, to lie at that position, with the summary by which readers seek."""
        channels, (first, last) = self.channels, self._span or (0, 0)
        statistics = mcap.Statistics(
            attachment_count=0,
            metadata_count=0,
            schema_count=len(channels),
            channel_count=len(channels),
            chunk_count=len(self._chunk_indexes),
            message_count=self._counts.total(),
            channel_message_counts=dict(self._counts),
            message_start_time=first,
            message_end_time=last,
        )
        data_end = _bytes_of(mcap.DataEnd(0))
        lists = (make(*entry) for make in (_schema, _channel) for entry in channels.items())
        footer = _bytes_of(mcap.Footer(position + len(data_end), 0, 0))
        summary = _bytes_of(*lists, statistics) + b"".join(self._chunk_indexes)
        return data_end + summary + footer + records.MAGIC


def _schema(topic: Topic, number: int) -> mcap.McapRecord:
    text = definition_of(topic.type).encode()
    return mcap.Schema(id=number, name=topic.type, encoding="ros2msg", data=text)


def _channel(topic: Topic, number: int) -> mcap.McapRecord:
    return mcap.Channel(number, topic.name, "cdr", {"offered_qos_profiles": ""}, number)


def _bytes_of(*parts: mcap.McapRecord) -> bytes:
    builder = RecordBuilder()
    for part in parts:
        part.write(builder)
    content: bytes = builder.end()  # type: ignore[no-untyped-call]
    return content
