"""The line between a robot's software and its body, real or simulated."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import cv2
import numpy as np

from trundle.core.geometry import Pose, Twist
from trundle.core.jobs import Jobs
from trundle.core.kernels import Array, tick_kernel
from trundle.core.registry import Registry, snake_case

if TYPE_CHECKING:
    from trundle.hardware.profile import Profile

BACKENDS = Registry[type["Backend"]]("backend")

# What an infrared receiver hears of the dock, as bits. Sides are as a robot facing the dock has
# them; on the dock's axis it hears both.
LEFT_BEAM, RIGHT_BEAM, NEAR_FIELD = 1, 2, 4
_STEPS_PER_UNIT = 2.0**14, 2.0**12, 2.0**16  # of a scan's radians, metres and seconds
_JPEG_QUALITY = cv2.IMWRITE_JPEG_QUALITY, 60  # OpenCV's option, and its value out of 100


class Scan(NamedTuple):
    """One turn of a lidar, as arrays with a value for each beam.

    Angles are in radians, counter-clockwise from the way that the lidar faces. Ranges are in
    metres, and infinite for no return. Times are in seconds, by the run's clock.
    """

    angles: Array
    ranges: Array
    times: Array

    @property
    def summary(self) -> str:
        """The scan's size, for the page."""
        return f"{len(self.ranges)} beams"

    def rounded(self) -> "Scan":
        """The scan rounded more finely than any lidar measures, so that it compresses well."""
        return Scan(*map(_rounded, map(np.asarray, self), _STEPS_PER_UNIT))


@tick_kernel
def _rounded(values: Array, steps_per_unit: float) -> Array:
    return np.rint(values * steps_per_unit) / steps_per_unit


class BatteryReading(NamedTuple):
    """The state of charge, from 0 to 1, and whether the robot is on its charger."""

    charge: float
    on_charger: bool


class GpsFix(NamedTuple):
    """A position from a satellite receiver."""

    latitude: float  # degrees north
    longitude: float  # degrees east
    dilution: float = 1.0  # horizontal dilution of precision (HDOP)


@dataclass(slots=True)
class Readings:
    """What the sensors have said since the last read; None where one has said nothing.

    Tuples follow the order of the mounts in the robot's profile.
    """

    time: float  # seconds, by the run's clock
    wheel_travel: tuple[float, ...] | None = None  # metres since the start, as encoders count
    turn_rate: float | None = None  # rad/s; the mean since the last read
    gyro_samples: tuple[tuple[float, float], ...] | None = None  # its parts' ages and rates
    scan: Scan | None = None
    cliffs: tuple[bool, ...] | None = None
    bumpers: tuple[bool, ...] | None = None
    dirt: float | None = None
    dock_beams: int | None = None
    battery: BatteryReading | None = None
    lifted: bool = False
    sonars: dict[int, float] | None = None  # ranges of those that have fired; infinite for no echo
    light: tuple[float, ...] | None = None  # 0 to 1
    volts: dict[str, float] | None = None  # by the names in `Power.voltages`
    magnetic_field: tuple[float, float, float] | None = None  # microtesla, in the robot's frame
    gps: GpsFix | None = None
    outside_pose: Pose | None = None  # in the feed's own frame
    image: Array | None = None  # rows, columns, BGR
    jpeg: Array | None = None  # the bytes of the same picture; the run fills it in
    clock: int | None = None  # minutes since Monday began; the run fills it in if it is None
    ages: dict[str, float] = field(default_factory=dict)  # seconds, for readings that are not new
    extra: dict[str, Any] = field(default_factory=dict)  # of plugins' sensors, by their keys
    idle: bool | None = None  # set by the run on the readings that it holds for an idle robot

    def get(self, key: str) -> Any:
        """The reading of that name, whether it has a field of its own or is an `extra`."""
        return getattr(self, key) if key in READING_FIELDS else self.extra.get(key)

    def set(self, key: str, reading: Any) -> None:
        """Put a reading where `get` finds it. None takes it out."""
        if key in READING_FIELDS:
            setattr(self, key, reading)
        elif reading is None:
            self.extra.pop(key, None)
        else:
            self.extra[key] = reading

    @property
    def turn_rates(self) -> tuple[tuple[float, float], ...]:
        """The gyro's samples as (age in seconds, rate in rad/s), oldest first.

        If the backend gives no `gyro_samples`, `turn_rate` is the only sample.
        """
        if self.turn_rate is None:
            return ()
        return self.gyro_samples or ((self.ages.get("turn_rate", 0.0), self.turn_rate),)

    def round_off(self) -> None:
        """Reduce the readings to the precision that a recording keeps, so that replays agree."""
        if self.extra:
            self.extra = {key: as_plain(value, key) for key, value in self.extra.items()}
        if self.scan is not None:
            self.scan = self.scan.rounded()
        if self.image is not None and self.jpeg is None:
            self.jpeg = cv2.imencode(".jpg", self.image, _JPEG_QUALITY)[1]
        if self.jpeg is not None:
            self.image = cv2.imdecode(self.jpeg, cv2.IMREAD_COLOR)


