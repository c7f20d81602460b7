"""The base classes of sensor and actuator kinds, their registration, and the shipped actuators."""

import math
from typing import Any, ClassVar, TypeVar, get_args

from trundle.core.formats.extensible import tag_of
from trundle.core.formats.schema import Section
from trundle.core.modules import shipped_keys
from trundle.core.registry import Registry, expect_subclass, is_shipped
from trundle.hardware.backend import READING_FIELDS, Command, Switches

SENSORS = Registry[type["Sensor"]]("sensor", "trundle.hardware.sensors", "trundle.hardware.camera")
ACTUATORS = Registry[type["Actuator"]]("actuator", __name__)

SensorKind = TypeVar("SensorKind", bound=type["Sensor"])
ActuatorKind = TypeVar("ActuatorKind", bound=type["Actuator"])


class Part(Section):
    """An entry of a profile that gives readings. Annotated attributes are the entry's keys.

    A reading is a number, a boolean or text, or a tuple or dict of those.
    """

    kind: str

    # The reading's name, in `Readings` and on the blackboard. By default it is the kind.
    key: ClassVar[str] = ""
    is_published: ClassVar[bool] = True  # False if only modules use the reading, from `readings`
    patience: ClassVar[float] = math.inf  # seconds for which the robot may move with no reading
    can_fail: ClassVar[bool] = True  # whether a scenario's `fail` can spoil it
    fault_noise: ClassVar[float] = 0.1  # what `as: noisy` adds, in the reading's own unit

    def is_sound(self, reading: Any, previous: Any) -> bool:
        """Whether a reading can be trusted. One that cannot counts as silence."""
        return not has_nan(reading)


class Sensor(Part):
    """A kind of sensor, which a profile lists under `sensors`."""


class Actuator(Part):
    """A kind of actuator, which a profile lists under `actuators` and a step sets by `actuate`.

    If it also reports its state, that is a reading like a sensor's.
    """

    rest: ClassVar[Any] = 0.0  # its setpoint at the start
    holds: ClassVar[bool] = True  # if False, it is back at rest in any tick that does not set it

    def commanded(self, command: Command, setpoint: Any) -> Command:
        """The command with this actuator's setpoint added."""
        return command._replace(actuators={**command.actuators, self.kind: setpoint})


def sensor(cls: SensorKind) -> SensorKind:
    """Let profiles list a `Sensor`, with its name in snake case as the `kind`."""
    _register(SENSORS, cls, Sensor)
    return cls


def actuator(cls: ActuatorKind) -> ActuatorKind:
    """Let profiles list an `Actuator`, with its name in snake case as the `kind`."""
    _register(ACTUATORS, cls, Actuator)
    return cls


def _register(registry: Registry[Any], cls: type[Part], base: type[Part]) -> None:
    expect_subclass(cls, base)
    kind = tag_of(cls, "kind")
    cls.key = vars(cls).get("key") or kind
    if not is_shipped(cls.__module__) and cls.key in {*READING_FIELDS, *shipped_keys()}:
        raise TypeError(f"'{cls.key}' is one of Trundle's own keys; rename {cls.__name__}")
    for name in ("patience", "fault_noise"):
        if not isinstance(getattr(cls, name), int | float):
            raise TypeError(f"the {name} of {cls.__name__} must be a number, in SI units")
    registry.add(kind, cls, cls.__module__)


def specs_of(cls: type, base: type) -> list[Any]:
    """The kinds that a class is for, as it names them in brackets: `Driver[Roomba]`."""
    named = (arg for parent in getattr(cls, "__orig_bases__", ()) for arg in get_args(parent))
    options = [one for arg in named for one in get_args(arg) or [arg]]
    if not (specs := [one for one in options if isinstance(one, type) and issubclass(one, base)]):
        example = f"{cls.__name__}(trundle.{cls.__bases__[0].__name__}[Mine])"
        raise TypeError(f"say what {cls.__name__} is for, as in class {example}")
    return specs


def has_nan(value: Any) -> bool:
    """Whether a reading is NaN, or holds a NaN at any depth."""
    if isinstance(value, dict | tuple | list):
        return any(map(has_nan, value.values() if isinstance(value, dict) else value))
    return isinstance(value, float) and math.isnan(value)


@actuator
class Buzzer(Actuator):
    """A buzzer. Its setpoint is a pitch in Hz, or 0 for silence."""

    holds = is_published = can_fail = False

    def commanded(self, command: Command, setpoint: float) -> Command:
        return command._replace(tone=setpoint)


@actuator
class Servo(Actuator):
    """Two spare servos. The setpoint is a pair of throws, each from -1 to 1."""

    rest = (0.0, 0.0)
    is_published = can_fail = False

    def commanded(self, command: Command, setpoint: tuple[float, float]) -> Command:
        switches = command.switches or Switches()
        return command._replace(switches=switches._replace(servos=setpoint))
