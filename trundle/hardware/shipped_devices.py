"""The devices that Trundle has drivers for, with the keys that each takes in a profile."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from trundle.core.formats.schema import Section
from trundle.core.units import Duration, SignedTurnRate, Speed, Voltage
from trundle.hardware.devices import Address, Baud, Device, I2cDevice, Pin, SerialDevice, device

Gain = Annotated[float, Field(ge=0, le=1000)]
Input = Annotated[int, Field(ge=0, le=15)]


@device
class Roomba(SerialDevice):
    """An iRobot Roomba 600 or Create 2. `brc` is the pin that keeps it awake."""

    driver: Literal["roomba"]
    brc: Pin | None = None
    red_buoy: Literal["left", "right"] = "left"
    roles = ("drive", "wheels", "battery", "cliff", "bumper", "lift", "dirt", "dock_beams")
    stop_message = bytes([145, 0, 0, 0, 0, 138, 0])
    _park_message = bytes([128])  # in Safe or Full it would neither charge nor sleep
    _pin_keys = ("brc",)


@device
class HBridge(Device):
    """Two motors on an H-bridge. Each side is a forward and a backward pin.

    The `pid` gains are in duty for each m/s of error.
    """

    driver: Literal["h_bridge"]
    left: tuple[Pin, Pin]
    right: tuple[Pin, Pin]
    enable: Pin
    free_speed: Speed
    pid: tuple[Gain, Gain, Gain] = (0.5, 2.5, 0.0)
    roles = ("drive",)
    _pin_keys = ("left", "right", "enable")

    @property
    def brake(self) -> dict[str, Any]:
        return {"enable": self.enable}


@device
class Txt1(SerialDevice):
    """The MARHES TXT-1 truck's controller board. `atx` and `esc` name the rails it switches."""

    driver: Literal["txt1"]
    baud: Baud = 57_600
    speed_pid: tuple[Gain, Gain, Gain]
    turn_pids: list[tuple[Speed, Gain, Gain, Gain]] = Field(min_length=1, max_length=14)
    batteries: list[str] = Field(default=["main"], min_length=1, max_length=2)
    atx: str | None = None
    esc: str | None = None
    roles = ("drive", "wheels", "battery")
    stop_message = bytes.fromhex("FAFB 04 67 0000 0000 6700")  # its own timeout can take 2 s

    @property
    def extras(self) -> tuple[str, ...]:
        return ("servo",)

    @property
    def voltages(self) -> list[str]:
        return self.batteries

    @property
    def switched_rails(self) -> list[str]:
        return [rail for rail in (self.atx, self.esc) if rail]


@device
class Quadrature(Device):
    """Quadrature wheel encoders on GPIO pins.

    Each side is the pins A and B. A falls first when the wheel turns forward.
    """

    driver: Literal["quadrature"]
    left: tuple[Pin, Pin]
    right: tuple[Pin, Pin]
    roles = ("wheels",)
    _pin_keys = ("left", "right")


@device
class EncoderBoard(SerialDevice):
    """A microcontroller that counts the wheel encoders and sends the counts over a serial port."""

    driver: Literal["encoder_board"]
    roles = ("wheels",)


@device
class RpLidar(SerialDevice):
    """A Slamtec RPLIDAR A1. Firmware before 1.17 gives standard scans, whatever `mode` says."""

    driver: Literal["rplidar"]
    mode: Literal["standard", "express"] = "express"
    roles = ("lidar",)


@device
class Ld06(SerialDevice):
    """An LDROBOT LD06 or LD19 lidar."""

    driver: Literal["ld06"]
    baud: Baud = 230_400
    roles = ("lidar",)


@device
class Urg(SerialDevice):
    """A Hokuyo URG-04LX lidar."""

    driver: Literal["urg"]
    roles = ("lidar",)


