"""Wiring that leads to emulators: pseudo-terminals, an I2C bus, and gpiozero's mock pins."""

import ctypes
import errno
import os
import socket
from collections.abc import Sequence
from typing import Any

from gpiozero.pins.mock import MockFactory, MockPWMPin
from smbus2 import SMBus, i2c_msg

from trundle.hardware.real.wiring import Wiring
from trundle.sim.emulators.board import Board
from trundle.sim.emulators.video import Capture

_READS = 1  # the flag of an i2c_msg


class EmulatedWiring(Wiring):
    """The drivers' ports, buses and pins, connected to an emulated `Board`."""

    def __init__(self, board: Board) -> None:
        self._board, self._pins = board, MockFactory(pin_class=_Pin)
        self._pins.board = board
        self._inputs: dict[int, _Pin] = {}

    def path_of(self, port: str) -> str:
        """The path of the pseudo-terminal that stands in for a profile's serial port."""
        return self._board.path_of(port)

    def i2c(self, bus: int) -> SMBus:
        """An SMBus whose transactions go to the emulated chips on that bus."""
        return _Bus(self._board, bus)

    def pins(self) -> Any:
        return self._pins

    def video(self, source: str) -> Any:
        is_emulated = self._board.has_camera(source)
        return Capture(self._board, source) if is_emulated else super().video(source)

    def datagrams(self, host: str, port: int) -> socket.socket:
        """A UDP socket on a free loopback port, which stands in for the profile's address."""
        listener = super().datagrams("127.0.0.1", 0)
        self._board.listen(port, listener.getsockname()[1])
        return listener

    def deliver_edges(self) -> None:
        """Apply the board's queued edges to the mock pins, which runs the drivers' callbacks."""
        for number, level, at in self._board.take_edges():
            if number not in self._inputs:
                self._inputs[number] = self._pins.pin(number)
            self._inputs[number].feel(level, at)


class _Pin(MockPWMPin):  # type: ignore[misc]
    """A mock GPIO pin that keeps no history, and dates its edges by the simulator's clock."""

    _outside: bool | None = None  # the level at which a device holds it
    _state: float

    def feel(self, level: bool, at: float) -> None:
        """Take the level to which a device drove the pin at `at` seconds."""
        self._outside, self._last_change = level, at
        if self._function == "input":
            self.drive_high() if level else self.drive_low()

    def _set_pull(self, value: str) -> None:
        super()._set_pull(value)
        if self._outside is not None:
            self._state = self._outside

    def _change_state(self, value: float) -> bool:
        has_changed, self._state = self._state != value, value
        if has_changed and self._function == "output":
            self._tell_board()
        return has_changed

    def _set_function(self, value: str) -> None:
        super()._set_function(value)
        self._tell_board()

    def _set_frequency(self, value: float | None) -> None:
        super()._set_frequency(value)
        self._tell_board()

    def output_with_state(self, state: float) -> None:
        self._state = float(state)
        self.function = "output"

    def _tell_board(self) -> None:
        duty = float(self._state) if self._function == "output" else None
        self.factory.board.drive(int(self.info.name[4:]), duty, self._frequency or 0.0)


class _Bus(SMBus):
    """An SMBus on the emulated board. A transfer that is not acknowledged raises OSError."""

    def __init__(self, board: Board, number: int) -> None:
        super().__init__()
        self._board, self._number = board, number

    def read_byte_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return self._transfer(i2c_addr, [register], 1)[0]

    def write_byte_data(
        self, i2c_addr: int, register: int, value: int, force: bool | None = None
    ) -> None:
        self._transfer(i2c_addr, [register, value], 0)

    def read_i2c_block_data(
        self, i2c_addr: int, register: int, length: int, force: bool | None = None
    ) -> list[int]:
        return list(self._transfer(i2c_addr, [register], length))

    def write_i2c_block_data(
        self, i2c_addr: int, register: int, data: Sequence[int], force: bool | None = None
    ) -> None:
        self._transfer(i2c_addr, [register, *data], 0)

    def i2c_rdwr(self, *i2c_msgs: i2c_msg) -> None:
        for message in i2c_msgs:
            if message.flags & _READS:
                answer = self._transfer(message.addr, [], message.len)
                ctypes.memmove(message.buf, answer, message.len)
            else:
                self._transfer(message.addr, bytes(message), 0)

    def _transfer(self, address: int, written: Sequence[int], count: int) -> bytes:
        if (answer := self._board.transfer(self._number, address, bytes(written), count)) is None:
            raise OSError(errno.EIO, os.strerror(errno.EIO))
        return answer
