"""The S-pattern (boustrophedon coverage): parallel lanes aligned with the room's walls."""

import math

import cv2
import numpy as np

from trundle.control.coverage.strokes import dirty_floor, join_strokes, wipe
from trundle.control.planning import paths
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, regions, without_specks
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.segments import headings
from trundle.perception.mapping.walls import find_walls, main_direction, wall_cells

_OVERLAP = 0.017  # metres by which neighbouring lanes overlap
_SHORT = 0.9  # metres: floor under shorter lanes is planned again, patch by patch
_ROUNDING = 18  # rounds of smoothing
_OFFSETS = 12  # placings of the lanes that are tried
_TURN_COST = 0.45  # what one more lane costs, as metres of driving
_MISSING_COST = 6.0  # times the driving that would have cleaned it in a lane
_LONGEST_IDLE = 0.5  # metres: a lane is split at a longer stretch with nothing to clean
_SPECK = 0.01  # m²: smaller dirty patches are ignored


def plan_lanes(costmap: Costmap, room: Array | None) -> Array | None:
    """A route in lanes over the room's dirty floor, or None if it is clean."""
    dirty = without_specks(dirty_floor(costmap, room), _SPECK / costmap.grid.resolution**2)
    if not dirty.any():
        return None
    drivable = costmap.reachable & costmap.with_gap(costmap.gaps.edge)
    along_walls = wall_direction(costmap, room)

    def cheapest_over(floor: Array) -> list[Array]:
        if not floor.any():
            return []
        layouts = [
            layout
            for direction in (along_walls, along_walls + math.pi / 2)
            for layout in _layouts(costmap, floor, drivable, direction)
        ]
        return [paths.resample(lane) for lane in min(layouts, key=lambda layout: layout[0])[1]]

    # Where lanes come out short, as across a passage, the other direction may suit better.
    long = [lane for lane in cheapest_over(dirty) if paths.length(lane) >= _SHORT]
    strokes = [wipe(dirty, costmap, lane) for lane in long]
    patches, sizes = regions(dirty)
    for patch in np.flatnonzero(sizes * costmap.grid.resolution**2 >= _SPECK):
        strokes += [
            wipe(dirty, costmap, lane) for lane in cheapest_over(dirty & (patches == patch))
        ]
    route = join_strokes(costmap, [stroke for stroke in strokes if stroke.gain])
    return None if route is None else _rounded(route, costmap)


def _rounded(route: Array, costmap: Costmap) -> Array:
    """The route with its corners rounded, so that the robot need not stop to turn between lanes."""
    paths.smooth(route, _ROUNDING)
    route = paths.resample(route)
    clear = costmap.body.radius + costmap.gaps.edge + costmap.edge_uncertainty
    paths.push_clear(route[1:-1], costmap.clearance, costmap.grid, clear)
    return route


def wall_direction(costmap: Costmap, room: Array | None) -> float:
    """The heading of the wall that the others line up with best, in radians from 0 to pi/2."""
    occupied = costmap.occupied if room is None else costmap.occupied & room
    walls = find_walls(occupied, costmap.grid)
    if not len(walls):
        return 0.0
    cells = costmap.grid.centres(np.argwhere(wall_cells(occupied, walls, costmap.grid)))

    def sharpness(direction: float) -> float:
        turned = Pose(theta=-direction).transform(cells) / (2 * costmap.grid.resolution)
        return sum(float((np.bincount((v - v.min()).astype(int)) ** 2).sum()) for v in turned.T)

    return float(max([main_direction(walls), *headings(walls) % (math.pi / 2)], key=sharpness))


def _layouts(
    costmap: Costmap, dirty: Array, drivable: Array, direction: float
) -> list[tuple[float, list[Array]]]:
    """For each placing of lanes in one direction: its cost, and each lane's two ends."""
    side, head = costmap.grid.resolution, costmap.body.head_width
    frame = Pose(theta=direction)
    outlines = cv2.findContours(dirty.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    turned = frame.inverse().transform(costmap.grid.centres(np.vstack(outlines)[:, 0, ::-1]))
    low, high = turned.min(axis=0) - head, turned.max(axis=0) + head
    along, across = (np.arange(first, last, side) for first, last in zip(low, high, strict=True))
    corner, size = frame.compose(Pose(*low)), (len(along), len(across))
    to_clean, free = (_turned(mask, costmap.grid, corner, size) for mask in (dirty, drivable))
    # How wide a strip of dirt a lane would take at each place.
    pitch = head - _OVERLAP - 2 * costmap.edge_uncertainty
    strips = cv2.boxFilter(
        to_clean.view(np.uint8), cv2.CV_32F, (1, round(pitch / side)), normalize=False
    )
    layouts, dirty_cells = [], np.count_nonzero(to_clean)
    for offset in np.linspace(0, pitch, _OFFSETS, endpoint=False):
        lanes, taken = [], 0.0
        for line in np.arange(across[0] + offset, across[-1], pitch):
            row = round((line - across[0]) / side)
            for start, end in _spans(strips[row], free[row], head / side, _LONGEST_IDLE / side):
                lanes.append(frame.transform(np.array([[along[start], line], [along[end], line]])))
                taken += strips[row, start : end + 1].sum()
        missed = (dirty_cells - taken) * side**2
        driven = sum(paths.length(lane) + _TURN_COST for lane in lanes)
        layouts.append((driven + _MISSING_COST * float(missed) / head, lanes))
    return layouts


def _turned(mask: Array, grid: Grid, corner: Pose, size: tuple[int, int]) -> Array:
    """The mask on cells of the same side, the first of which is centred on `corner`."""
    cos, sin = math.cos(corner.theta), math.sin(corner.theta)
    column, row = np.subtract(corner.point, (grid.x, grid.y)) / grid.resolution - 0.5
    warp = np.array([[cos, -sin, column], [sin, cos, row]])
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(mask.view(np.uint8), warp, size, flags=flags).view(bool)


def _spans(strips: Array, free: Array, head: float, longest_idle: float) -> list[tuple[int, int]]:
    """The first and last cell of each lane on one line. Lengths are in cells."""
    spans = []
    for start, end in paths.runs(free):
        working = start + np.flatnonzero(strips[start:end] > 1.5)
        for stretch in np.split(working, np.flatnonzero(np.diff(working) > longest_idle) + 1):
            if strips[stretch].sum() >= head**2 / 4:
                spans.append((int(stretch[0]), int(stretch[-1])))
    return spans
