"""Quantities as people write them (`30 cm`, `90 deg`, `20%`), held as SI floats."""

import math
import re
from dataclasses import dataclass
from typing import Annotated

from pydantic import BeforeValidator, Field

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)", re.ASCII)
_DEGREE = math.pi / 180
_LARGEST = 1e9


@dataclass(frozen=True)
class Dimension:
    name: str
    example: str
    units: dict[str, float]

    def parse(self, written: object) -> float:
        if isinstance(written, list | dict | bool) or written is None:
            raise ValueError(f"expected {self.name}, such as {self.example}")
        text = " ".join(str(written).split())
        if re.search(r"\d,\d", text):
            raise ValueError(f"'{text}' has a comma; write decimals with a point, as in 0.5")
        match = _QUANTITY.fullmatch(text.lower())
        if not match:
            raise ValueError(f"'{text}' is not {self.name}, such as {self.example}")
        number, unit = match.groups()
        if unit and unit not in self.units:
            raise ValueError(f"'{text}' is not {self.name}; use one of: {', '.join(self.units)}")
        value = float(number) * self.units.get(unit, 1.0)
        if abs(value) > _LARGEST:
            raise ValueError(f"'{text}' is too large")
        return value


LENGTH = Dimension("a length", "30 cm", {"m": 1, "cm": 0.01, "mm": 0.001})
ANGLE = Dimension("an angle", "90 deg", {"deg": _DEGREE, "°": _DEGREE, "rad": 1})
DURATION = Dimension("a duration", "2 min", {"s": 1, "ms": 0.001, "min": 60, "h": 3600})
SPEED = Dimension("a speed", "0.2 m/s", {"m/s": 1, "cm/s": 0.01, "mm/s": 0.001})
TURN_RATE = Dimension("a turn rate", "45 deg/s", {"deg/s": _DEGREE, "°/s": _DEGREE, "rad/s": 1})
ACCELERATION = Dimension("an acceleration", "0.5 m/s2", {"m/s2": 1, "m/s²": 1, "m/s^2": 1})
FREQUENCY = Dimension("a frequency", "20 Hz", {"hz": 1})
SHARE = Dimension("a share", "20%", {"%": 0.01})


def parse_share(written: object) -> float:
    share = SHARE.parse(written)
    if not 0 <= share <= 1:
        raise ValueError(f"'{written}' is not between 0% and 100%; write a share as 20% or 0.2")
    return share


Length = Annotated[float, BeforeValidator(LENGTH.parse)]
Size = Annotated[Length, Field(gt=0)]
Angle = Annotated[float, BeforeValidator(ANGLE.parse)]
Duration = Annotated[float, BeforeValidator(DURATION.parse), Field(ge=0)]
Speed = Annotated[float, BeforeValidator(SPEED.parse), Field(gt=0)]
TurnRate = Annotated[float, BeforeValidator(TURN_RATE.parse), Field(ge=0)]
Acceleration = Annotated[float, BeforeValidator(ACCELERATION.parse), Field(gt=0)]
Frequency = Annotated[float, BeforeValidator(FREQUENCY.parse), Field(gt=0)]
Share = Annotated[float, BeforeValidator(parse_share)]
Position = tuple[Length, Length]