READING_FIELDS = frozenset(one.name for one in fields(Readings))


def as_plain(reading: Any, key: str) -> Any:
    """A plugin's reading as it comes back from a recording: lists and arrays become tuples."""
    if isinstance(reading, np.ndarray | np.generic):
        reading = reading.tolist()
    if isinstance(reading, dict):
        return {str(name): as_plain(item, key) for name, item in reading.items()}
    if isinstance(reading, list | tuple):
        return tuple(as_plain(item, key) for item in reading)
    if reading is None or isinstance(reading, int | float | str):
        return reading
    raise TypeError(
        f"the reading '{key}' holds a {type(reading).__name__}, which cannot be recorded; "
        "give numbers, booleans or text, or tuples or dicts of those"
    )


class Switches(NamedTuple):
    """The outputs that stay as they were set, even while the robot is stopped."""

    rails_off: frozenset[str] = frozenset()
    on_backup: bool = False
    servos: tuple[float, float] = (0.0, 0.0)  # -1 to 1


class Command(NamedTuple):
    """What the body should do until the next command. The default is to stand still."""

    velocity: Twist = Twist()
    brush: bool = False
    tone: float = 0.0  # the buzzer's, in Hz
    switches: Switches | None = None  # None leaves them as they are
    actuators: Mapping[str, Any] = MappingProxyType({})  # setpoints of plugins' kinds


class RobotStatus(NamedTuple):
    """The robot's own estimates, for a display or for a base that steers by them."""

    activity: str
    battery: float  # state of charge, from 0 to 1
    seconds_left: float  # of the battery
    area: float  # square metres
    cleaned: float  # share, from 0 to 1
    pose: Pose
    velocity: Twist
    job_seconds_left: float | None = None


class Backend(ABC):
    """The interface to a robot's body, real or simulated.

    It owns the run's clock, and so also decides how slow work is done.
    """

    wants_status = False
    is_stepped = False  # its time passes only when it is read, so it can be paused or hurried

    def __init__(self, profile: "Profile") -> None:
        self.profile = profile

    @cached_property
    def jobs(self) -> Jobs:
        """The runner of slow work, such as planning. By default it is one worker thread."""
        return ThreadPoolExecutor(max_workers=1)

    @abstractmethod
    def read(self) -> Readings:
        """Wait for the next tick, and return what has been sensed by then."""

    @abstractmethod
    def write(self, command: Command) -> None:
        """Carry out a command until the next one comes."""

    def tell(self, status: RobotStatus) -> None:  # noqa: B027
        """Take the robot's status. Called before each write, if the backend `wants_status`."""

    def interrupt(self) -> None:  # noqa: B027
        """Stop the motors now, if possible, and not at the next write. Any thread may call it."""

    def close(self) -> None:
        """Stop the motors. Called however the run ends."""
        self.write(Command())


Kind = TypeVar("Kind", bound=type[Backend])


def backend(cls: Kind) -> Kind:
    """Let `--backend` choose this class, by its name in snake case."""
    if not issubclass(cls, Backend) or inspect.isabstract(cls):
        raise TypeError(f"{cls.__name__} must be a trundle.Backend with read() and write()")
    BACKENDS.add(snake_case(cls.__name__), cls, cls.__module__)
    return cls
