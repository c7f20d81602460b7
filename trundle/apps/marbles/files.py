"""The file that `trundle train MISSION` writes: a building's rooms, and a walk from each."""

import json
import math
from pathlib import Path
from typing import Annotated

from pydantic import Field

from trundle.core.errors import Mistakes
from trundle.core.formats.documents import Table, load_document, place_within
from trundle.core.formats.files import write_file
from trundle.core.formats.kinds import FILE_KINDS, FileKind, expect_kind
from trundle.core.formats.ros_map import FREE, RosMap
from trundle.core.formats.schema import FormatVersion, Section, check
from trundle.core.geometry import Point
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.core.units import Length
from trundle.perception.rooms.room_graph import Walk
from trundle.perception.rooms.room_map import RoomMap

MOST_ROOMS = 60

Moves = Annotated[int, Field(ge=1, le=1000)]

# share of the floor that must match; a shut door or a moved cupboard does not make another building
_LEAST_FITTING = 0.7
_AREAS_ALIKE = 0.15  # relative difference within which two areas match
_HEADING = """\
# Learned by `trundle train`. `marbles` is a room's usual number, and `walk` is the way to go from
# it: rooms are numbered from 1, down this list. Places are in the map's frame.
"""


class ListedRoom(Section):
    """One room of the file: a point in it, its mean marbles, its m², and the walk from it."""

    at: tuple[Length, Length]
    marbles: float = Field(ge=0, le=1000)
    area: float = Field(default=0.0, ge=0)
    walk: tuple[int, ...] = ()

    def is_in(self, layout: RoomMap) -> bool:
        """Whether its point lies on the layout's floor."""
        return _is_on(layout.floor, layout.grid, self.at)


class LearnedOrder(Section):
    """An order file: a building's rooms, with the learned walk from each.

    Before training, it has only each room's `at` and `marbles`.
    """

    room_order: str
    format: FormatVersion = 1
    moves: Moves | None = None
    rooms: list[ListedRoom] = Field(min_length=1, max_length=MOST_ROOMS)

    def walk_in(self, layout: RoomMap, start: Point) -> Walk:
        """The learned walk from `start`, as indices of the layout's rooms at the listed points."""
        places = [layout.room_at(room.at).label - 1 for room in self.rooms]
        here = layout.room_at(start).label - 1
        first = min(
            range(len(places)),
            key=lambda index: (places[index] != here, math.dist(self.rooms[index].at, start)),
        )
        return [here, *(places[number - 1] for number in self.rooms[first].walk[1:])]

    def fits(self, layout: RoomMap) -> bool:
        """Whether most of the floor is in rooms that match listed ones in position and area.

        Two listed rooms may have merged, if the doorway between them was a borderline one.
        """
        listed = [room for room in self.rooms if room.is_in(layout)]
        fitting = 0.0
        for room in layout.rooms:
            areas = [old.area for old in listed if layout.room_at(old.at) == room]
            if len(areas) <= 2 and math.isclose(sum(areas), room.area, rel_tol=_AREAS_ALIKE):
                fitting += room.area
        return fitting >= _LEAST_FITTING * sum(room.area for room in layout.rooms)

    def lies_on(self, ros_map: RosMap) -> bool:
        """Whether most listed rooms lie on the map's free cells.

        It is quicker and weaker than `fits`, for when no rooms have been found yet.
        """
        free, grid = ros_map.cells == FREE, Grid(0.0, 0.0, ros_map.resolution)
        on_floor = [_is_on(free, grid, ros_map.origin.to_local(*room.at)) for room in self.rooms]
        return sum(on_floor) >= _LEAST_FITTING * len(on_floor)


def load_richness(path: Path) -> LearnedOrder:
    """Read an order file for its marble counts. Its rooms need not have walks."""
    expect_kind(path, "room_order")
    return load_document(path, lambda document: check(LearnedOrder, document))


def load_order(path: Path) -> LearnedOrder:
    """Read an order file, and check that each room has an area and a valid walk."""
    expect_kind(path, "room_order")
    return load_document(path, _with_walks)


def check_order(path: Path) -> None:
    """Raise what is wrong with an order file. Walks are checked only if it has any."""
    if any(room.walk for room in load_richness(path).rooms):
        load_order(path)


def save_order(order: LearnedOrder, path: Path) -> None:
    """Write an order file, with a heading that explains it."""
    lines = [f"room_order: {json.dumps(order.room_order)}", f"format: {order.format}"]
    lines += [f"moves: {order.moves}"] if order.moves else []
    lines += ["rooms:"] + [
        f"  - {{at: [{room.at[0]:.2f}, {room.at[1]:.2f}], area: {room.area:.1f}, "
        f"marbles: {room.marbles:.3g}, walk: {list(room.walk)}}}"
        for room in order.rooms
    ]
    write_file(path, _HEADING + "\n".join(lines) + "\n")


def _is_on(mask: Array, grid: Grid, point: Point) -> bool:
    row, column = grid.cell(point)
    return 0 <= row < mask.shape[0] and 0 <= column < mask.shape[1] and bool(mask[row, column])


def _with_walks(document: Table) -> LearnedOrder:
    order, mistakes = check(LearnedOrder, document), Mistakes()
    count = len(order.rooms)
    for number, room in enumerate(order.rooms, start=1):
        place = place_within(document, "rooms", number - 1, "walk")
        if not (room.walk and room.area):
            cause = "this room lacks a walk or an area; learn them with 'trundle train --richness'"
            mistakes.add(place, cause)
        elif room.walk[0] != number:
            mistakes.add(place, f"walk: this is room {number}, so its walk begins with {number}")
        elif not all(1 <= step <= count for step in room.walk):
            mistakes.add(place, f"walk: the rooms are numbered from 1 to {count}")
    mistakes.raise_any()
    return order


FILE_KINDS.add(
    "room_order",
    FileKind(LearnedOrder, check_order, "give it to the behaviour 'order_rooms'"),
    __name__,
)
