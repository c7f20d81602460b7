"""The line between a robot's software and its body, real or simulated."""

from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from trundle.geometry import Twist
from trundle.hardware.profile import Profile
from trundle.jobs import Jobs
from trundle.kernels import Array

# What an infrared receiver hears of the dock, as bits. Sides are as a robot facing the dock has
# them; on the dock's axis it hears both.
LEFT_BEAM, RIGHT_BEAM, NEAR_FIELD = 1, 2, 4


class Scan(NamedTuple):
    """One turn of a lidar. A beam with no return has an infinite range."""

    angles: Array
    ranges: Array
    times: Array


class BatteryReading(NamedTuple):
    charge: float
    on_charger: bool


@dataclass(slots=True)
class Readings:
    """What the sensors have said since the last read; None where one has said nothing.

    Tuples follow the order of the mounts in the robot's profile.
    """

    time: float
    wheel_travel: tuple[float, ...] | None = None  # metres since the start, as encoders count
    turn_rate: float | None = None
    scan: Scan | None = None
    cliffs: tuple[bool, ...] | None = None
    bumpers: tuple[bool, ...] | None = None
    dirt: float | None = None
    dock_beams: int | None = None
    battery: BatteryReading | None = None
    lifted: bool = False
    ages: dict[str, float] = field(default_factory=dict)  # seconds, for readings that are not new


class Command(NamedTuple):
    """What the body should do until the next command. The default is to stand still."""

    velocity: Twist = Twist()
    brush: bool = False


class Backend(ABC):
    """A body. It owns the run's clock, and so also decides how slow work is done."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile

    @cached_property
    def jobs(self) -> Jobs:
        return ThreadPoolExecutor(max_workers=1)

    @abstractmethod
    def read(self) -> Readings:
        """Wait for the next tick, and return what has been sensed by then."""

    @abstractmethod
    def write(self, command: Command) -> None: ...

    def close(self) -> None:
        """Stop the motors. Called however the run ends."""
        self.write(Command())
