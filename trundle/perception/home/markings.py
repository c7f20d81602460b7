"""What people have marked on the robot's map: the keys of home.yaml."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from trundle.core.errors import Mistakes
from trundle.core.formats.documents import Table, load_document, place_within
from trundle.core.formats.kinds import expect_kind
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.formats.shapes import Shape, Spot
from trundle.core.formats.views import FileView
from trundle.core.geometry import Pose, closed
from trundle.core.kernels import Array

EVERY_ROOM = "all"  # stands for all rooms, so it cannot be a name
MAX_ITEMS, MAX_FENCE = 100, 1000.0  # entries in each list; metres of fence in all


def _usable(name: str) -> str:
    if not name.strip() or name.strip().casefold() == EVERY_ROOM or "," in name:
        raise ValueError(f"a name cannot be empty, be '{EVERY_ROOM}' or hold a comma")
    if not name.isprintable():
        raise ValueError("a name is one line of text")
    return name.strip()


Name = Annotated[str, Field(max_length=60), AfterValidator(_usable)]


class RoomName(Section):
    """A name for the room that holds a point. Rooms of one name are one room."""

    name: Name
    at: Spot


class Zone(Shape):
    """A named area of the map that can be cleaned on its own."""

    name: Name


class Markings(Section):
    """A home's room names, splits, zones, keep-out zones and virtual walls, in the map frame."""

    format: FormatVersion = 1
    home: str = ""
    rooms: list[RoomName] = Field(default=[], max_length=MAX_ITEMS)
    splits: list[tuple[Spot, Spot]] = Field(default=[], max_length=MAX_ITEMS)
    zones: list[Zone] = Field(default=[], max_length=MAX_ITEMS)
    keep_out: list[Shape] = Field(default=[], max_length=MAX_ITEMS)
    virtual_walls: list[Annotated[list[Spot], Field(min_length=2)]] = Field(
        default=[], max_length=MAX_ITEMS
    )

    @property
    def fences(self) -> list[Array]:
        """The lines that the body must not touch."""
        rings = [zone.outline(Pose()) for zone in self.keep_out]
        return [*map(closed, rings), *map(np.array, self.virtual_walls)]


def load_markings(path: Path) -> Markings:
    """The markings in a home.yaml. Raises `InputError` if it has mistakes."""
    expect_kind(path, "home")
    return load_document(path, markings_from)


def markings_from_text(text: str, source: str) -> Markings:
    """The markings in YAML text. Mistakes are reported as being in the file `source`."""
    with FileView({source: text}).applied():
        return load_markings(Path(source))


def markings_from(document: Table) -> Markings:
    """The validated markings in a parsed home.yaml."""
    # A key whose last item has been deleted is an empty list.
    filled = document.only([k for k, v in document.items() if v != "" or k not in _LISTS])
    markings, mistakes = check(Markings, filled), Mistakes()
    names = [zone.name.casefold() for zone in markings.zones]
    for index, name in enumerate(names):
        if name in names[:index]:
            mistakes.add(place_within(document, "zones", index), "a zone needs a name of its own")
    for index, (start, end) in enumerate(markings.splits):
        if start == end:
            mistakes.add(place_within(document, "splits", index), "the two points are the same")
    if sum(math.dist(*side) for line in markings.fences for side in pairwise(line)) > MAX_FENCE:
        cause = f"keep-out zones and virtual walls are longer than the limit of {MAX_FENCE:,.0f} m"
        mistakes.add(document.place_of("keep_out"), cause)
    mistakes.raise_any()
    return markings


_LISTS = Markings.model_fields.keys() - {"format", "home"}
