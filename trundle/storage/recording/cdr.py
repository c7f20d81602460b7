"""CDR, the encoding of ROS 2 messages: little-endian, each number aligned to its own size."""

import struct
from typing import Self

from trundle.core.kernels import Array
from trundle.storage.recording.topics import BYTES, TEXT

_PREAMBLE = b"\x00\x01\x00\x00"  # the encapsulation header of little-endian CDR
_SIZES = {"b": 1, "B": 1, "H": 2, "i": 4, "I": 4, "f": 4, "d": 8}  # bytes, by `struct` code
_COUNT = struct.Struct("<I")
_EMPTY_LAYOUT = bytes(8)  # a MultiArrayLayout with no dimensions


class Cdr:
    """A builder of one CDR message. Its methods append fields and chain; `bytes()` gives it."""

    def __init__(self) -> None:
        self._body = bytearray()

    def __bytes__(self) -> bytes:
        return _PREAMBLE + self._body

    def numbers(self, code: str, *values: float) -> Self:
        """Append some fields in a row, all of the `struct` type `code`."""
        padding = -len(self._body) % _SIZES[code]
        self._body += struct.pack(f"<{padding}x{len(values)}{code}", *values)
        return self

    def sequence(self, code: str, values: Array) -> Self:
        """Append a variable-length array of the `struct` type `code`: its count, then its items."""
        self.numbers("I", len(values))
        if len(values):
            self.numbers(code)._body += values.astype(f"<{code}").tobytes()
        return self

    def text(self, text: str) -> Self:
        """Append a string: its length, its UTF-8 and a closing zero."""
        encoded = text.encode() + b"\0"
        self.numbers("I", len(encoded))._body += encoded
        return self

    def stamp(self, time: float) -> Self:
        """Append a builtin_interfaces/Time, from seconds, and note its offset for a `Form`."""
        self.stamp_at = len(self.numbers("I")._body)
        return self.numbers("I", *divmod(nanoseconds(time), 10**9))

    def header(self, time: float, frame: str) -> Self:
        """Append a std_msgs/Header: a time in seconds, and the name of a frame."""
        return self.stamp(time).text(frame)

    def blanks(self, code: str, count: int) -> Self:
        """Append `count` zeros for a `Form` to fill in."""
        self.blanks_at, self.blanks_format = len(self.numbers(code)._body), f"{count}{code}"
        return self.numbers(code, *[0] * count)


class Form:
    """A frequent message, laid out once: only its stamp and its blanks differ."""

    def __init__(self, example: Cdr) -> None:
        whole, blanks = bytes(example), example.blanks_format
        stamp_at, blanks_at = (len(_PREAMBLE) + at for at in (example.stamp_at, example.blanks_at))
        self._head, self._middle = whole[:stamp_at], whole[stamp_at + 8 : blanks_at]
        self._tail = whole[blanks_at + struct.calcsize(blanks) :]
        self._layout = struct.Struct(f"<{stamp_at}sII{len(self._middle)}s{blanks}")

    def filled(self, time: float, *values: float) -> bytes:
        """The message with this stamp, in seconds, and these values in its blanks."""
        seconds, rest = divmod(nanoseconds(time), 10**9)
        return self._layout.pack(self._head, seconds, rest, self._middle, *values) + self._tail


def nanoseconds(time: float) -> int:
    """Seconds as whole nanoseconds; 0 for a time that is negative or NaN."""
    return round(time * 1e9) if time > 0 else 0


def wrapped(kind: str, payload: bytes) -> bytes:
    """Text or bytes as the ROS message that carries them. Any other kind is CDR already."""
    if kind == TEXT:
        return b"".join((_PREAMBLE, _COUNT.pack(len(payload) + 1), payload, b"\0"))
    if kind == BYTES:
        return b"".join((_PREAMBLE, _EMPTY_LAYOUT, _COUNT.pack(len(payload)), payload))
    return payload


def unwrapped(kind: str, message: bytes) -> bytes:
    """The text or bytes that a ROS message carries: the inverse of `wrapped`."""
    return message[8:-1] if kind == TEXT else message[16:] if kind == BYTES else message
