"""The devices that a profile can list: which driver, and where each is plugged in."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from trundle.core.formats.schema import Section
from trundle.core.units import Duration, SignedTurnRate, Speed, Voltage


def _number_in_any_base(given: Any) -> Any:
    try:
        return int(given, 0) if isinstance(given, str) else given
    except ValueError:
        raise ValueError("expected an address such as 0x68") from None


Pin = Annotated[int, Field(ge=0, le=27, description="A GPIO's Broadcom number.")]
Baud = Annotated[int, Field(ge=300, le=4_000_000)]
Address = Annotated[int, Field(ge=0x03, le=0x77), BeforeValidator(_number_in_any_base, int | str)]
Gain = Annotated[float, Field(ge=0, le=1000)]
Input = Annotated[int, Field(ge=0, le=15)]

I2C_PINS = (2, 3)


class DeviceSpec(Section):
    """`roles` are the kinds of sensor that it stands for, and `drive`, `wheels` or `battery`."""

    driver: str
    name: str | None = None
    _roles: ClassVar[tuple[str, ...]] = ()
    _pin_keys: ClassVar[tuple[str, ...]] = ()

    @property
    def label(self) -> str:
        return self.name or self.driver

    @property
    def roles(self) -> tuple[str, ...]:
        return self._roles

    @property
    def extras(self) -> tuple[str, ...]:
        """What it adds to a robot that `sensors` does not list."""
        return ()

    @property
    def voltages(self) -> list[str]:
        """The names of those that it measures."""
        return []

    @property
    def switched_rails(self) -> list[str]:
        return []

    @property
    def used_pins(self) -> list[int]:
        return list(_flattened([getattr(self, key) for key in self._pin_keys]))


def _flattened(pins: Any) -> Iterator[int]:
    if isinstance(pins, int):
        yield pins
    else:
        for part in pins.values() if isinstance(pins, dict) else pins or ():
            yield from _flattened(part)


class SerialDevice(DeviceSpec):
    port: str = Field(min_length=1)
    baud: Baud = 115_200


class I2cDevice(DeviceSpec):
    bus: int = Field(default=1, ge=0)
    address: Address


class Roomba(SerialDevice):
    driver: Literal["roomba"]
    brc: Pin | None = None
    red_buoy: Literal["left", "right"] = "left"
    _roles = ("drive", "wheels", "battery", "cliff", "bumper", "lift", "dirt", "dock_beams")
    _pin_keys = ("brc",)


class HBridge(DeviceSpec):
    """Each side is a forward and a backward pin. The gains are duty for each m/s of error."""

    driver: Literal["h_bridge"]
    left: tuple[Pin, Pin]
    right: tuple[Pin, Pin]
    enable: Pin
    free_speed: Speed
    pid: tuple[Gain, Gain, Gain] = (0.5, 2.5, 0.0)
    _roles = ("drive",)
    _pin_keys = ("left", "right", "enable")


class Txt1(SerialDevice):
    driver: Literal["txt1"]
    baud: Baud = 57_600
    speed_pid: tuple[Gain, Gain, Gain]
    turn_pids: list[tuple[Speed, Gain, Gain, Gain]] = Field(min_length=1, max_length=14)
    batteries: list[str] = Field(default=["main"], min_length=1, max_length=2)
    atx: str | None = None
    esc: str | None = None
    _roles = ("drive", "wheels", "battery")

    @property
    def extras(self) -> tuple[str, ...]:
        return ("servo",)

    @property
    def voltages(self) -> list[str]:
        return self.batteries

    @property
    def switched_rails(self) -> list[str]:
        return [rail for rail in (self.atx, self.esc) if rail]


class Quadrature(DeviceSpec):
    """Each side is the pins A and B. A falls first when the wheel turns forward."""

    driver: Literal["quadrature"]
    left: tuple[Pin, Pin]
    right: tuple[Pin, Pin]
    _roles = ("wheels",)
    _pin_keys = ("left", "right")


class EncoderBoard(SerialDevice):
    driver: Literal["encoder_board"]
    _roles = ("wheels",)


class RpLidar(SerialDevice):
    driver: Literal["rplidar"]
    mode: Literal["standard", "express"] = "express"
    _roles = ("lidar",)


class Ld06(SerialDevice):
    driver: Literal["ld06"]
    baud: Baud = 230_400
    _roles = ("lidar",)


class Urg(SerialDevice):
    driver: Literal["urg"]
    _roles = ("lidar",)


class Mpu9250(I2cDevice):
    driver: Literal["mpu9250"]
    address: Address = 0x68
    up: Literal["z", "-z"] = "z"
    bias: SignedTurnRate = 0.0
    _roles = ("gyro", "magnetometer")


class Gx2(SerialDevice):
    driver: Literal["gx2"]
    up: Literal["z", "-z"] = "-z"
    bias: SignedTurnRate = 0.0
    _roles = ("gyro",)


class HcSr04(DeviceSpec):
    """A trigger and an echo pin for each sonar."""

    driver: Literal["hc_sr04"]
    pins: list[tuple[Pin, Pin]] = Field(min_length=1)
    _roles = ("sonar",)
    _pin_keys = ("pins",)


class _Contacts(DeviceSpec):
    pins: list[Pin] = Field(min_length=1)
    _pin_keys = ("pins",)


class CliffPins(_Contacts):
    driver: Literal["cliff_pins"]
    active: Literal["high", "low"] = "high"
    _roles = ("cliff",)


class BumperPins(_Contacts):
    driver: Literal["bumper_pins"]
    active: Literal["high", "low"] = "low"
    _roles = ("bumper",)


class Channel(Section):
    """The voltage is the pin's times `gain`, plus `offset`, less that of the input `above`."""

    input: Input
    gain: float = Field(default=1.0, gt=0)
    offset: Voltage = 0.0
    above: Input | None = None


