"""RPLIDAR A1: its requests, and the order in which it is started."""

import termios
from collections.abc import Callable
from contextlib import suppress

from trundle.hardware.drivers.base import Steps, driver
from trundle.hardware.drivers.rplidar_samples import Capsules, Nodes
from trundle.hardware.drivers.scan_assembler import ScanAssembler
from trundle.hardware.drivers.serial_line import SerialDriver, xor_of
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.shipped_devices import RpLidar

STOP, RESET, SCAN, EXPRESS_SCAN = 0x25, 0x40, 0x20, 0x82
GET_INFO, GET_HEALTH, GET_SAMPLERATE = 0x50, 0x52, 0x59

# The size and the type of each request's reply.
_REPLIES = {
    SCAN: (5, 0x81),
    EXPRESS_SCAN: (84, 0x82),
    GET_INFO: (20, 0x04),
    GET_HEALTH: (3, 0x06),
    GET_SAMPLERATE: (4, 0x15),
}
_STREAMS = (SCAN, EXPRESS_SCAN)
_EXPRESS_FIRMWARE = (1, 17)  # the first version that has express scans
_IN_ERROR = 2  # the health status that calls for a reset
_BOOT_SECONDS, _SPIN_UP_SECONDS = 2.0, 3.0


def request(command: int) -> bytes:
    """The bytes that send a command, with a zero payload and a checksum if it takes them."""
    if not command & 0x80:
        return bytes([0xA5, command])
    message = bytes([0xA5, command, 5, *bytes(5)])
    return message + bytes([xor_of(message)])


def reply_to(command: int) -> Callable[[bytearray], bytes | None]:
    """A function that takes the reply to a command out of the received bytes, once it is whole.

    The descriptor is searched for, as a banner or an old scan may come before it.
    """
    size, kind = _REPLIES[command]
    descriptor = bytes([0xA5, 0x5A, size, 0, 0, 0x40 * (command in _STREAMS), kind])
    wanted = 0 if command in _STREAMS else size

    def find(received: bytearray) -> bytes | None:
        _, found, rest = received.partition(descriptor)
        if not found or len(rest) < wanted:
            return None
        received[:] = rest[wanted:]
        return bytes(rest[:wanted])

    return find


@driver
class RpLidarDriver(SerialDriver[RpLidar]):
    """The driver of an RPLIDAR A1: it checks its health, starts it, and posts a scan each turn."""

    patience = 1.0

    def connect(self) -> Steps:
        self.open_port()
        self.opened.callback(self._stop)
        self.port.write(request(STOP))
        yield from self.pause(0.1)
        yield from self._mind_health()
        model, minor, major, *_ = yield from self.ask(request(GET_INFO), reply_to(GET_INFO))
        is_modern, seconds = (major, minor) >= _EXPRESS_FIRMWARE, [500e-6, 250e-6]
        if is_modern:
            rates = yield from self.ask(request(GET_SAMPLERATE), reply_to(GET_SAMPLERATE))
            told = [int.from_bytes(rates[at : at + 2], "little") * 1e-6 for at in (0, 2)]
            seconds = told if all(100e-6 <= one <= 600e-6 for one in told) else seconds
        is_express = is_modern and self.spec.mode == "express"
        self._samples = Capsules(seconds[1]) if is_express else Nodes(seconds[0])
        mode = "express" if is_express else "standard"
        self.remark = f"model {model:#x}, firmware {major}.{minor}, {mode} scans{self.remark}"
        command, self._assembler = EXPRESS_SCAN if is_express else SCAN, ScanAssembler()
        yield from self.ask(request(command), reply_to(command))
        for _ in self.pause(_SPIN_UP_SECONDS):
            if self.receive():
                return
            yield
        raise DeviceError("it answers, but does not spin", "check its belt, and its 5 V supply")

    def listen(self) -> None:
        samples = self._samples.take(self.receive(), self.now)
        if samples and (scan := self._assembler.add(*samples)):
            self.post(scan=scan)

    def _mind_health(self) -> Steps:
        health = yield from self.ask(request(GET_HEALTH), reply_to(GET_HEALTH))
        if health[0] == _IN_ERROR:
            self.port.write(request(RESET))
            yield from self.pause(_BOOT_SECONDS)
            health = yield from self.ask(request(GET_HEALTH), reply_to(GET_HEALTH))
        code = f"{int.from_bytes(health[1:], 'little'):#06x}"
        if health[0] == _IN_ERROR:
            problem = f"its health is error {code}, even after a reset"
            raise DeviceError(problem, "see that it turns freely and has a steady 5 V")
        self.remark = f", health warning {code}" if health[0] else ""

    def _stop(self) -> None:
        self.port.write(request(STOP))
        with suppress(OSError):  # not every port has the line
            self.port.dtr = True
            settings = termios.tcgetattr(self.port)
            settings[2] &= ~termios.HUPCL  # or closing would drop DTR, and start the motor again
            termios.tcsetattr(self.port, termios.TCSANOW, settings)
