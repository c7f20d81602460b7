"""Which floor the camera has had a good look at, so that a search need not look there again."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trundle.geometry import wrapped
from trundle.grid import Grid, without_specks
from trundle.hardware.camera import Camera
from trundle.kernels import Array
from trundle.perception.findings import Finding
from trundle.perception.layout.viewpoints import Sight
from trundle.perception.room_map import Room

if TYPE_CHECKING:
    from trundle.perception.beliefs import Beliefs

_CELL = 0.3  # roughly
_MARGIN = 0.3  # a place counts as seen only if so much on each side of it is seen too
_PICTURES = 3  # one alone proves little
_SPECK = 3  # cells; nothing worth finding could hide in fewer


class Ground(NamedTuple):
    """A still copy of where a search stands."""

    grid: Grid
    sight: Sight
    clear: Array  # what can be seen through
    unsearched: Array


class Search(Finding):
    """It has a coarse grid of its own, over the map as that was when it began."""

    def __init__(self, beliefs: "Beliefs") -> None:
        super().__init__(beliefs)
        camera = beliefs.profile.sensor(Camera)
        assert camera
        self.camera = camera
        self.begin(Sight(0.0, 0.0))

    def begin(self, sight: Sight) -> None:
        fine, shape = self.beliefs.layers.grid, self.beliefs.occupancy.log_odds.cells.shape
        self._step = round(_CELL / fine.resolution)
        self._sight, self._grid = sight, fine._replace(resolution=self._step * fine.resolution)
        self._pictures = np.zeros([count // self._step for count in shape], np.int32)
        self.finished: list[Room] = []

    @property
    def has_begun(self) -> bool:
        return self._sight.furthest > 0

    def update(self) -> None:
        if self.beliefs.readings.image is not None and not self.beliefs.is_lost:
            cells = self._in_sight()
            bearings, distances = self._polar(cells)
            spare = self.camera.field_of_view / 2 - np.abs(bearings)
            self._pictures.ravel()[cells[spare * distances > _MARGIN]] += 1

    def ground(self, room: Room) -> Ground:
        clear = self._clear()
        unsearched = clear & self._floor_of(room) & (self._pictures < _PICTURES)
        return Ground(self._grid, self._sight, clear, without_specks(unsearched, _SPECK))

    def bearings_left(self, ground: Ground) -> Array:
        """From the camera's axis, to what was unsearched then, still is, and is in sight."""
        cells = self._in_sight()
        is_left = ground.unsearched.ravel()[cells] & (self._pictures.ravel()[cells] < _PICTURES)
        return self._polar(cells[is_left])[0]

    def _floor_of(self, room: Room) -> Array:
        rooms, where = self.beliefs.rooms, (self._grid, self._pictures.shape)
        assert rooms
        label = rooms.room_at(room.centre).label
        floor: Array = rooms.floor_over(*where) & (rooms.labels_over(*where) == label)
        return floor

    def _clear(self) -> Array:
        clearance, (rows, columns), step = self.beliefs.clearance, self._pictures.shape, self._step
        first = self._grid.centres(np.zeros(2)) + clearance.grid.resolution / 4  # off a border
        row, column = clearance.grid.cells(first)
        distances = clearance.distances.cells[row::step, column::step][:rows, :columns]
        clear: Array = distances > min(_MARGIN, 0.9 * clearance.limit)
        return clear

    def _in_sight(self) -> Array:
        here = self._grid.cell(self.beliefs.filter.pose.point)
        return self._sight.view(self._clear(), here, self._grid.resolution)

    def _polar(self, cells: Array) -> tuple[Array, Array]:
        eye = self.beliefs.filter.pose.compose(self.camera.mount)
        places = self._grid.centres(np.column_stack(np.divmod(cells, self._pictures.shape[1])))
        x, y = (places - eye.point).T
        return wrapped(np.arctan2(y, x) - eye.theta), np.hypot(x, y)