class Mcp3021(I2cDevice):
    """Behind a CD74HC4067, whose S0 to S3 are `select`."""

    driver: Literal["mcp3021"]
    address: Address = 0x4D
    supply: Annotated[Voltage, Field(ge=2.7, le=5.5)] = 3.3
    select: tuple[Pin, Pin, Pin, Pin]
    enable: Pin | None = None
    channels: dict[str, Channel] = Field(default={})
    light: list[Input] = Field(default=[])
    _pin_keys = ("select", "enable")

    @property
    def roles(self) -> tuple[str, ...]:
        return ("battery",) * ("main" in self.channels) + ("light",) * bool(self.light)

    @property
    def voltages(self) -> list[str]:
        return list(self.channels)

    @model_validator(mode="after")
    def _inputs_make_sense(self) -> Self:
        inputs = [channel.input for channel in self.channels.values()]
        if twice := [one for one in inputs + self.light if (inputs + self.light).count(one) > 1]:
            raise ValueError(f"input {twice[0]} is used twice")
        for name, channel in self.channels.items():
            if channel.above is not None and channel.above not in set(inputs) - {channel.input}:
                raise ValueError(f"'{name}' is above {channel.above}, which is no other's input")
        return self


class Video(DeviceSpec):
    """Pictures have this `size` only if the profile has no `camera` sensor to give its own."""

    driver: Literal["camera"]
    source: str = "0"
    size: tuple[Annotated[int, Field(gt=0)], Annotated[int, Field(gt=0)]] = (320, 240)
    _roles = ("camera",)

    @property
    def extras(self) -> tuple[str, ...]:
        return ("camera",)


class Nmea(SerialDevice):
    driver: Literal["nmea"]
    baud: Baud = 9600
    _roles = ("gps",)


class UdpPose(DeviceSpec):
    driver: Literal["udp_pose"]
    host: str = "127.0.0.1"
    port: int = Field(ge=1, le=65535)
    delay: Duration = 0.0
    _roles = ("pose_feed",)


class OutputPins(DeviceSpec):
    """High switches each on."""

    driver: Literal["output_pins"]
    vacuum: Pin | None = None
    buzzer: Pin | None = None
    backup: Pin | None = None
    rails: dict[str, Pin] = Field(default={})
    _pin_keys = ("vacuum", "buzzer", "backup", "rails")

    @property
    def extras(self) -> tuple[str, ...]:
        return () if self.buzzer is None else ("buzzer",)

    @property
    def switched_rails(self) -> list[str]:
        return list(self.rails)


class Oled(I2cDevice):
    driver: Literal["oled"]
    address: Address = 0x3C
    chip: Literal["ssd1306", "sh1106"] = "ssd1306"


AnyDevice = (
    Roomba | HBridge | Txt1 | Quadrature | EncoderBoard | RpLidar | Ld06 | Urg | Mpu9250 | Gx2
    | HcSr04 | CliffPins | BumperPins | Mcp3021 | Video | Nmea | UdpPose | OutputPins | Oled
)  # fmt: skip
Device = Annotated[AnyDevice, Field(discriminator="driver")]
