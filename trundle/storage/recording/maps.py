"""Recording the robot's map as run-length coded layers: floor, rooms, hazards, dock and route."""

import math
from typing import Any

import numpy as np

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE
from trundle.perception.mapping.structure import OBSTACLE
from trundle.perception.rooms.room_map import RoomMap
from trundle.storage.recording.topics import FLOOR, GIVEN_MAP, MARKS, ROOMS, ROUTE, STRUCTURE
from trundle.storage.recording.watching import Watcher

UNSEEN, FREE, CLEANED, OCCUPIED = range(4)  # the values of the floor layer's cells

_FLOOR_PERIOD, _RESTING_FLOOR_PERIOD, _MARKS_PERIOD = 2.0, 20.0, 0.5  # seconds
_STRUCTURE_PERIOD = 6.0  # seconds
_RUNS_A_SECOND = 1_800  # runs of floor cells; so a large map is recorded less often
_VALUES = 256  # a run of cells is stored as length * _VALUES + value
_ROUTE_STEP = 3  # one point of the route in this many is recorded


class MapWatcher(Watcher):
    """The publisher of the floor, structure, given map, hazards, dock, rooms and route."""

    _rooms: object = None
    _path: object = None
    _floor_period = _FLOOR_PERIOD

    def note(self) -> None:
        robot, path = self.run.robot, self.run.robot.followed
        is_resting = robot.battery_state.on_charger and robot.time > _RESTING_FLOOR_PERIOD
        if self.is_due(FLOOR, _RESTING_FLOOR_PERIOD if is_resting else self._floor_period):
            cells = _floor(robot.map.occupancy.log_odds.cells, robot.map.tracks.cleaned.cells)
            self.publish_change(FLOOR, layer := _layer(cells, robot.map.layers.grid))
            self._floor_period = max(_FLOOR_PERIOD, len(layer["runs"]) / _RUNS_A_SECOND)
        if self.is_due(STRUCTURE, _RESTING_FLOOR_PERIOD if is_resting else _STRUCTURE_PERIOD):
            structure = robot.map.structure
            layer = _layer((structure.kinds.cells == OBSTACLE).view(np.uint8), structure.grid)
            self.publish_change(STRUCTURE, layer | {"walls": structure.walls.round(2)})
        if (given := robot.map.given) and self.is_due(GIVEN_MAP, math.inf):
            layer = _layer(given.cells.view(np.uint8), Grid(*given.origin.point, given.resolution))
            self.publish_change(GIVEN_MAP, layer | {"turn": given.origin.theta})
        if self.is_due(MARKS, _MARKS_PERIOD):
            drops, bumps = robot.hazards.drops.round(3), robot.hazards.bumps.round(3)
            dock = np.round(robot.dock.berth, 3) if "dock" in robot and robot.dock.berth else None
            self.publish_change(MARKS, {"drops": drops, "bumps": bumps, "dock": dock})
        if "layout" in robot and (found := robot.layout.room_map) and found is not self._rooms:
            self._rooms = found
            self.publish_change(ROOMS, rooms_layer(found))
        if path is not self._path:
            self._path, route = path, path.follower.route if path else np.empty((0, 2))
            self.publish_change(ROUTE, np.vstack([route[::_ROUTE_STEP], route[-1:]]).round(2))


def rooms_layer(rooms: RoomMap) -> dict[str, Any]:
    """The message of the rooms topic: the run-length coded labels, and the list of rooms."""
    return _layer(rooms.labels.astype(np.uint8), rooms.grid) | {"rooms": rooms.rooms}


def cells_of(layer: dict[str, Any]) -> tuple[Array, Grid]:
    """Decode a run-length coded layer into its cells and their grid."""
    lengths, values = np.divmod(layer["runs"], _VALUES)
    return np.repeat(values.astype(np.uint8), lengths).reshape(layer["shape"]), Grid(*layer["grid"])


def given_map_of(layer: dict[str, Any]) -> RosMap:
    """Decode the map that the run was given at its start."""
    cells, grid = cells_of(layer)
    return RosMap(cells.view(np.int8), grid.resolution, Pose(grid.x, grid.y, layer["turn"]))


def _layer(cells: Array, grid: Grid) -> dict[str, Any]:
    return {"grid": grid, "shape": cells.shape, "runs": _runs(cells.ravel()).tolist()}


@kernel
def _floor(log_odds: Array, cleaned: Array) -> Array:
    cells: Array = np.empty(log_odds.shape, np.uint8)
    for row in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            odds = log_odds[row, column]
            floor = CLEANED if cleaned[row, column] else FREE if odds < FREE_BELOW else UNSEEN
            cells[row, column] = OCCUPIED if odds > OCCUPIED_ABOVE else floor
    return cells


@kernel
def _runs(values: Array) -> Array:
    runs, count, start = np.empty(len(values), np.int64), 0, 0
    for end in range(1, len(values) + 1):
        if end == len(values) or values[end] != values[start]:
            runs[count] = (end - start) * _VALUES + values[start]
            count, start = count + 1, end
    return runs[:count]
