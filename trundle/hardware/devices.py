"""An entry under a profile's `devices`: which driver, and where the device is plugged in."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BeforeValidator, Field

from trundle.core.formats.extensible import tag_of
from trundle.core.formats.schema import Section
from trundle.core.registry import Registry, expect_subclass


def _number_in_any_base(given: Any) -> Any:
    try:
        return int(given, 0) if isinstance(given, str) else given
    except ValueError:
        raise ValueError("expected an address such as 0x68") from None


Pin = Annotated[int, Field(ge=0, le=27, description="A GPIO's Broadcom number.")]
Baud = Annotated[int, Field(ge=300, le=4_000_000)]
Address = Annotated[int, Field(ge=0x03, le=0x77), BeforeValidator(_number_in_any_base, int | str)]

I2C_PINS = (2, 3)  # SDA and SCL of the Raspberry Pi's bus 1

DEVICES = Registry[type["Device"]]("device", "trundle.hardware.shipped_devices")


class Device(Section):
    """An entry under a profile's `devices`. Annotated attributes are the entry's keys."""

    driver: str
    name: str | None = None
    # The kinds of sensor and actuator that it stands for, and `drive`, `wheels` or `battery`.
    roles: ClassVar[tuple[str, ...]] = ()
    # For a drive: whether it stops within half a second once commands cease to come.
    stops_by_itself: ClassVar[bool] = False
    _pin_keys: ClassVar[tuple[str, ...]] = ()

    @property
    def label(self) -> str:
        """What messages call the device: its `name`, or else its driver's."""
        return self.name or self.driver

    @property
    def brake(self) -> dict[str, Any] | None:
        """How the watchdog stops the device, as plain data; None if it has no way to."""
        return None

    @property
    def extras(self) -> tuple[str, ...]:
        """The sensors and actuators that it adds to a robot without their being listed."""
        return ()

    @property
    def voltages(self) -> list[str]:
        """The names of the voltages that it measures."""
        return []

    @property
    def switched_rails(self) -> list[str]:
        """The names of the power rails that it switches."""
        return []

    @property
    def used_pins(self) -> list[int]:
        """The Broadcom numbers of the GPIO pins that it takes up."""
        return list(_flattened([getattr(self, key) for key in self._pin_keys]))


Kind = TypeVar("Kind", bound=type[Device])


def device(cls: Kind) -> Kind:
    """Let profiles list a device, with its name in snake case as the `driver`."""
    expect_subclass(cls, Device)
    is_braked = cls.brake is not Device.brake and getattr(cls, "stop_message", True)
    is_drive = isinstance(cls.roles, tuple) and "drive" in cls.roles
    if is_drive and not (is_braked or cls.stops_by_itself):
        raise TypeError(
            f"{cls.__name__} is a drive, so the watchdog must be able to stop it: give it a "
            "`stop_message`, or say `stops_by_itself = True`"
        )
    DEVICES.add(tag_of(cls, "driver"), cls, cls.__module__)
    return cls


def _flattened(pins: Any) -> Iterator[int]:
    if isinstance(pins, int):
        yield pins
    else:
        for part in pins.values() if isinstance(pins, dict) else pins or ():
            yield from _flattened(part)


class SerialDevice(Device):
    """A device on a serial port."""

    port: str = Field(min_length=1)
    baud: Baud = 115_200

    stop_message: ClassVar[bytes] = b""  # what the watchdog sends to stop its motors
    _park_message: ClassVar[bytes] = b""  # and after that, if the robot's process has gone

    @property
    def halting(self) -> bytes:
        """The bytes that stop the motors: `stop_message`, twice.

        A command that was cut short swallows the start of the next, so once may not be enough.
        """
        return self.stop_message * 2

    @property
    def parking(self) -> bytes:
        """The bytes that stop the device for good, when the run is over."""
        return self.halting + self._park_message

    @property
    def brake(self) -> dict[str, Any] | None:
        messages = {"halt": self.halting.hex(), "park": self.parking.hex()}
        return {"port": self.port, "baud": self.baud, **messages} if self.stop_message else None


class I2cDevice(Device):
    """A device at an address on an I2C bus."""

    bus: int = Field(default=1, ge=0)
    address: Address
