"""Quantities as people write them (`30 cm`, `90 deg`, `20%`), held as SI floats."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from pydantic import BeforeValidator, Field, WithJsonSchema

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)", re.ASCII)
_DEGREE = math.pi / 180  # radians
_CAPITALS = {"hz": "Hz", "v": "V", "mv": "mV", "ut": "uT"}
_LARGEST = 1e9  # magnitude that any quantity may have, once converted


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity, such as length. `units` gives each lower-case unit's scale factor."""

    name: str
    example: str
    units: dict[str, float]

    @cached_property
    def schema(self) -> WithJsonSchema:
        """The JSON Schema of such a quantity, for editors.

        Each letter is listed in both cases, as JSON Schema's patterns have no flag for ignoring
        case.
        """
        units = "|".join(
            "".join(f"[{c}{c.upper()}]" if c.isalpha() else c.replace("^", r"\^") for c in unit)
            for unit in self.units
        )
        pattern = rf"^[-+]?[0-9.]+([eE][-+]?[0-9]+)?\s*({units})?$"
        description = f"{self.name}, such as {self.example}"
        return WithJsonSchema(
            {"type": ["number", "string"], "pattern": pattern, "description": description}
        )

    def write(self, value: float, unit: str | None = None, digits: int = 6) -> str:
        """A value as text, in that unit or else the same one as `example`."""
        longest_first = sorted(self.units, key=len, reverse=True)
        unit = unit or next((u for u in longest_first if self.example.lower().endswith(u)), "")
        return _joined(f"{float(f'{value / self.units.get(unit, 1):.{digits}g}'):g}", unit)

    def likely(self, text: str, low: float, high: float, usual: float | None = None) -> str | None:
        """The number in `text` with a unit that brings it from `low` to `high`; None if none does.

        Of several, it is the one that comes nearest to `usual`, or else the first.
        """
        number, _ = as_written(text)
        values = {unit: float(number) * scale for unit, scale in self.units.items()}
        fitting = [unit for unit, value in values.items() if value and low <= value <= high]
        if usual:
            fitting.sort(key=lambda unit: abs(math.log(abs(values[unit])) - math.log(usual)))
        return _joined(number, fitting[0]) if fitting else None

    def parse(self, written: object) -> float:
        """The value of text such as `30 cm`, or a ValueError. A bare number is not scaled."""
        if isinstance(written, list | dict | bool) or written is None:
            raise ValueError(f"expected {self.name}, such as {self.example}")
        text = " ".join(str(written).split())
        if re.search(r"\d,\d", text):
            raise ValueError(f"'{text}' has a comma; write decimals with a point, as in 0.5")
        match = _QUANTITY.fullmatch(text.lower().replace("\u2212", "-"))
        if not match:
            raise ValueError(f"'{text}' is not {self.name}, such as {self.example}")
        number, unit = match.groups()
        if unit and unit not in self.units:
            units = ", ".join(self.units) or "no unit"
            raise ValueError(f"'{text}' is not {self.name}; use {units}")
        value = float(number) * self.units.get(unit, 1.0)
        if abs(value) > _LARGEST:
            raise ValueError(f"'{text}' is too large")
        return value


def as_written(text: str) -> tuple[str, str]:
    """The number and the unit, which may be empty, of a quantity that can be parsed."""
    match = re.fullmatch(_QUANTITY.pattern, " ".join(text.split()).replace("\u2212", "-"), re.I)
    assert match
    return match[1], match[2]


def _joined(number: str, unit: str) -> str:
    return f"{number}{' ' * (unit not in ('', '%'))}{_CAPITALS.get(unit, unit)}"


LENGTH = Dimension("a length", "30 cm", {"m": 1, "cm": 0.01, "mm": 0.001})
ANGLE = Dimension("an angle", "90 deg", {"deg": _DEGREE, "°": _DEGREE, "rad": 1})
DURATION = Dimension("a duration", "30 s", {"s": 1, "ms": 0.001, "min": 60, "h": 3600})
SPEED = Dimension("a speed", "0.2 m/s", {"m/s": 1, "cm/s": 0.01, "mm/s": 0.001})
TURN_RATE = Dimension("a turn rate", "45 deg/s", {"deg/s": _DEGREE, "°/s": _DEGREE, "rad/s": 1})
ACCELERATION = Dimension(
    "an acceleration", "0.5 m/s2", {"m/s2": 1, "m/s²": 1, "m/s^2": 1, "cm/s2": 0.01, "mm/s2": 0.001}
)
FREQUENCY = Dimension("a frequency", "20 Hz", {"hz": 1})
AREA = Dimension("an area", "20 m2", {"m2": 1, "m²": 1, "m^2": 1})
VOLTAGE = Dimension("a voltage", "12.6 V", {"v": 1, "mv": 0.001})
MAGNETISM = Dimension("a magnetic field", "20 uT", {"ut": 1, "\u00b5t": 1, "\u03bct": 1})
NUMBER = Dimension("a number", "2", {})
SHARE = Dimension("a share", "20%", {"%": 0.01})


def parse_share(written: object) -> float:
    """A share from 0 to 1, from text such as `20%` or `0.2`."""
    share = SHARE.parse(written)
    if not 0 <= share <= 1:
        cause = f"'{written}' is not between 0% and 100%; write a share as 20% or 0.2"
        likely = SHARE.likely(str(written), 0, 1)
        raise ValueError(f"{cause}; did you mean {likely}?" if likely else cause)
    return share


def _parse_direction(written: object) -> float:
    angle = ANGLE.parse(written)
    if abs(angle) > math.tau + 0.01 and str(written).strip()[-1].isdigit():
        raise ValueError(f"a bare angle is in radians; did you mean '{written} deg'?")
    return angle


Direction = Annotated[float, BeforeValidator(_parse_direction), ANGLE.schema]
Length = Annotated[float, BeforeValidator(LENGTH.parse), LENGTH.schema]
Size = Annotated[Length, Field(gt=0)]
Angle = Annotated[float, BeforeValidator(ANGLE.parse), ANGLE.schema]
Duration = Annotated[float, BeforeValidator(DURATION.parse), DURATION.schema, Field(ge=0)]
Speed = Annotated[float, BeforeValidator(SPEED.parse), SPEED.schema, Field(gt=0)]
TurnRate = Annotated[float, BeforeValidator(TURN_RATE.parse), TURN_RATE.schema, Field(ge=0)]
Acceleration = Annotated[
    float, BeforeValidator(ACCELERATION.parse), ACCELERATION.schema, Field(gt=0)
]
Frequency = Annotated[float, BeforeValidator(FREQUENCY.parse), FREQUENCY.schema, Field(gt=0)]
Share = Annotated[float, BeforeValidator(parse_share), SHARE.schema]
Voltage = Annotated[float, BeforeValidator(VOLTAGE.parse), VOLTAGE.schema]
Microtesla = Annotated[float, BeforeValidator(MAGNETISM.parse), MAGNETISM.schema]
SignedTurnRate = Annotated[float, BeforeValidator(TURN_RATE.parse), TURN_RATE.schema]
Position = tuple[Length, Length]


def dimension_of(annotations: Iterable[object]) -> Dimension | None:
    """Which of the types above a field has, from its metadata."""
    known = (LENGTH, ANGLE, DURATION, SPEED, TURN_RATE, ACCELERATION, FREQUENCY, VOLTAGE, SHARE)
    return next((d for d in known for annotation in annotations if annotation is d.schema), None)
