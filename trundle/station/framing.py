"""The rover's framing on TCP: JSON between two marker lines, and arrays between two others."""

import json
from collections.abc import Iterator, Mapping

MESSAGE_START, MESSAGE_END = b"-----BEGIN TFG MSG-----\n", b"-----END TFG MSG-----\n"
DATA_START, DATA_END = b"-----BEGIN TFG DATA-----\n", b"-----END TFG DATA-----\n"


class FramingError(ValueError):
    """The other side does not speak this protocol, so nothing more of it can be trusted."""


def framed(message: Mapping[str, object], data: bytes | None = None) -> bytes:
    """A message as bytes for the wire, followed by a frame of `data` if there is any."""
    text = json.dumps(message, default=float)  # NumPy's numbers
    frame = MESSAGE_START + text.encode() + MESSAGE_END
    return frame if data is None else frame + DATA_START + data + DATA_END


class Unframer:
    """A parser that splits a TCP stream into messages of up to `most_bytes` each.

    It never skips ahead to a marker: a web page could hide one in a request to this port.
    """

    def __init__(self, most_bytes: int) -> None:
        self._most, self._pending = most_bytes, bytearray()

    def messages(self, received: bytes) -> Iterator[bytes]:
        """Add received bytes, and yield the JSON of each message that is now complete."""
        pending = self._pending
        pending += received
        while pending:
            if pending[0] in b"\r\n ":
                del pending[0]
                continue
            if not MESSAGE_START.startswith(pending[: len(MESSAGE_START)]):
                raise FramingError(f"a message starts with the line {MESSAGE_START.decode()[:-1]}")
            longest = len(MESSAGE_START) + self._most + len(MESSAGE_END)
            if (end := pending.find(MESSAGE_END, 0, longest)) < 0:
                if len(pending) >= longest:
                    raise FramingError(f"a message may have {self._most:,} bytes at most")
                return
            message = bytes(pending[len(MESSAGE_START) : end])
            del pending[: end + len(MESSAGE_END)]
            yield message
