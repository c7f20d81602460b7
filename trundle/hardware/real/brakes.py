"""How the watchdog stops each base."""

from contextlib import suppress
from typing import Any, Protocol

import serial
from gpiozero import DigitalOutputDevice

from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.real.wiring import Wiring


class Brake(Protocol):
    def release(self) -> None: ...

    def apply(self) -> None: ...

    def park(self) -> None:
        """Stop for good."""


class SerialBrake:
    """Opens the port afresh each time, as it may have been replugged, and ignores its lock."""

    def __init__(self, spec: dict[str, Any], wiring: Wiring) -> None:
        self._halt, self._park = bytes.fromhex(spec["halt"]), bytes.fromhex(spec["park"])
        self._port, self._baud = wiring.path_of(spec["port"]), spec["baud"]

    def release(self) -> None:
        pass

    def apply(self) -> None:
        self._send(self._halt)

    def park(self) -> None:
        self._send(self._park)

    def _send(self, message: bytes) -> None:
        with suppress(Exception), serial.Serial(self._port, self._baud, write_timeout=0.1) as line:
            line.write(message)


class EnableBrake:
    """A pin belongs to one process at a time, so the bridge's enable pin is the watchdog's own."""

    def __init__(self, spec: dict[str, Any], wiring: Wiring) -> None:
        pins = wiring.pins()
        try:
            self._enable = DigitalOutputDevice(spec["enable"], pin_factory=pins)
        except Exception as error:  # each pin factory has its own
            problem = f"the enable pin {spec['enable']} cannot be had ({error})"
            raise DeviceError(problem, "stop the other run, or the program that has it") from None

    def release(self) -> None:
        self._enable.on()

    def apply(self) -> None:
        self._enable.off()

    def park(self) -> None:
        self._enable.off()
        self._enable.close()
