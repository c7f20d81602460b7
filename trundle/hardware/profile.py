"""A robot as its YAML profile describes it. The simulator and the software read the same one."""

import math
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import Field, field_validator

from trundle.formats.documents import load_document
from trundle.formats.files import Shelf
from trundle.formats.kinds import expect_kind
from trundle.formats.schema import FormatVersion, Section, check
from trundle.hardware.drives import Drive
from trundle.hardware.sensors import Sensor
from trundle.units import Duration, Frequency, Size

ROBOTS = Shelf("robot", Path(__file__).parent / "robots")
Kind = TypeVar("Kind")


class Body(Section):
    radius: Annotated[Size, Field(ge=0.03, le=1)]
    head_width: Annotated[Size, Field(ge=0.05, le=2)]


class Battery(Section):
    """How long a full battery lasts at each kind of work, and how long it takes to fill."""

    cleaning: Annotated[Duration, Field(gt=0)]
    driving: Annotated[Duration, Field(gt=0)]
    standing: Annotated[Duration, Field(gt=0)]
    charging: Annotated[Duration, Field(gt=0)]


class Profile(Section):
    format: FormatVersion = 1
    robot: str
    description: str = ""
    tick_rate: Annotated[Frequency, Field(ge=5, le=200)] = 20.0
    body: Body
    drive: Drive
    battery: Battery
    sensors: list[Sensor]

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

    def sensor(self, kind: type[Kind]) -> Kind | None:
        return next((sensor for sensor in self.sensors if isinstance(sensor, kind)), None)

    def speed_to_stop_in(self, distance: float) -> float:
        """The highest speed from which the robot can stop within that distance."""
        braking = self.drive.acceleration
        lead = braking * self.reaction_time
        return math.sqrt(lead**2 + 2 * braking * max(distance, 0.0)) - lead


def load_profile(robot: str | Path) -> Profile:
    """Read a shipped robot by its name, or a profile by its path."""
    expect_kind(path := ROBOTS.find(robot), "robot")
    return load_document(path, lambda document: check(Profile, document))
