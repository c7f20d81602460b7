"""Which gaps are doorways.

A gap is judged by how the floor widens on each side of it, and by whether it lies in the line of
a wall. Doorways are shut one by one, the most door-like first, and each one shut counts as wall
when the next is judged. At the end each is judged again among all the others: a gap across a
corridor, between two door posts, is nothing special once those doors are shut.

Places are complex numbers here, column + row * 1j, so that times 1j is a quarter turn.
"""

from typing import NamedTuple

import cv2
import numpy as np

from trundle.core.grid import distance_from
from trundle.core.kernels import Array
from trundle.perception.rooms.gaps import WIDEST_GAP, find_gaps

_OFFSETS = np.array([0.3, 0.6, 0.9])  # metres from a gap at which the floor's width is measured
_WALL_LINE, _WALL_FACE = 0.8, 0.08  # metres: how far a wall's line is followed, and how closely
_IN_LINE = 0.7  # the share of that line which must be wall
_WALL_END = 0.4  # metres of wall with floor on both sides, for its end to be a door post
_WIDEST_DOOR = 1.3  # metres
# A gap's width, at most, as a share of the floor's beside it:
_DOOR_NARROWING = 0.7  # on both sides of a door
_ARCH_NARROWING = 0.6  # on both sides of a wider opening in a wall
_MOUTH_NARROWING = 1 / 3  # on one side, where a passage comes out through a wall


class _Shape(NamedTuple):
    """What lies about a gap, in metres."""

    width: float
    floor_widths: Array  # on the narrower side, and on the wider
    in_line: Array  # for each end: the share of the line beyond it that is wall
    is_flanked: Array  # for each end: whether floor runs on past it on both sides

    @property
    def is_doorway(self) -> bool:
        """Whether the gap is a door, an arch or a passage's mouth, or starts at a wall's end."""
        narrower, wider = self.floor_widths
        is_door = self.width < min(_WIDEST_DOOR, _DOOR_NARROWING * narrower)
        is_arch = self.width < _ARCH_NARROWING * narrower
        is_mouth = self.width < min(_WIDEST_DOOR, _MOUTH_NARROWING * wider, 1.1 * narrower)
        is_in_line = self.in_line.max() > _IN_LINE
        return bool(is_door or self.has_wall_end or (is_in_line and (is_arch or is_mouth)))

    @property
    def has_wall_end(self) -> bool:
        """Whether either post is the end of a wall that has floor on both sides."""
        return bool(((self.in_line > _IN_LINE) & self.is_flanked).any())

    @property
    def is_in_wall(self) -> bool:
        """Whether the gap is plainly in a wall, and not between furniture."""
        return self.has_wall_end or self.in_line.min() > _IN_LINE

    @property
    def rank(self) -> float:
        """A sort key that is lower for more door-like gaps: narrow, and in line with walls."""
        return self.width * (3 - float(self.in_line.sum()))


def find_doorways(floor: Array, resolution: float) -> tuple[Array, Array]:
    """The doorways of a floor mask, as pairs of (column, row) cells, and a flag for each.

    The flag is true for a plain gap in a wall, and false for one that might be between furniture.
    The floor must not touch the array's edge.
    """
    building = _Building(floor, resolution)
    gaps = find_gaps(floor, resolution)
    shapes = map(building.shape_of, gaps)
    ranks = {index: shape.rank for index, shape in enumerate(shapes) if shape.is_doorway}
    shut = []
    for gap in gaps[sorted(ranks, key=ranks.__getitem__)]:
        if building.is_open(gap) and building.shape_of(gap).is_doorway:
            building.shut(gap)
            shut.append(gap)
    doorways, in_wall = [], []
    for gap in reversed(shut):
        building.reopen(gap)
        if (shape := building.shape_of(gap)).is_doorway:
            building.shut(gap)
            doorways.append(gap)
            in_wall.append(shape.is_in_wall)
    return np.array(doorways, int).reshape(-1, 2, 2), np.array(in_wall, bool)


def cells_across(gap: Array) -> tuple[Array, Array]:
    """The rows and columns of a line so solid that no diagonal step slips through it."""
    corner = gap.min(axis=0)
    line = np.zeros(np.ptp(gap, axis=0)[::-1] + 1, np.uint8)
    start, end = (gap - corner).tolist()
    rows, columns = np.nonzero(cv2.line(line, start, end, 1, 1, cv2.LINE_4))
    return rows + corner[1], columns + corner[0]


class _Building:
    """A floor whose gaps can be shut and opened again."""

    def __init__(self, floor: Array, resolution: float) -> None:
        self._resolution = resolution
        self._barriers = (~floor).astype(np.uint8)  # a count, since doors share their posts
        from_rim = np.maximum(distance_from(floor), distance_from(~floor))
        self._wall_faces = from_rim <= _WALL_FACE / resolution + 0.5

    def shut(self, gap: Array) -> None:
        """Put a barrier across a gap."""
        self._barriers[cells_across(gap)] += 1

    def reopen(self, gap: Array) -> None:
        """Remove the barrier that `shut` put across a gap."""
        self._barriers[cells_across(gap)] -= 1

    def is_open(self, gap: Array) -> bool:
        """Whether no barrier crosses a gap, apart from at its ends."""
        start, end = gap @ (1, 1j)
        inner = np.linspace(start, end, np.ptp(gap, axis=0).max() + 1)[2:-2]
        return not self._at(self._barriers, inner).any()

    def shape_of(self, gap: Array) -> _Shape:
        """Measure the floor and the walls round a gap, with the barriers as they are now."""
        ends = gap @ (1, 1j) * self._resolution
        span = ends[1] - ends[0]
        middle, width = ends.mean(), abs(span) + self._resolution
        outward = np.array([-1, 1]) * span / abs(span)
        sideways = outward * 1j
        depths = self._reach(middle, sideways, 2 * _OFFSETS[-1])
        # Rays run parallel to the gap. The axes are side, offset and end.
        starts = middle + sideways[:, None, None] * _OFFSETS[:, None]
        reaches = self._reach(starts, outward, width / 2 + WIDEST_GAP)
        reaches[depths[:, None] <= _OFFSETS] = 0
        beyond = ends[:, None] + outward[:, None] * np.arange(0, _WALL_LINE, self._resolution)
        return _Shape(
            width,
            floor_widths=np.sort(reaches.sum(axis=2).max(axis=1)),
            in_line=self._at(self._wall_faces, beyond / self._resolution).mean(axis=1),
            is_flanked=reaches[:, 0].min(axis=0) > width / 2 + _WALL_END,
        )

    def _reach(self, starts: Array, directions: Array, limit: float) -> Array:
        """How far each ray goes before it meets a barrier."""
        stride = 0.7 * self._resolution
        places = starts[..., None] + directions[..., None] * np.arange(0, limit, stride)
        is_clear = self._at(self._barriers, places / self._resolution) == 0
        reach: Array = np.logical_and.accumulate(is_clear, axis=-1).sum(axis=-1) * stride
        return reach

    @staticmethod
    def _at(values: Array, places: Array) -> Array:
        cells = np.rint(places.imag).astype(int), np.rint(places.real).astype(int)
        found: Array = values.take(np.ravel_multi_index(cells, values.shape, mode="clip"))
        return found
