"""A survey of a saved map: its rooms, their outlines, the doors between them, and viewpoints."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import cv2
import numpy as np
import scipy

from trundle.core.grid import Grid, bounding_box, distance_from, regions
from trundle.core.kernels import Array
from trundle.perception.rooms.outlines import outline_of
from trundle.perception.rooms.partition import Door, deepest, split_at_doorways
from trundle.perception.rooms.trapezoids import split_into_trapezoids
from trundle.perception.rooms.viewpoints import choose_viewpoints, nearest_in_sight

Method = Literal["doorways", "trapezoids"]

_COARSEST_CELL = 0.05  # metres: finer maps are coarsened toward this
_STANDING_ROOM = 0.1  # metres of clearance round a viewpoint, at least


class SurveyedRoom(NamedTuple):
    """One room of a survey: its area in m², and its centre, outline and holes in metres."""

    label: int
    area: float
    centre: Array  # on the floor, well inside
    outline: Array
    holes: list[Array]


class Viewpoints(NamedTuple):
    """Points from which to see the floor, in metres, and the share of it that they see."""

    points: Array
    seen: float  # the share of the rooms' floor


@dataclass(frozen=True)
class LayoutSurvey:
    """The rooms, doors and viewpoints of a saved map.

    `labels` has the map's shape. Positions are in metres from the corner of its cell [0, 0].
    """

    labels: Array
    rooms: list[SurveyedRoom]
    doors: list[Door]
    viewpoints: Viewpoints | None

    def neighbours(self, label: int) -> list[int]:
        """The labels of the rooms that share a door with this one, in order."""
        return sorted(
            {n for door in self.doors if label in door.rooms for n in door.rooms} - {label}
        )


def survey(free: Array, resolution: float, method: Method = "doorways") -> LayoutSurvey:
    """Split a map into rooms. `free` is its mask of floor, and must not be empty."""
    rows, columns = bounding_box(free)
    step = min(max(int(_COARSEST_CELL / resolution), 1), *free[rows, columns].shape)
    block = np.ones((step, step), np.uint8)
    all_free = cv2.erode(free[rows, columns].view(np.uint8), block, anchor=(0, 0))
    floor = np.pad(all_free[::step, ::step] > 0, 1)
    grid = Grid(columns.start * resolution, rows.start * resolution, resolution * step)
    grid, viewpoints = grid.starting_at(-1, -1), None
    if method == "doorways":
        coarse, doors = split_at_doorways(floor, grid)
    else:
        trapezoids = split_into_trapezoids(floor, grid)
        coarse, doors = trapezoids.partition(floor, grid)
        viewpoints = _viewpoints(floor, floor & (coarse > 0), grid, trapezoids.middles)
    labels = np.zeros(free.shape, np.int32)
    labels[rows, columns] = _refined(coarse[1:-1, 1:-1], free[rows, columns], step)
    areas = np.bincount(labels[rows, columns].ravel()) * resolution**2
    rooms = [
        _room(label, areas[label], coarse[box] == label, floor[box], _grid_of(box, grid))
        for label, box in enumerate(scipy.ndimage.find_objects(coarse), start=1)
    ]
    return LayoutSurvey(labels, rooms, doors, viewpoints)


def _refined(coarse: Array, free: Array, step: int) -> Array:
    """Labels on the map's own cells, with the floor along the walls that coarsening lost."""
    if step == 1:
        return coarse
    labels = coarse.repeat(step, axis=0).repeat(step, axis=1)[: len(free), : free.shape[1]]
    grown = scipy.ndimage.maximum_filter(labels, 2 * step - 1)
    return np.where(free & (labels == 0), grown, labels)


def _grid_of(box: tuple[slice, slice], grid: Grid) -> Grid:
    return grid.starting_at(box[0].start, box[1].start)


def _room(label: int, area: float, inside: Array, floor: Array, grid: Grid) -> SurveyedRoom:
    parts, sizes = regions(inside)
    body = parts == sizes.argmax()  # without scraps that are cut off
    depth = distance_from(~np.pad(body & floor, 1))[1:-1, 1:-1]
    outline, *holes = outline_of(body, grid)
    return SurveyedRoom(label, float(area), grid.centres(deepest(depth + body)), outline, holes)


def _viewpoints(clear: Array, floor: Array, grid: Grid, middles: Array) -> Viewpoints:
    room = distance_from(~clear) * grid.resolution
    stands = floor & (room >= min(_STANDING_ROOM, room.max()))
    # A crack under three cells wide is the map's noise, and gets no viewpoint of its own.
    to_see = cv2.morphologyEx(floor.view(np.uint8), cv2.MORPH_OPEN, np.ones((3, 3), np.uint8))
    points = choose_viewpoints(clear, (to_see > 0) | stands, stands, grid, middles)
    seen = nearest_in_sight(clear, grid.cells(points), grid.resolution)[floor] > 0
    return Viewpoints(points, float(seen.mean()) if len(seen) else 0.0)
