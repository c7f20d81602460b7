"""The sensors that a profile can list, with their mounts and their noise."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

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
from trundle.hardware.parts import Sensor, sensor


@sensor
class Lidar(Sensor):
    """A scanning laser range finder."""

    key = "scan"
    fault_noise = 0.05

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
        """The lidar's pose in the robot's frame."""
        return Pose(*self.at, self.facing)

    def covers(self, angles: Array) -> Array:
        """Which beams are within the field of view, for angles in radians from `facing`."""
        covered: Array = np.cos(angles) >= math.cos(self.field_of_view / 2)
        return covered


@sensor
class Gyro(Sensor):
    """A gyroscope about the vertical axis."""

    key = "turn_rate"
    is_published = False
    fault_noise = math.radians(3)

    kind: Literal["gyro"]
    bias: TurnRate = 0.0
    drift: TurnRate = 0.0  # how far the bias wanders in a minute
    noise: TurnRate = 0.0  # of the mean of a tick's samples
    rate: Annotated[Frequency, Field(ge=20, le=200)] = 40.0


@sensor
class Magnetometer(Sensor):
    """A three-axis magnetometer."""

    key = "magnetic_field"
    fault_noise = 10.0

    kind: Literal["magnetometer"]
    rate: Annotated[Frequency, Field(ge=2, le=100)] = 10.0
    noise: Annotated[Microtesla, Field(ge=0, le=10)] = 0.6
    offset: Annotated[Microtesla, Field(ge=0, le=500)] = 20.0  # hard iron: at most, on each axis


@sensor
class CliffSensors(Sensor):
    """Downward sensors, each of which tells whether there is floor under it."""

    key = "cliffs"
    is_published = False

    kind: Literal["cliff"]
    at: list[Position] = Field(min_length=1)


@sensor
class Bumpers(Sensor):
    """Bumper switches, each of which senses contact on the rim between two bearings."""

    key = "bumpers"
    is_published = False

    kind: Literal["bumper"]
    arcs: list[tuple[Direction, Direction]] = Field(min_length=1)


@sensor
class LiftSensor(Sensor):
    """The wheel-drop switches, which open when the robot is picked up."""

    key = "lifted"
    is_published = False
    can_fail = False

    kind: Literal["lift"]


@sensor
class DirtSensor(Sensor):
    """A sensor of how much dirt the brush is lifting."""

    key = "dirt"
    fault_noise = 0.3

    kind: Literal["dirt"]
    noise: Share = 0.0


@sensor
class DockReceiver(Sensor):
    """An infrared receiver that hears the dock's beams from any direction."""

    key = "dock_beams"
    is_published = False

    kind: Literal["dock_beams"]
    at: Position
    lost: Share = 0.0


class _Outward(Sensor):
    """Sensors that each look straight out from the body's centre."""

    at: list[Position] = Field(min_length=1, max_length=12)

    @property
    def mounts(self) -> list[Pose]:
        """Each sensor's pose in the robot's frame."""
        return [Pose(x, y, math.atan2(y, x)) for x, y in self.at]


@sensor
class Sonars(_Outward):
    """Ultrasonic range finders, fired in turn."""

    key = "sonars"
    is_published = False

    kind: Literal["sonar"]
    cone: Annotated[Direction, Field(gt=0, le=2)] = math.radians(30)
    min_range: Size = 0.02
    max_range: Size = 4.0
    noise: Annotated[Length, Field(ge=0)] = 0.0
    # Sound that meets a face further than this from its normal glances off and is lost.
    slant: Annotated[Direction, Field(ge=0.05, le=math.pi / 2)] = math.radians(25)
    edge_range: Annotated[Length, Field(ge=0, le=10)] = 1.0  # edges and thin legs echo faintly


@sensor
class LightSensors(_Outward):
    """Photocells."""

    key = "light"

    kind: Literal["light"]
    noise: Share = 0.0


@sensor
class Gps(Sensor):
    """A satellite receiver."""

    key = "gps"
    is_published = False
    can_fail = False

    kind: Literal["gps"]
    rate: Annotated[Frequency, Field(ge=0.5, le=20)] = 1.0
    noise: Size


@sensor
class PoseFeed(Sensor):
    """The robot's pose as something outside measures it, such as motion capture."""

    key = "outside_pose"
    is_published = False
    fault_noise = 0.03

    kind: Literal["pose_feed"]
    noise: Size = 0.003
    heading_noise: Annotated[Direction, Field(gt=0)] = 0.01
