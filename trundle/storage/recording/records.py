"""The little of MCAP's layout that is needed to read a file which may still be growing.

A record is an opcode, a length and that many bytes. Messages lie in compressed chunks, and each
chunk is followed by an index for each of its channels.
"""

import struct
from pathlib import Path

MAGIC = b"\x89MCAP0\r\n"
FOOTER, CHANNEL, MESSAGE, CHUNK, MESSAGE_INDEX, DATA_END = 0x02, 0x04, 0x05, 0x06, 0x07, 0x0F

RECORD = struct.Struct("<BQ")  # opcode and length
CHUNK_HEAD = struct.Struct("<16xQII")  # plain size, its CRC, length of the compression's name
CHANNEL_HEAD = struct.Struct("<H2xI")  # its number, length of the topic's name
INDEX_HEAD = struct.Struct("<H4x")  # the channel; pairs of time and offset follow
MESSAGE_HEAD_BYTES = 22  # a message's channel, sequence number and two times

# An end with no summary. It is written after each chunk, and the next chunk overwrites it.
PROVISIONAL_END = RECORD.pack(DATA_END, 4) + bytes(4) + RECORD.pack(FOOTER, 20) + bytes(20) + MAGIC


def is_unfinished(path: Path) -> bool:
    """Whether a recording lacks its final summary, because its run is live or was killed."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - len(PROVISIONAL_END), 0))
        end = file.read()
    return bool(end) and (end == PROVISIONAL_END or not end.endswith(MAGIC))
