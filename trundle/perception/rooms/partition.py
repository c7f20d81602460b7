"""A floor split into rooms: take the furniture out, shut the doorways, see what is cut off."""

from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.geometry import Point
from trundle.core.grid import Grid, regions
from trundle.core.kernels import Array
from trundle.perception.mapping.segments import lengths
from trundle.perception.rooms.doorways import cells_across, find_doorways

_SLIT = 0.25  # metres: narrower floor, such as a beam through a window, shapes no room
_SMALLEST_ROOM = 2.0  # m²
_LARGEST_NOOK = 4.0  # m², behind a gap that may be one between furniture
_SHORTEST_PARTITION = 1.0  # metres: anything shorter that stands free is furniture
_LONGEST_FURNITURE = 4.0  # metres
_THICKEST_WALL = 0.5  # metres
_BULKY = 0.4  # furniture fills this share of its box; walls that meet at an angle fill less


class Door(NamedTuple):
    """A doorway: the labels of the two rooms that it joins, and its two posts, in metres."""

    rooms: tuple[int, int]
    posts: tuple[Point, Point]


class Partition(NamedTuple):
    """A floor's rooms and the doors between them.

    `labels` count from 1, the largest room first, and cover free-standing furniture too.
    """

    labels: Array
    doors: list[Door]


def split_at_doorways(floor: Array, grid: Grid) -> Partition:
    """The rooms and doors of a floor mask, found by shutting its doorways."""
    side = grid.resolution
    bare = np.pad(without_islands(floor, side), 1)
    wide = without_slits(bare, side)
    doorways, in_wall = find_doorways(wide, side)
    for doorway in doorways:
        wide[cells_across(doorway)] = False
    pieces, sizes = regions(wide)
    joins = _on_either_side(doorways, pieces)
    owners = _join_nooks(sizes * side**2, joins, lengths(doorways), in_wall)
    labels = labelled_by_size(owners[pieces], bare, side)
    doors = [
        Door((min(rooms), max(rooms)), _posts(doorway, grid.starting_at(-1, -1)))
        for doorway, rooms in zip(doorways, _on_either_side(doorways, labels).tolist(), strict=True)
        if all(rooms) and rooms[0] != rooms[1]
    ]
    return Partition(labels[1:-1, 1:-1], sorted(doors))


def without_slits(floor: Array, resolution: float) -> Array:
    """A floor mask without the parts that are narrower than about 25 cm."""
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (int(_SLIT / resolution) | 1,) * 2)
    return cv2.morphologyEx(floor.view(np.uint8), cv2.MORPH_OPEN, disc).view(bool)


def labelled_by_size(cores: Array, floor: Array, resolution: float) -> Array:
    """Labels from 1, the largest first. Thresholds, corners and slits go to the core that they
    join, and then scraps of floor that are cut off, as behind a sofa, to the nearest."""
    labels = cores.astype(np.float32)  # the widest type that OpenCV dilates quickly
    neighbours = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    for through in (floor, True):
        for _ in range(int(_SLIT / resolution) + 1):
            np.copyto(labels, cv2.dilate(labels, neighbours), where=through & (labels == 0))
    spread = labels.astype(np.int32) * floor
    order = np.argsort(-np.bincount(spread.ravel())[1:], kind="stable") + 1
    by_size: Array = np.argsort([0, *order]).astype(np.int32)[spread]
    return by_size


def deepest(depth: Array) -> Array:
    """The cell of greatest depth. Of many that tie, as along a corridor, the middle one."""
    cells = np.argwhere(depth >= 0.95 * depth.max())
    cell: Array = cells[np.argmin(np.linalg.norm(cells - cells.mean(axis=0), axis=1))]
    return cell


def _on_either_side(doorways: Array, labels: Array) -> Array:
    across = (doorways[:, 1] - doorways[:, 0]) / lengths(doorways)[:, None]
    steps = across[:, None, ::-1] * [[-2, 2], [2, -2]]
    return Grid(-0.5, -0.5, 1).look_up(labels, doorways.mean(axis=1, keepdims=True) + steps)


def _join_nooks(areas: Array, joins: Array, widths: Array, in_wall: Array) -> Array:
    """The room of each piece of floor, or 0. One that is too small for a room joins a neighbour:
    past furniture rather than through a wall, and by its widest way out."""
    owners = np.arange(len(areas), dtype=np.int32)
    for doorway in np.lexsort([-widths, in_wall]):
        a, b = owners[joins[doorway]]
        least = _SMALLEST_ROOM if in_wall[doorway] else _LARGEST_NOOK
        if a and b and a != b and min(areas[a], areas[b]) < least:
            owners[owners == b] = a
            areas[a] += areas[b]
    owners[areas[owners] < min(_SMALLEST_ROOM, areas.max())] = 0
    return owners


def _posts(doorway: Array, grid: Grid) -> tuple[Point, Point]:
    """A doorway's end cells are still floor; the posts stand half a cell further out."""
    ends = grid.centres(doorway[:, ::-1])
    outward = (ends - ends[::-1]) / np.linalg.norm(ends[1] - ends[0])
    (x1, y1), (x2, y2) = (ends + outward * grid.resolution / 2).tolist()
    return (x1, y1), (x2, y2)


def without_islands(floor: Array, resolution: float) -> Array:
    """The floor as it would be with the free-standing furniture taken out."""
    solid = np.pad(~floor, 1, constant_values=True).view(np.uint8)
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(solid, connectivity=8)
    is_furniture = np.hypot(*boxes[:, 2:4].T) * resolution < _SHORTEST_PARTITION
    is_furniture[:2] = False  # the floor, and its surroundings
    for label in np.flatnonzero(~is_furniture)[2:]:
        left, top, width, height, cells = boxes[label]
        island = labels[top : top + height, left : left + width] == label
        sides = cv2.minAreaRect(cv2.findNonZero(island.view(np.uint8)))[1]
        depth, length = (np.sort(sides) + 1) * resolution
        is_bulky = depth > _THICKEST_WALL and cells * resolution**2 > _BULKY * depth * length
        is_furniture[label] = length < (_LONGEST_FURNITURE if is_bulky else _SHORTEST_PARTITION)
    bare: Array = floor | is_furniture[labels[1:-1, 1:-1]]
    return bare
