"""An emulated SSD1306 or SH1106 display."""

import numpy as np

from trundle.core.kernels import Array
from trundle.hardware.shipped_devices import Oled
from trundle.sim.emulators.base import I2cEmulator, emulator

_PAGES, _WIDTH = 8, 128  # pages of 8 rows each, and columns
# Commands with one argument.
_TAKES_ONE = (0x20, 0x81, 0x8D, 0xA8, 0xAD, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB)
_TAKES_TWO = (0x21, 0x22)  # commands with two


@emulator
class OledEmulator(I2cEmulator[Oled]):
    """A 128 x 64 monochrome display on I2C, which keeps what is drawn on it."""

    def boot(self) -> None:
        self._memory, self._at, self.is_lit = bytearray(_PAGES * _WIDTH), 0, False

    @property
    def pixels(self) -> Array:
        """The image that the display shows, as rows and columns of 0 and 1."""
        pages = np.array(self._memory).reshape(_PAGES, 1, _WIDTH)
        lit: Array = np.unpackbits(pages, axis=1, bitorder="little").reshape(-1, _WIDTH)
        return lit * self.is_lit

    def answer(self, written: bytes, count: int) -> bytes | None:
        if written[:1] == b"\x40":
            for byte in written[1:]:
                self._memory[self._at], self._at = byte, (self._at + 1) % len(self._memory)
        else:
            self._obey(written[1:])
        return bytes(count)

    def _obey(self, commands: bytes) -> None:
        while commands:
            command = commands[0]
            if command in (0xAE, 0xAF):
                self.is_lit = command == 0xAF
            elif command == 0x22:
                self._at = commands[1] * _WIDTH
            elif 0xB0 <= command < 0xB0 + _PAGES:
                self._at = (command - 0xB0) * _WIDTH
            commands = commands[1 + (command in _TAKES_ONE) + 2 * (command in _TAKES_TWO) :]
