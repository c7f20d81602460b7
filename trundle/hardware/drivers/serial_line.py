"""What drivers on a serial port share: reading without waiting, and finding frames in garbage."""

import termios
from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

from trundle.hardware.devices import SerialDevice
from trundle.hardware.drivers.base import Driver
from trundle.hardware.real.trouble import DeviceError

SerialSpec = TypeVar("SerialSpec", bound=SerialDevice)
Answer = TypeVar("Answer")

_STALE_AFTER = 0.5  # seconds; bytes that have lain unread for so long cannot be dated
_CHUNK, _MOST_CHUNKS = 4096, 8  # bytes in a read; reads in a step
_LONGEST_LINE = 256  # bytes that are kept of an unfinished line
_ASKINGS = 3  # times that a request is sent before giving up


class SerialDriver(Driver[SerialSpec]):
    """The base of drivers for devices on a serial port.

    `received` holds the bytes that have come and are not used up yet.
    """

    def open_port(self) -> None:
        """Open the device's port as `port`, to be closed with the connection."""
        self.port = self.opened.enter_context(self.wiring.serial(self.spec.port, self.spec.baud))
        self.received = bytearray()
        self._read_at, self._bytes_at = self.now, -1.0

    def receive(self) -> bytearray:
        """Add the bytes that have come to `received`, without waiting, and return it.

        The caller deletes what it uses. After a stall, the backlog is discarded first.
        """
        if self.now - self._read_at > _STALE_AFTER:
            self.discard_input()
            self.heard_at = self.now
        self._read_at = self.now
        for _ in range(_MOST_CHUNKS):
            if not (chunk := self.port.read(_CHUNK)):
                break
            self.received += chunk
            self._bytes_at = self.now
        return self.received

    def lines(self) -> list[bytes]:
        """Use up the whole lines that have come, without their line ends."""
        *whole, rest = self.receive().split(b"\n")
        self.received[:] = rest[-_LONGEST_LINE:]
        return [bytes(line.rstrip(b"\r")) for line in whole]

    def discard_input(self) -> None:
        """Drop all unused bytes, both in the port and in `received`."""
        self.port.reset_input_buffer()
        self.received.clear()
        self._read_at = self.now

    def ask(
        self, request: bytes, find: Callable[[bytearray], Answer | None], wait: float = 0.3
    ) -> Generator[None, None, Answer]:
        """Send a request, a few times if need be, until `find` makes something of the reply."""
        for _ in range(_ASKINGS):
            self.discard_input()
            self.port.write(request)
            for _ in self.pause(wait):
                yield
                if (answer := find(self.receive())) is not None:
                    return answer
        raise self.silence()

    def silence(self) -> DeviceError:
        port, baud = self.spec.port, self.spec.baud
        if self._bytes_at > self.heard_at:
            remedy = f"check that this is its port, and that {baud} is its baud rate"
            return DeviceError(f"what comes from {port} makes no sense", remedy)
        remedy = f"check its power and its cable, and that {baud} is its baud rate"
        return DeviceError(f"nothing comes from {port}", remedy)

    def explain(self, error: BaseException) -> DeviceError:
        if isinstance(error, OSError | termios.error):
            return DeviceError(f"{self.spec.port} has been lost", "check its cable")
        return super().explain(error)


def take_frames(
    received: bytearray, start: bytes, size: int, is_sound: Callable[[bytes], bool]
) -> Iterator[bytes]:
    """Yield the sound frames of `size` bytes that begin with `start`, using up `received`.

    A frame that is not sound costs one byte, as another may begin inside it.
    """
    while (at := received.find(start)) >= 0:
        del received[:at]
        if len(received) < size:
            return
        frame = bytes(received[:size])
        whole = is_sound(frame)
        del received[: size if whole else 1]
        if whole:
            yield frame
    del received[: max(len(received) - len(start) + 1, 0)]


def take_sentences(received: bytearray) -> Iterator[str]:
    """Yield the text of each line `$text*XX` whose text XORs to hex XX, using up `received`."""
    *lines, rest = received.split(b"\n")
    received[:] = rest[-_LONGEST_LINE:]
    for line in lines:
        _, dollar, sentence = line.rpartition(b"$")
        text, _, stated = sentence.strip().rpartition(b"*")
        if dollar and text.isascii() and stated.upper() == b"%02X" % xor_of(text):
            yield text.decode()


def xor_of(data: bytes | bytearray) -> int:
    """The XOR of all the bytes, as checksums use it."""
    result = 0
    for byte in data:
        result ^= byte
    return result
