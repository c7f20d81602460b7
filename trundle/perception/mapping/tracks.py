"""What the robot has done to the floor: where it cleaned, where it drove, where it stuck."""

import math

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid, stamp_disc
from trundle.core.kernels import Array, tick_kernel
from trundle.core.spool import Spool
from trundle.hardware.profile import Body
from trundle.perception.mapping.layers import Layer, Layers

_TRAIL_RADIUS, _PATH_STEP = 0.035, 0.015  # metres: the trail's half width; between path rows
_STICKING_RADIUS = 0.07  # metres that are blocked round a place where the robot stuck


class Tracks:
    """The map layers of where the robot has driven, cleaned and been blocked, and its path."""

    def __init__(self, layers: Layers, body: Body) -> None:
        self._layers, self._body = layers, body
        self.cleaned = layers.add(np.bool_)
        self.trail = layers.add(np.bool_)  # where the body's centre has been
        self.trodden = layers.add(np.bool_)  # floor that has borne the body, and so is no drop
        self.blocked = layers.add(np.bool_)
        self.once_open = layers.add(np.bool_)  # where the body's centre could go, when last noted
        self.remembered = layers.add(np.bool_)  # where it could go before this job, or this run
        self._path, self._forgotten = Spool(5), 0  # rows whose cleaning no longer counts
        self._last: tuple[float, float, bool | None] = 0.0, 0.0, None

    @property
    def path(self) -> Array:
        """Rows of time, x, y, whether the brush was on, and whether a sensor was over an edge."""
        path = self._path.rows()
        path[: self._forgotten, 3] = False
        return path

    def update(self, time: float, x: float, y: float, brush: bool, over_edge: bool) -> None:
        """Mark the floor under the robot, at x and y in the map frame, and extend the path."""
        grid, body, (last_x, last_y, last_brush) = self._layers.grid, self._body, self._last
        if brush != last_brush or abs(last_x - x) + abs(last_y - y) > _PATH_STEP:
            self._path.add(time, x, y, brush, over_edge)
            self._last = x, y, brush
        trodden = 0.0 if over_edge else 0.65 * body.radius
        cleaned = body.head_width / 2 if brush else 0.0
        masks = self.trail.cells, self.trodden.cells, self.cleaned.cells
        _stamp_discs(masks, (max(_TRAIL_RADIUS, grid.resolution), trodden, cleaned), *grid, x, y)

    def retrace(self, path: Array) -> None:
        """Replay rows in the form of `path` onto the layers."""
        for row in path.tolist():
            self.update(*row)

    def forget_cleaning(self) -> None:
        """Clear the cleaned and the blocked floor, so that cleaning starts afresh."""
        self.cleaned.cells[:] = self.blocked.cells[:] = False
        self._forgotten = len(self._path)

    def has_borne(self, point: Point) -> bool:
        """Whether the floor at a point has borne the robot, in this run or in an earlier one."""
        return self._is_set(self.trodden, point) or self._is_set(self.trail, point)

    def are_trodden(self, pose: Pose, points: Array) -> bool:
        """Whether the floor has borne the robot at all of these points, given in a pose's frame."""
        return _are_set(self.trodden.cells, *self._layers.grid, *pose, points)

    def was_open(self, point: Point) -> bool:
        """Whether the body's centre has been at a point, or was once able to reach it."""
        return self._is_set(self.once_open, point) or self._is_set(self.trail, point)

    def trail_behind(self, pose: Pose, most: float) -> float:
        """The metres that the robot can reverse straight along its trail, up to about `most`."""
        back = 0.0
        while back < most and self._is_set(self.trail, pose.to_world(-back - _TRAIL_RADIUS, 0.0)):
            back += _PATH_STEP / 2
        return back

    def note_open(self, mask: Array, grid: Grid) -> None:
        """Remember floor that can be reached now. The map may have grown since `grid`."""
        self._layers.paint(self.once_open, mask, grid, True)

    def begin_job(self) -> None:
        """Take the floor that was open in the last job as remembered floor."""
        self.remembered.cells |= self.once_open.cells
        self.once_open.cells[:] = False

    def mark_blocked(self, point: Point) -> None:
        """Keep later plans away from a place that looked passable and was not."""
        radius = max(_STICKING_RADIUS, 2 * self._layers.grid.resolution)
        stamp_disc(self.blocked.cells, self._layers.grid, *point, radius)

    def _is_set(self, layer: Layer, point: Point) -> bool:
        row, column = self._layers.grid.cell(point)
        rows, columns = layer.cells.shape
        return 0 <= row < rows and 0 <= column < columns and bool(layer.cells[row, column])


@tick_kernel
def _stamp_discs(
    masks: tuple[Array, ...],
    radii: tuple[float, ...],
    x0: float,
    y0: float,
    size: float,
    x: float,
    y: float,
) -> None:
    """Stamp a disc of each radius above zero on its mask, in one call from Python."""
    for index in range(len(masks)):
        if radii[index] > 0:
            stamp_disc(masks[index], Grid(x0, y0, size), x, y, radii[index])


@tick_kernel
def _are_set(
    mask: Array, x0: float, y0: float, size: float, x: float, y: float, theta: float, points: Array
) -> bool:
    cos, sin = math.cos(theta), math.sin(theta)
    for ahead, left in points:
        row = math.floor((y + sin * ahead + cos * left - y0) / size)
        column = math.floor((x + cos * ahead - sin * left - x0) / size)
        if not (0 <= row < mask.shape[0] and 0 <= column < mask.shape[1] and mask[row, column]):
            return False
    return True
