"""A robot as its YAML profile describes it. The simulator and the software read the same one."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import Field, field_validator

from trundle.core.errors import Mistake, Mistakes
from trundle.core.formats.documents import Table, load_document, place_within
from trundle.core.formats.extensible import ChosenBy, OneOf
from trundle.core.formats.files import Shelf
from trundle.core.formats.kinds import expect_kind
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.units import Duration, Frequency, Size
from trundle.hardware.devices import DEVICES, Device
from trundle.hardware.drives import Drive
from trundle.hardware.limits import breaches
from trundle.hardware.parts import ACTUATORS, SENSORS, Actuator, Part, Sensor
from trundle.hardware.plausibility import limits_of
from trundle.hardware.power import Power
from trundle.hardware.settings import FOLLOWERS, PLANNERS, Gaps, ProfileSettings, Settings
from trundle.hardware.validation import validate_devices

ROBOTS = Shelf("robot", Path(__file__).parent / "robots")
Kind = TypeVar("Kind")


class Body(Section):
    """The robot's round footprint, and the width of the centred disc that it cleans."""

    radius: Annotated[Size, Field(ge=0.02, le=1)]
    head_width: Annotated[Size, Field(ge=0.05, le=2)] = 0.25
    comfortable_gap: Annotated[Size, Field(ge=0.05, le=1)] = 0.1  # kept where there is a choice


class Battery(Section):
    """How long a full battery lasts at each kind of work, and how long it takes to fill."""

    cleaning: Annotated[Duration, Field(gt=0)] | None = None  # with the brush on; else as driving
    driving: Annotated[Duration, Field(gt=0)]
    standing: Annotated[Duration, Field(gt=0)]
    charging: Annotated[Duration, Field(gt=0)]
    sleeping: Annotated[Duration, Field(gt=0)] | None = None  # with every rail off


