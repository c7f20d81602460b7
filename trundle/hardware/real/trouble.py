"""What is wrong with a device, and what to do about it."""

import errno
from pathlib import Path

_SERIAL_PORTS = ("serial/by-id/*", "ttyUSB*", "ttyACM*", "serial[0-9]")  # patterns under /dev


class DeviceError(Exception):
    """A device's problem, and the remedy to suggest to the user."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(f"{problem}; {remedy}")
        self.problem, self.remedy = problem, remedy


def port_trouble(port: str, error: OSError) -> DeviceError:
    """The error for a serial port that would not open, with a remedy that fits the cause."""
    if error.errno == errno.ENOENT:
        found = [str(path) for pattern in _SERIAL_PORTS for path in Path("/dev").glob(pattern)]
        choice = f", or set `port` to one of: {', '.join(sorted(found))}" if found else ""
        rule = "" if Path(port).name.startswith("tty") else " and check its udev rule"
        return DeviceError(f"there is no {port}", f"plug the device in{rule}{choice}")
    if error.errno in (errno.EACCES, errno.EPERM):
        return _forbidden(port, "dialout")
    if error.errno in (errno.EAGAIN, errno.EBUSY):
        return DeviceError(f"{port} is in use", "stop the other run, or the program that has it")
    return DeviceError(f"{port} does not open as a serial port", "check `port` and `baud`")


def bus_trouble(bus: int, error: OSError) -> DeviceError:
    """The error for an I2C bus that would not open, with a remedy that fits the cause."""
    if error.errno in (errno.EACCES, errno.EPERM):
        return _forbidden(f"/dev/i2c-{bus}", "i2c")
    remedy = "switch I2C on with `sudo raspi-config nonint do_i2c 0`, and check `bus`"
    return DeviceError(f"there is no /dev/i2c-{bus}", remedy)


def no_pins() -> DeviceError:
    """The error for a computer whose GPIO pins cannot be reached."""
    remedy = "this needs a Raspberry Pi, the `lgpio` package and a user in the group `gpio`"
    return DeviceError("the GPIO pins cannot be reached", remedy)


def _forbidden(path: str, group: str) -> DeviceError:
    remedy = f"run `sudo usermod -aG {group} $USER` and log in again"
    return DeviceError(f"no permission to open {path}", remedy)
