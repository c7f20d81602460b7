"""The record of which floor the camera has searched, and the path to the next viewpoint."""

from typing import NamedTuple

import numpy as np

from trundle.control.planning.planner import planner_for
from trundle.control.planning.tour import order_places
from trundle.core.geometry import Point, wrapped
from trundle.core.grid import Cell, Grid, distance_from, nearest_cell, regions, without_specks
from trundle.core.kernels import Array
from trundle.hardware.camera import Camera
from trundle.perception.keys import PerceptionKeys
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.room_map import Room
from trundle.perception.rooms.viewpoints import THING, Sight, choose_viewpoints

_CELL = 0.3  # metres across a cell of the search grid, roughly
_MARGIN = 0.3  # metres on each side of a place that must be in view for it to count as seen
_PICTURES = 3  # pictures of a cell before it counts as searched; one alone proves little
_BARRIER = 1.5  # metres; how deep a thing that stands in a doorway may be
_SPECK = 3  # cells; nothing worth finding could hide in fewer
_SPACING = 4  # cells between the places that are tried first


class Ground(NamedTuple):
    """A snapshot of the search of one room, for planning: what is clear, and what is unsearched."""

    grid: Grid
    sight: Sight
    clear: Array
    unsearched: Array


class Search:
    """A count of the pictures that have shown each cell of floor.

    It has a coarse grid of its own, over the map as it was when the search began. An obstacle that
    the lidar has found since hides what is behind it, and must itself be looked at.
    """

    def __init__(self, board: PerceptionKeys) -> None:
        self._board = board
        camera = board.profile.sensor(Camera)
        assert camera
        self.camera = camera
        self.finished: list[Room] = []
        self.has_begun = False

    def begin(self, sight: Sight) -> None:
        """Start afresh on the current map, counting floor as seen within the ranges of `sight`."""
        fine, shape = self._board.map.layers.grid, self._board.map.occupancy.log_odds.cells.shape
        self._step = round(_CELL / fine.resolution)
        self._sight, self._grid = sight, fine._replace(resolution=self._step * fine.resolution)
        self._pictures = np.zeros([count // self._step for count in shape], np.int32)
        self._was_open = self._open()
        self.finished, self.has_begun = [], True
        self._look_at_map()

    def update(self) -> None:
        """Count this tick's picture, if any, for each cell that it shows well."""
        board = self._board
        if self.has_begun and board.readings.image is not None and not board.localiser.is_lost:
            self._look_at_map()
            cells = self._view_from(board.pose_filter.pose.point)
            bearings, distances = self.polar(cells)
            spare = self.camera.field_of_view / 2 - np.abs(bearings)
            self._pictures.ravel()[cells[spare * distances > _MARGIN]] += 1

    def ground(self, room: Room) -> Ground:
        """A snapshot of what is left to search in a room."""
        rooms, where = self._board.layout.room_map, (self._grid, self._pictures.shape)
        assert rooms
        inside = rooms.labels_over(*where) == rooms.room_at(room.centre).label
        unsearched = self._was_open & rooms.floor_over(*where) & (self._pictures < _PICTURES)
        left, cut_off = unsearched & inside, self._cut_off()
        if (left & cut_off).any():  # perhaps by the very thing that is sought
            is_near = distance_from(cut_off) * self._grid.resolution < _BARRIER
            left |= unsearched & is_near & (self._clear == THING)
        return Ground(self._grid, self._sight, self._clear, without_specks(left, _SPECK))

    def left_to_see(self, ground: Ground, viewpoint: Point) -> Array:
        """The flat indices of the cells of `ground` that are still unsearched and in view."""
        cells = self._view_from(viewpoint)
        cells = cells[ground.unsearched.ravel()[cells]]
        left: Array = cells[self._pictures.ravel()[cells] < _PICTURES]
        return left

    def polar(self, cells: Array) -> tuple[Array, Array]:
        """The cells' bearings from the camera's axis in radians, and their distances in metres."""
        eye = self._board.pose_filter.pose.compose(self.camera.mount)
        places = self._grid.centres(np.column_stack(np.divmod(cells, self._pictures.shape[1])))
        x, y = (places - eye.point).T
        return wrapped(np.arctan2(y, x) - eye.theta), np.hypot(x, y)

    def _cut_off(self) -> Array:
        """A mask of the open floor that is not connected to the robot's."""
        is_open, side = self._clear == 1, self._grid.resolution
        here = self._grid.cell(self._board.pose_filter.pose.point)
        labels, start = regions(is_open)[0], nearest_cell(is_open, here, _SPECK)
        apart = is_open & (labels != labels[start or here])
        return without_specks(apart, (_BARRIER / side) ** 2)

    def _look_at_map(self) -> None:
        self._clear: Array = self._was_open * (THING - self._open().view(np.uint8))
        self._views: dict[Cell, Array] = {}

    def _open(self) -> Array:
        clearance, (rows, columns), step = (
            self._board.map.clearance,
            self._pictures.shape,
            self._step,
        )
        first = self._grid.centres(np.zeros(2)) + clearance.grid.resolution / 4  # off a border
        row, column = clearance.grid.cells(first)
        distances = clearance.distances.cells[row::step, column::step][:rows, :columns]
        is_open: Array = distances > min(_MARGIN, 0.9 * clearance.limit)
        return is_open

    def _view_from(self, point: Point) -> Array:
        if (cell := self._grid.cell(point)) not in self._views:
            self._views[cell] = self._sight.view(self._clear, cell, self._grid.resolution)
        return self._views[cell]


def route_to_viewpoint(costmap: Costmap, ground: Ground) -> Array | None:
    """A path to the first stop of the shortest tour of viewpoints over the unsearched floor.

    None if no more of that floor can be seen.
    """
    grid, cells = ground.grid, np.moveaxis(np.indices(ground.clear.shape), 0, -1)
    roomy = costmap.reachable & costmap.with_gap(costmap.body.comfortable_gap / 2)
    stands = (ground.clear == 1) & costmap.grid.look_up(roomy, grid.centres(cells))
    tried = np.argwhere((stands & ground.unsearched)[::_SPACING, ::_SPACING]) * _SPACING
    candidates = np.vstack([grid.centres(tried), costmap.pose.point])
    viewpoints = choose_viewpoints(
        ground.clear, ground.unsearched, stands, grid, candidates, ground.sight
    )
    if not len(viewpoints):
        return None
    planner = planner_for(costmap)
    lengths = planner.distances(np.vstack([viewpoints, costmap.pose.point]))
    order = order_places(lengths[:-1, :-1], lengths[-1, :-1], np.zeros(len(viewpoints)))
    return planner.link(np.array(costmap.pose.point), viewpoints[order[0]])
