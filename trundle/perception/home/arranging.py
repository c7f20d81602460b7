"""Rooms that stay the same from run to run, and are as people have split, named and merged them.

Doorways are judged afresh only for floor that is new. Judged again everywhere, a moved chair or a
shut door could join two rooms, or lose one.
"""

from dataclasses import replace

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid, distance_from
from trundle.core.kernels import Array
from trundle.perception.home.markings import Markings
from trundle.perception.rooms.partition import deepest
from trundle.perception.rooms.room_map import Room, RoomMap, everywhere

_MOSTLY_NEW = 0.6  # share of a room's floor that must be new for it to be added


def extended(old: RoomMap, fresh: RoomMap) -> RoomMap:
    """The old rooms under their old numbers, and after them the fresh ones that are mostly new."""
    grid, shape = _over_both(old, fresh)
    known, seen = old.floor_over(grid, shape), fresh.floor_over(grid, shape)
    labels, fresh_labels = old.labels_over(grid, shape) * known, fresh.labels_over(grid, shape)
    rooms = list(old.rooms)
    for room in fresh.rooms:
        its = seen & (fresh_labels == room.label)
        if (its & ~known).sum() > _MOSTLY_NEW * its.sum():
            labels[its & ~known] = label = len(rooms) + 1
            rooms.append(replace(room, name=f"room {label}", label=label))
    floor, labels = known | seen, everywhere(labels)  # a room that is shut today keeps its floor
    areas = np.bincount(labels[floor], minlength=len(rooms) + 1) * grid.resolution**2
    rooms = [replace(room, area=float(areas[room.label])) for room in rooms]
    for room in reversed(fresh.rooms):  # its centre is known to be within reach today
        index = int(grid.look_up(labels, np.array(room.centre))) - 1
        rooms[index] = replace(rooms[index], centre=room.centre)
    return RoomMap(grid, labels, floor, tuple(rooms))


def arranged(found: RoomMap, markings: Markings) -> RoomMap:
    """The rooms as found, with people's splits, names and merges applied."""
    grid, pieces = found.grid, found.labels.copy()
    for number, split in enumerate(markings.splits, start=len(found.rooms) + 1):
        _split(pieces, grid, *split, number)
    names = {int(piece): f"room {piece}" for piece in np.unique(pieces[found.floor])}
    for seed in reversed(markings.rooms):
        if (piece := int(grid.look_up(pieces, np.array(seed.at)))) in names:
            names[piece] = seed.name
    spellings = {name.casefold(): name for name in names.values()}
    numbers = np.zeros(pieces.max() + 1, np.int16)
    for piece, name in names.items():
        numbers[piece] = list(spellings).index(name.casefold()) + 1
    labels = numbers[pieces]
    labels, depth = labels if labels.all() else everywhere(labels), distance_from(~found.floor)
    rooms = []
    for label, name in enumerate(spellings.values(), start=1):
        room = _measured(name, label, labels, found.floor, depth, grid)
        centres = [r.centre for r in found.rooms if _is_whole(r, found, labels, label)]
        rooms.append(replace(room, centre=centres[0]) if centres else room)
    return RoomMap(grid, labels, found.floor, tuple(rooms), found)


def _is_whole(room: Room, found: RoomMap, labels: Array, label: int) -> bool:
    return bool((labels[found.floor & (found.labels == room.label)] == label).all())


def _split(pieces: Array, grid: Grid, start: Point, end: Point, number: int) -> None:
    """Give the label `number` to the part left of the line, of the room under its middle."""
    room = np.argwhere(pieces == grid.look_up(pieces, np.mean([start, end], axis=0)))
    along_line = Pose(*start, Pose(*start).bearing_to(end))
    is_left = along_line.inverse().transform(grid.centres(room))[:, 1] > 0
    pieces[tuple(room[is_left].T)] = number


def _measured(name: str, label: int, labels: Array, floor: Array, depth: Array, grid: Grid) -> Room:
    its = labels == label
    inward = np.minimum(depth, distance_from(~its))
    x, y = grid.centres(deepest(inward + its)).tolist()
    return Room(name, label, int((its & floor).sum()) * grid.resolution**2, (x, y))


def _over_both(one: RoomMap, other: RoomMap) -> tuple[Grid, tuple[int, int]]:
    """The first map's grid, grown to hold the second."""
    corners = other.grid.centres(np.array([(0, 0), np.array(other.labels.shape) - 1]))
    first, last = one.grid.cells(corners)
    low, high = np.minimum(first, 0), np.maximum(last + 1, one.labels.shape)
    rows, columns = (high - low).tolist()
    return one.grid.starting_at(*low.tolist()), (rows, columns)
