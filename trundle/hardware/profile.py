"""A robot as its YAML profile describes it. The simulator and the software read the same one."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, field_validator

from trundle.core.errors import InputError, Mistake
from trundle.core.formats.documents import Table, load_document, place_within
from trundle.core.formats.files import Shelf
from trundle.core.formats.kinds import expect_kind
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.units import Duration, Frequency, Size
from trundle.hardware.devices import Device
from trundle.hardware.drives import Drive
from trundle.hardware.power import Power
from trundle.hardware.sensors import Sensor
from trundle.hardware.validation import validate_devices

ROBOTS = Shelf("robot", Path(__file__).parent / "robots")
Kind = TypeVar("Kind")


class Body(Section):
    radius: Annotated[Size, Field(ge=0.03, le=1)]
    head_width: Annotated[Size, Field(ge=0.05, le=2)] = 0.25
    comfortable_gap: Annotated[Size, Field(ge=0.05, le=1)] = 0.1  # kept where there is a choice


class Battery(Section):
    """How long a full battery lasts at each kind of work, and how long it takes to fill."""

    cleaning: Annotated[Duration, Field(gt=0)]
    driving: Annotated[Duration, Field(gt=0)]
    standing: Annotated[Duration, Field(gt=0)]
    charging: Annotated[Duration, Field(gt=0)]
    sleeping: Annotated[Duration, Field(gt=0)] | None = None  # with every rail off


class Profile(Section):
    format: FormatVersion = 1
    robot: str
    description: str = ""
    tick_rate: Annotated[Frequency, Field(ge=5, le=200)] = 20.0
    follower: Literal["pure_pursuit", "goal_seeking"] = "pure_pursuit"
    map_cell: Annotated[Size, Field(ge=0.02, le=0.1)] = 0.02
    body: Body
    drive: Drive
    battery: Battery
    sensors: list[Sensor]
    power: Power | None = None
    devices: list[Device] = Field(default=[], max_length=40)

    @field_validator("sensors")
    @classmethod
    def _one_of_each_kind(cls, sensors: list[Sensor]) -> list[Sensor]:
        kinds = [sensor.kind for sensor in sensors]
        if twice := [kind for kind in kinds if kinds.count(kind) > 1]:
            raise ValueError(f"'{twice[0]}' is listed twice; each kind has one entry")
        return sensors

    @property
    def dt(self) -> float:
        return 1 / self.tick_rate

    @property
    def reaction_time(self) -> float:
        """From something being sensed to the wheels answering."""
        return self.dt + self.drive.motor_lag

    @property
    def stopping_distance(self) -> float:
        """At top speed, from something being sensed to standing still."""
        speed = self.drive.max_speed
        return speed * self.reaction_time + speed**2 / (2 * self.drive.acceleration)

    def sensor(self, kind: type[Kind]) -> Kind | None:
        return next((sensor for sensor in self.sensors if isinstance(sensor, kind)), None)

    @property
    def capabilities(self) -> set[str]:
        """What a behaviour may say that it `needs`."""
        power = ("power", *["backup"] * self.power.backup) if self.power else ()
        extras = (extra for device in self.devices for extra in device.extras)
        return {*(sensor.kind for sensor in self.sensors), *power, *extras}

    @property
    def maps_by_sonar(self) -> bool:
        return self.capabilities & {"lidar", "sonar"} == {"sonar"}

    @property
    def only_reckons(self) -> bool:
        """Whether nothing ever tells it where it is, so that its pose drifts without bound."""
        return not self.capabilities & {"lidar", "sonar", "gps", "pose_feed"}

    @property
    def measured_voltages(self) -> list[str]:
        if self.power and not self.devices:
            return self.power.voltages
        return [name for device in self.devices for name in device.voltages]

    @property
    def plain_devices(self) -> list[dict[str, Any]]:
        return [device.model_dump(mode="json") for device in self.devices]

    def endurance(self, cleaning: bool, driving: bool, rails_off: frozenset[str]) -> float:
        """How long a full battery lasts at such work."""
        battery = self.battery
        if cleaning or driving:
            return battery.cleaning if cleaning else battery.driving
        is_asleep = self.power and rails_off and rails_off >= self.power.rails.keys()
        return battery.sleeping if is_asleep and battery.sleeping else battery.standing

    def speed_to_stop_in(self, distance: float) -> float:
        """The highest speed from which the robot can stop within that distance."""
        braking = self.drive.acceleration
        lead = braking * self.reaction_time
        return math.sqrt(lead**2 + 2 * braking * max(distance, 0.0)) - lead


def load_profile(robot: str | Path) -> Profile:
    """Read a shipped robot by its name, or a profile by its path."""
    expect_kind(path := ROBOTS.find(robot), "robot")
    return load_document(path, _interpret)


def _interpret(document: Table) -> Profile:
    profile = check(Profile, document)
    if found := list(validate_devices(profile.devices, profile.sensors, profile.power)):
        raise InputError(*(Mistake(place_within(document, *path), cause) for path, cause in found))
    return profile
