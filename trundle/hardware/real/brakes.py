"""How the watchdog stops each base."""

from contextlib import suppress
from typing import Any, Protocol

import serial
from gpiozero import DigitalOutputDevice

from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.real.wiring import Wiring


class Brake(Protocol):
    """The watchdog's way to stop one drive, without the drive's own driver."""

    def release(self) -> None:
        """Let the motors run."""

    def apply(self) -> None:
        """Stop the motors, for as long as the robot's process is stalled."""

    def park(self) -> None:
        """Stop the motors for good."""


class SerialBrake:
    """A brake that sends a stop message to a serial port.

    It opens the port afresh each time, as it may have been replugged, and ignores the port's lock.
    """

    def __init__(self, spec: dict[str, Any], wiring: Wiring) -> None:
        self._halt, self._park = bytes.fromhex(spec["halt"]), bytes.fromhex(spec["park"])
        self._port, self._baud = wiring.path_of(spec["port"]), spec["baud"]

    def release(self) -> None:
        """Do nothing: the driver's next command starts the motors again."""

    def apply(self) -> None:
        """Send the message that stops the motors."""
        self._send(self._halt)

    def park(self) -> None:
        """Send the message that stops the device for good."""
        self._send(self._park)

    def _send(self, message: bytes) -> None:
        with suppress(Exception), serial.Serial(self._port, self._baud, write_timeout=0.1) as line:
            line.write(message)


class EnableBrake:
    """A brake that lowers an H-bridge's enable pin.

    A pin belongs to one process at a time, so this one is the watchdog's and not the driver's.
    """

    def __init__(self, spec: dict[str, Any], wiring: Wiring) -> None:
        pins = wiring.pins()
        try:
            self._enable = DigitalOutputDevice(spec["enable"], pin_factory=pins)
        except Exception as error:  # each pin factory has its own
            problem = f"the enable pin {spec['enable']} cannot be had ({error})"
            raise DeviceError(problem, "stop the other run, or the program that has it") from None

    def release(self) -> None:
        """Raise the enable pin."""
        self._enable.on()

    def apply(self) -> None:
        """Lower the enable pin."""
        self._enable.off()

    def park(self) -> None:
        """Lower the enable pin, and give it up."""
        self._enable.off()
        self._enable.close()
