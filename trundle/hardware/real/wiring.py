"""The computer's ports, buses and pins. Emulation replaces this, and nothing above it."""

import socket
import threading
import warnings
from contextlib import closing
from typing import Any

import cv2
import serial
from gpiozero import BadPinFactory, Device
from smbus2 import SMBus

from trundle.hardware.real.trouble import DeviceError, bus_trouble, no_pins, port_trouble

_choosing_pins = threading.Lock()


class Wiring:
    """The opener of this computer's ports, buses and pins. A failure raises `DeviceError`.

    Reading from what it opens never waits, except for video.
    """

    def path_of(self, port: str) -> str:
        """The file to open for a port that a profile names. Emulation redirects it."""
        return port

    def serial(self, port: str, baud: int) -> serial.Serial:
        """Open a serial port for this process alone, with DTR not asserted."""
        line = serial.Serial(None, baud, timeout=0, write_timeout=0.1, exclusive=True)
        line.port = self.path_of(port)
        line.dtr = False  # pyserial asserts DTR, which stops an RPLIDAR's motor
        try:
            line.open()
        except (OSError, ValueError) as error:
            raise port_trouble(port, error if isinstance(error, OSError) else OSError()) from None
        return line

    def i2c(self, bus: int) -> SMBus:
        """Open the I2C bus of that number."""
        try:
            return SMBus(bus)
        except OSError as error:
            raise bus_trouble(bus, error) from None

    def pins(self) -> Any:
        """A gpiozero pin factory."""
        with _choosing_pins, warnings.catch_warnings(action="ignore"):
            try:
                Device.ensure_pin_factory()
            except BadPinFactory:
                raise no_pins() from None
        return Device.pin_factory

    def video(self, source: str) -> Any:
        """An OpenCV capture, which may have failed to open. Reading from it waits for a picture."""
        cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        return cv2.VideoCapture(int(source) if source.isdecimal() else source)

    def datagrams(self, host: str, port: int) -> socket.socket:
        """A non-blocking UDP socket that is bound to that address."""
        with closing(socket.socket(type=socket.SOCK_DGRAM)) as listener:
            try:
                listener.bind((host, port))
            except (OSError, UnicodeError):
                remedy = "give a free `port`, and a `host` that is an address of this computer"
                raise DeviceError(f"cannot listen on {host}:{port}", remedy) from None
            listener.setblocking(False)
            return listener.dup()
