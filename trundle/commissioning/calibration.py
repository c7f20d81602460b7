"""Calibration of gyro bias, wheel sizes and ADC offsets, which a profile can only guess.

Each step yields the profile keys that it would change.
"""

import math
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import NamedTuple, Protocol

from trundle.commissioning.manoeuvres import CalibrationError, Manoeuvres
from trundle.core.geometry import Twist
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gyro
from trundle.hardware.shipped_devices import Gx2, Mcp3021, Mpu9250, Txt1

_DISTANCE, _SPEED, _TURN_RATE = 1.0, 0.15, 0.7  # m, m/s and rad/s of the test moves
_BIAS_SECONDS, _VOLTS_SECONDS = 10.0, 2.0  # of standing still, to average over
_PLAUSIBLE = 1.5  # a size that is out by a greater factor is a slip of the pen or of the wiring
_GREATEST_OFFSET = 0.1  # as a share of the voltage, or of 5 V if that is more


class Change(NamedTuple):
    """A new value for a profile: the keys and indices that lead to it, and its YAML text."""

    path: tuple[str | int, ...]
    text: str


class Person(Protocol):
    """Someone with a tape measure and a multimeter. An answer of None skips a measurement."""

    def mark_start(self, move: str) -> bool:
        """Mark where the robot stands before the described move; False declines the move."""

    def distance(self) -> float | None:
        """How far the robot is from the mark, in metres."""

    def turn(self) -> float | None:
        """How far the robot has turned in all since the mark, in radians counter-clockwise."""

    def volts(self, name: str) -> float | None:
        """What a multimeter reads for the voltage of that name, in volts."""


def gyro_bias(profile: Profile, robot: Manoeuvres, person: Person) -> Iterator[Change]:
    """Yield each gyro's `bias`, from its mean turn rate while the robot stands still."""
    for number, device in enumerate(profile.devices):
        if isinstance(device, Mpu9250 | Gx2):
            rates = [r.turn_rate for r in robot.stand(_BIAS_SECONDS).readings]
            bias = device.bias + _mean([rate for rate in rates if rate is not None], "gyro")
            yield Change(("devices", number, "bias"), f"{math.degrees(bias):.3f} deg/s")


def wheels(profile: Profile, robot: Manoeuvres, person: Person) -> Iterator[Change]:
    """Yield `wheel_diameter` from a straight run, and then `track` from a turn on the spot.

    The sizes found are those that make the odometry right, so they absorb any steady slip.
    """
    drive = profile.drive
    if any(isinstance(device, Txt1) for device in profile.devices):
        return  # its board counts in millimetres, by sizes of its own
    if not person.mark_start(f"drive {_DISTANCE:g} m ahead"):
        return
    straight = robot.drive(Twist(_SPEED), _DISTANCE)
    if (distance := person.distance()) is None:
        return
    scale = _plausible(distance / fmean(straight.sides), "wheel_diameter")
    yield Change(("drive", "wheel_diameter"), f"{1000 * drive.wheel_diameter * scale:.2f} mm")
    if not person.mark_start("turn once round to the left"):
        return
    spin = robot.drive(Twist(0.0, _TURN_RATE), math.pi * drive.track / scale)
    if turn := spin.turn if profile.sensor(Gyro) else person.turn():
        track = scale * (spin.sides[1] - spin.sides[0]) / turn
        _plausible(track / drive.track, "track")
        yield Change(("drive", "track"), f"{1000 * track:.1f} mm")


def offsets(profile: Profile, robot: Manoeuvres, person: Person) -> Iterator[Change]:
    """Yield the `offset` that makes each ADC channel agree with a multimeter."""
    for number, device in enumerate(profile.devices):
        for name, channel in device.channels.items() if isinstance(device, Mcp3021) else ():
            read = [r.volts or {} for r in robot.stand(_VOLTS_SECONDS).readings]
            mean = _mean([volts[name] for volts in read if name in volts], device.label)
            if (true := person.volts(name)) is None:
                continue
            if abs(true - mean) > _GREATEST_OFFSET * max(true, 5.0):
                raise CalibrationError(
                    f"'{name}' reads {mean:.2f} V, too far from {true:.2f} V for an offset; "
                    "check its `input` and its `gain`"
                )
            path = "devices", number, "channels", name, "offset"
            yield Change(path, f"{channel.offset + true - mean:.3f} V")


STEPS: dict[str, Callable[[Profile, Manoeuvres, Person], Iterator[Change]]] = {
    "gyro": gyro_bias,
    "wheels": wheels,
    "adc": offsets,
}


def _mean(values: list[float], source: str) -> float:
    if not values:
        raise CalibrationError(f"nothing came from the {source}")
    return fmean(values)


def _plausible(factor: float, key: str) -> float:
    if not 1 / _PLAUSIBLE < factor < _PLAUSIBLE:
        advice = "check the answer's unit, `counts_per_turn`, and which way round the pins are"
        raise CalibrationError(f"`{key}` would change by a factor of {factor:.2f}; {advice}")
    return factor
