"""The range in which a value of a profile is possible, and what to say of one outside it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from trundle.core.errors import Mistake
from trundle.core.formats.documents import Items, Table, Text, Value
from trundle.core.units import DURATION, Dimension, as_written

KeyPath = tuple[str | int, ...]


class Limit(NamedTuple):
    """The least and the most that a quantity can be, in SI units.

    Of the units that would bring a value within them, the one that brings it nearest to `usual`
    is suggested. A number with no unit must be within `bare` too. `where` says what they depend on.
    """

    dimension: Dimension
    low: float
    high: float
    usual: float
    bare: tuple[float, float] = (-math.inf, math.inf)
    where: str = ""

    def objection(self, text: str) -> str | None:
        """Why the value that is written so is refused, or None if it is not."""
        dimension, (number, unit) = self.dimension, as_written(text)
        value, (least, most) = dimension.parse(text), self.bare
        is_possible = self.low <= value <= self.high
        if is_possible and (unit or least <= value <= most):
            return None
        said = f"{number} {unit}".replace(" %", "%").strip()
        if not unit and dimension.units:
            said = f"{number} with no unit is {self._shown(value)}, which"
        if is_possible:
            cause = f"{said} is unlikely; if it is right, write its unit"
        else:
            side, bound = ("least", self.low) if value < self.low else ("most", self.high)
            where = f" {self.where}".rstrip()
            cause = f"{said} is not possible{where}: the {side} is {self._shown(bound)}"
        likely = dimension.likely(text, max(self.low, least), min(self.high, most), self.usual)
        return f"{cause}; did you mean {likely}?" if likely else cause

    def _shown(self, value: float) -> str:
        unit = "m" if "m" in self.dimension.units and abs(value) >= 1 else None
        unit = "min" if self.dimension is DURATION and value >= 3600 else unit
        return self.dimension.write(value, unit, digits=4)


Limits = Iterator[tuple[KeyPath, Limit]]


def within(path: KeyPath, limits: Limits) -> Limits:
    """The limits of a section, with their paths made to start from the section above."""
    return (((*path, *inner), limit) for inner, limit in limits)


def breaches(document: Table, limits: Limits) -> list[Mistake]:
    """A mistake for each value that the document writes beyond a limit; the first, of several."""
    found: dict[KeyPath, Mistake] = {}
    for path, limit in limits:
        if (text := _text_at(document, path)) and (cause := limit.objection(text)):
            key = next(step for step in reversed(path) if isinstance(step, str))
            found.setdefault(path, Mistake(text.place, f"{key}: {cause}"))
    return list(found.values())


def _text_at(value: Value | None, path: KeyPath) -> Text | None:
    for step in path:
        if isinstance(value, Table):
            value = value.get(str(step))
        elif isinstance(value, Items) and isinstance(step, int):
            value = value[step]
    return value if isinstance(value, Text) else None