@device
class Mpu9250(I2cDevice):
    """An MPU-9250 gyro and magnetometer. `up` is the chip's axis that points up."""

    driver: Literal["mpu9250"]
    address: Address = 0x68
    up: Literal["z", "-z"] = "z"
    bias: SignedTurnRate = 0.0
    roles = ("gyro", "magnetometer")


@device
class Gx2(SerialDevice):
    """A MicroStrain 3DM-GX2, used as a gyro. `up` is its axis that points up."""

    driver: Literal["gx2"]
    up: Literal["z", "-z"] = "-z"
    bias: SignedTurnRate = 0.0
    roles = ("gyro",)


@device
class HcSr04(Device):
    """HC-SR04 sonars, with a trigger and an echo pin for each."""

    driver: Literal["hc_sr04"]
    pins: list[tuple[Pin, Pin]] = Field(min_length=1)
    roles = ("sonar",)
    _pin_keys = ("pins",)


class _Contacts(Device):
    """On/off sensors, each on a GPIO pin of its own."""

    pins: list[Pin] = Field(min_length=1)
    _pin_keys = ("pins",)


@device
class CliffPins(_Contacts):
    """Cliff sensors on GPIO pins. `active` is the level that means a drop."""

    driver: Literal["cliff_pins"]
    active: Literal["high", "low"] = "high"
    roles = ("cliff",)


@device
class BumperPins(_Contacts):
    """Bumper switches on GPIO pins. `active` is the level that means a bump."""

    driver: Literal["bumper_pins"]
    active: Literal["high", "low"] = "low"
    roles = ("bumper",)


class Channel(Section):
    """A voltage that is measured at one input of the ADC's multiplexer.

    It is the pin's voltage times `gain`, plus `offset`, less the voltage of the input `above`.
    """

    input: Input
    gain: float = Field(default=1.0, gt=0)
    offset: Voltage = 0.0
    above: Input | None = None


@device
class Mcp3021(I2cDevice):
    """An MCP3021 ADC behind a CD74HC4067 multiplexer, whose S0 to S3 are the `select` pins."""

    driver: Literal["mcp3021"]
    address: Address = 0x4D
    supply: Annotated[Voltage, Field(ge=2.7, le=5.5)] = 3.3
    select: tuple[Pin, Pin, Pin, Pin]
    enable: Pin | None = None
    channels: dict[str, Channel] = Field(default={})
    light: list[Input] = Field(default=[])
    _pin_keys = ("select", "enable")

    @property
    def roles(self) -> tuple[str, ...]:  # type: ignore[override]
        """`battery` if it measures the main pack, and `light` if it reads photocells."""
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


@device
class Video(Device):
    """A camera, stream or video file that OpenCV opens.

    Pictures have this `size` only if the profile has no `camera` sensor to give its own.
    """

    driver: Literal["camera"]
    source: str = "0"
    size: tuple[Annotated[int, Field(gt=0)], Annotated[int, Field(gt=0)]] = (320, 240)
    roles = ("camera",)

    @property
    def extras(self) -> tuple[str, ...]:
        return ("camera",)


@device
class Nmea(SerialDevice):
    """A GPS receiver that sends NMEA 0183 sentences."""

    driver: Literal["nmea"]
    baud: Baud = 9600
    roles = ("gps",)


@device
class UdpPose(Device):
    """A pose feed that comes as UDP datagrams. `delay` is how old each pose is on arrival."""

    driver: Literal["udp_pose"]
    host: str = "127.0.0.1"
    port: int = Field(ge=1, le=65535)
    delay: Duration = 0.0
    roles = ("pose_feed",)


@device
class OutputPins(Device):
    """GPIO outputs for the vacuum motor, buzzer, backup battery and power rails. High is on."""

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


@device
class Oled(I2cDevice):
    """A 128 by 64 OLED display that shows the robot's status."""

    driver: Literal["oled"]
    address: Address = 0x3C
    chip: Literal["ssd1306", "sh1106"] = "ssd1306"
