"""The sensors that a profile can list, with their mounts and their noise."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from trundle.core.formats.schema import Section
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.units import (
    Angle,
    Direction,
    Frequency,
    Length,
    Microtesla,
    Position,
    Share,
    Size,
    TurnRate,
)
from trundle.hardware.camera import Camera


class Lidar(Section):
    kind: Literal["lidar"]
    at: Position = (0.0, 0.0)
    facing: Direction = 0.0
    field_of_view: Annotated[Angle, Field(ge=math.pi, le=math.tau)] = math.tau  # about `facing`
    beams: int = Field(ge=8, le=10_000)  # in a whole turn
    rate: Annotated[Frequency, Field(ge=1, le=100)]
    min_range: Size
    max_range: Annotated[Size, Field(le=100)]
    noise: Annotated[Length, Field(ge=0)] = 0.0
    noise_share: Share = 0.0
    lost: Share = 0.0

    @property
    def mount(self) -> Pose:
        return Pose(*self.at, self.facing)

    def covers(self, angles: Array) -> Array:
        """Which beams leave the robot."""
        covered: Array = np.cos(angles) >= math.cos(self.field_of_view / 2)
        return covered


class Gyro(Section):
    kind: Literal["gyro"]
    bias: TurnRate = 0.0
    drift: TurnRate = 0.0  # how far the bias wanders in a minute
    noise: TurnRate = 0.0  # of the mean of a tick's samples
    rate: Annotated[Frequency, Field(ge=20, le=200)] = 40.0


class Magnetometer(Section):
    kind: Literal["magnetometer"]
    rate: Annotated[Frequency, Field(ge=2, le=100)] = 10.0
    noise: Annotated[Microtesla, Field(ge=0, le=10)] = 0.6
    offset: Annotated[Microtesla, Field(ge=0, le=500)] = 20.0  # hard iron: at most, on each axis


class CliffSensors(Section):
    kind: Literal["cliff"]
    at: list[Position] = Field(min_length=1)


class Bumpers(Section):
    """Each bumper feels the rim between two bearings."""

    kind: Literal["bumper"]
    arcs: list[tuple[Direction, Direction]] = Field(min_length=1)


class LiftSensor(Section):
    """The wheel-drop switches, which open when the robot is picked up."""

    kind: Literal["lift"]


class DirtSensor(Section):
    kind: Literal["dirt"]
    noise: Share = 0.0


class DockReceiver(Section):
    """An infrared receiver that hears the dock's beams from any direction."""

    kind: Literal["dock_beams"]
    at: Position
    lost: Share = 0.0


class _Outward(Section):
    """Sensors that each look straight out from the body's centre."""

    at: list[Position] = Field(min_length=1, max_length=12)

    @property
    def mounts(self) -> list[Pose]:
        return [Pose(x, y, math.atan2(y, x)) for x, y in self.at]


class Sonars(_Outward):
    kind: Literal["sonar"]
    cone: Annotated[Direction, Field(gt=0, le=2)] = math.radians(30)
    min_range: Size = 0.02
    max_range: Size = 4.0
    noise: Annotated[Length, Field(ge=0)] = 0.0
    # Sound that meets a face further than this from its normal glances off and is lost.
    slant: Annotated[Direction, Field(ge=0.05, le=math.pi / 2)] = math.radians(25)
    edge_range: Annotated[Length, Field(ge=0, le=10)] = 1.0  # edges and thin legs echo faintly


class LightSensors(_Outward):
    kind: Literal["light"]
    noise: Share = 0.0


class Gps(Section):
    kind: Literal["gps"]
    rate: Annotated[Frequency, Field(ge=0.5, le=20)] = 1.0
    noise: Size


class PoseFeed(Section):
    """The robot's pose as something outside measures it, such as motion capture."""

    kind: Literal["pose_feed"]
    noise: Size = 0.003
    heading_noise: Annotated[Direction, Field(gt=0)] = 0.01


Sensor = Annotated[
    Lidar
    | Gyro
    | Magnetometer
    | CliffSensors
    | Bumpers
    | LiftSensor
    | DirtSensor
    | DockReceiver
    | Sonars
    | LightSensors
    | Gps
    | PoseFeed
    | Camera,
    Field(discriminator="kind"),
]