class Profile(Section):
    """A robot's description: its body, drive, battery, sensors, actuators, devices and settings."""

    format: FormatVersion = 1
    robot: str
    description: str = ""
    tick_rate: Annotated[Frequency, Field(ge=5, le=200)] = 20.0
    planner: Annotated[str, OneOf(PLANNERS.keys)] = Field("a_star", validate_default=False)
    follower: Annotated[str, OneOf(FOLLOWERS.keys)] = Field("pure_pursuit", validate_default=False)
    map_cell: Annotated[Size, Field(ge=0.02, le=0.1)] = 0.02
    body: Body
    drive: Drive
    battery: Battery
    sensors: list[Annotated[Sensor, ChosenBy("kind", SENSORS)]]
    actuators: list[Annotated[Actuator, ChosenBy("kind", ACTUATORS)]] = Field(default=[])
    power: Power | None = None
    devices: list[Annotated[Device, ChosenBy("driver", DEVICES)]] = Field([], max_length=40)
    settings: ProfileSettings = Field(default_factory=Settings)

    @field_validator("sensors", "actuators")
    @classmethod
    def _one_of_each_kind(cls, parts: list[Part]) -> list[Part]:
        kinds = [part.kind for part in parts]
        if twice := [kind for kind in kinds if kinds.count(kind) > 1]:
            raise ValueError(f"'{twice[0]}' is listed twice; each kind has one entry")
        return parts

    @property
    def dt(self) -> float:
        """The length of a tick, in seconds."""
        return 1 / self.tick_rate

    @property
    def reaction_time(self) -> float:
        """Seconds from sensing something to the wheels responding: a tick and the motor lag."""
        return self.dt + self.drive.motor_lag

    @property
    def stopping_distance(self) -> float:
        """Metres travelled from sensing something at top speed to standing still."""
        speed = self.drive.max_speed
        return speed * self.reaction_time + speed**2 / (2 * self.drive.acceleration)

    def sensor(self, kind: type[Kind]) -> Kind | None:
        """The robot's sensor of that class, or None if it has none."""
        return next((sensor for sensor in self.sensors if isinstance(sensor, kind)), None)

    @property
    def capabilities(self) -> set[str]:
        """The names of what the robot has, which a behaviour may list in its `needs`."""
        power = ("power", *["backup"] * self.power.backup) if self.power else ()
        extras = (extra for device in self.devices for extra in device.extras)
        return {*(part.kind for part in (*self.sensors, *self.actuators)), *power, *extras}

    @property
    def all_actuators(self) -> list[Actuator]:
        """The actuators that are listed, and those that a device brings with it."""
        brought = {extra for device in self.devices for extra in device.extras}
        brought -= {actuator.kind for actuator in self.actuators}
        kinds = [kind for kind in sorted(brought) if kind in ACTUATORS]
        return [*self.actuators, *(ACTUATORS[kind](kind=kind) for kind in kinds)]

    def setpoints(self, last: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
        """Each listed actuator's setpoint, by kind, after a command with the setpoints `given`.

        One that the command leaves out, as a stop does, keeps its `last` setpoint if it holds, and
        otherwise goes to rest.
        """
        return {
            one.kind: given.get(one.kind, last.get(one.kind, one.rest) if one.holds else one.rest)
            for one in self.actuators
        }

    @property
    def gaps(self) -> Gaps:
        """The gaps that paths keep between the body and obstacles, in metres."""
        return self.settings.resolved_gaps()

    @property
    def guarded_radius(self) -> float:
        """The body's radius plus the guard's margin, in metres: nothing may come nearer."""
        return self.body.radius + self.settings.guard.margin

    def top_speed(self, brush: bool) -> float:
        """The highest speed at which a path is driven, with the brush on or off, in m/s."""
        speeds = self.settings.speeds
        return min((speeds.cleaning if brush else speeds.cruise) or math.inf, self.drive.max_speed)

    @property
    def can_dock(self) -> bool:
        """Whether it has a sensor by which to find its way onto a dock."""
        return bool(self.capabilities & {"dock_beams", "sonar"})

    @property
    def maps_by_sonar(self) -> bool:
        """Whether the map is built from sonar, as the robot has sonars and no lidar."""
        return self.capabilities & {"lidar", "sonar"} == {"sonar"}

    @property
    def only_reckons(self) -> bool:
        """Whether it has only dead reckoning, so that its pose drifts without bound."""
        return not self.capabilities & {"lidar", "sonar", "gps", "pose_feed"}

    @property
    def measured_voltages(self) -> list[str]:
        """The names of the voltages that its devices measure; with no devices, all in `power`."""
        if self.power and not self.devices:
            return self.power.voltages
        return [name for device in self.devices for name in device.voltages]

    @property
    def brakes(self) -> list[dict[str, Any]]:
        """How the watchdog stops each device that it can stop, as plain data."""
        return [device.brake for device in self.devices if device.brake]

    def endurance(self, cleaning: bool, driving: bool, rails_off: frozenset[str]) -> float:
        """Seconds that a full battery lasts at such work."""
        battery = self.battery
        if cleaning or driving:
            return battery.cleaning if cleaning and battery.cleaning else battery.driving
        is_asleep = self.power and rails_off and rails_off >= self.power.rails.keys()
        return battery.sleeping if is_asleep and battery.sleeping else battery.standing

    def speed_to_stop_in(self, distance: float) -> float:
        """The highest speed, in m/s, from which the robot can stop within that many metres."""
        braking = self.drive.acceleration
        lead = braking * self.reaction_time
        return math.sqrt(lead**2 + 2 * braking * max(distance, 0.0)) - lead


def published_keys(profile: Profile | None) -> list[str]:
    """The keys of the readings that go onto the blackboard unchanged; for None, on any robot."""
    kinds: dict[str, type[Part]] = {**SENSORS, **ACTUATORS}
    fitted = kinds.keys() & profile.capabilities if profile else kinds
    return [kinds[kind].key for kind in sorted(fitted) if kinds[kind].is_published]


def bare_profile(dumped: dict[str, Any]) -> Profile:
    """A recorded profile's body, drive and shipped sensors, which can be read with no plugin."""
    left_out = ("actuators", "devices", "settings", "planner", "follower")
    kept = {key: value for key, value in dumped.items() if key not in left_out}
    sensors = [sensor for sensor in dumped["sensors"] if sensor["kind"] in SENSORS]
    return Profile.model_validate(kept | {"sensors": sensors})


def load_profile(robot: str | Path) -> Profile:
    """Read a shipped robot by its name, or a profile by its path."""
    expect_kind(path := ROBOTS.find(robot), "robot")
    return load_document(path, _interpret)


def _interpret(document: Table) -> Profile:
    profile = check(Profile, document)
    found = list(
        validate_devices(profile.devices, profile.sensors, profile.actuators, profile.power)
    )
    power = profile.power
    if power and "cut_off" not in power.model_fields_set and power.cut_off >= power.curve[-1][0]:
        cause = f"this curve ends below the usual cut_off of {power.cut_off} V; give its own"
        found.append((("power", "curve"), cause))
    if conflict := profile.settings.conflict(profile.body.comfortable_gap):
        found.append((("settings",), f"settings: {conflict}"))
    mistakes = Mistakes(Mistake(place_within(document, *path), cause) for path, cause in found)
    mistakes.extend(breaches(document, limits_of(profile)))
    mistakes.raise_any()
    return profile
