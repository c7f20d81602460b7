"""A world made from a ROS map: all that is not free floor is solid."""

import math

import numpy as np

from trundle.core.errors import InputError, Place
from trundle.core.formats.ros_map import FREE, RosMap
from trundle.core.formats.shapes import MAX_COORDINATE
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, bounding_box, grown, heart_of, regions
from trundle.core.kernels import Array
from trundle.sim.dock import DEPTH, Dock
from trundle.sim.floor import DRIVING_GAP, lattice_over
from trundle.sim.outlines import Outlines, cast_ray, clear_of, index_outlines, nearest
from trundle.sim.world import World

MAX_CORNERS = 300_000  # of the floor's outline

_CANDIDATES = 1500  # the most places that are tried for the dock
_WALL_SAMPLES = np.linspace(-0.3, 0.3, 13)  # metres along a wall at which it is probed
_APPROACH = np.linspace(0.05, 0.9, 8)  # metres out from the berth at which room is measured


def survey_map(ros_map: RosMap, place: Place) -> tuple[Array, Grid]:
    """A map's free cells and their grid. Raises InputError if it has none, or is too large."""
    free = ros_map.cells == FREE
    if not free.any():
        raise InputError.at(place, "the map has no free floor; check 'negate' and 'free_thresh'")
    rows, columns = bounding_box(free)
    if (
        max(rows.stop - rows.start, columns.stop - columns.start) * ros_map.resolution
        > MAX_COORDINATE
    ):
        raise InputError.at(place, f"the floor is wider than the limit of {MAX_COORDINATE:g} m")
    grid = Grid(0.0, 0.0, ros_map.resolution).starting_at(rows.start - 1, columns.start - 1)
    free = np.pad(free[rows, columns], 1)
    if _corners(free) > MAX_CORNERS:
        cause = f"the floor's outline has more than the limit of {MAX_CORNERS:,} corners"
        raise InputError.at(place, cause)
    return free, grid


def world_from_map(name: str, ros_map: RosMap, robot_radius: float, place: Place) -> World:
    """The world of a ROS map, with a dock at a flat wall. Raises InputError if none has room."""
    free, grid = survey_map(ros_map, place)
    segments = _borders(free, grid)
    back = _place_dock(free, grid, segments, robot_radius)
    if back is None:
        cause = f"the map has no wall with room for a dock and a robot {2 * robot_radius:g} m wide"
        raise InputError.at(place, cause)
    origin = ros_map.origin
    solids = origin.transform(segments.reshape(-1, 2)).reshape(-1, 4)
    return World(name, solids, Dock(origin.compose(back)), axes=origin)


def dockless_world(name: str, ros_map: RosMap, place: Place) -> World:
    """The world of a ROS map with no dock, in which the robot starts on open floor.

    It is quicker to make, since placing a dock is most of the work.
    """
    (free, grid), origin = survey_map(ros_map, place), ros_map.origin
    solids = origin.transform(_borders(free, grid).reshape(-1, 2)).reshape(-1, 4)
    start = origin.compose(Pose(*grid.centres(heart_of(free)).tolist()))
    return World(name, solids, dock=None, start=start, axes=origin)


def _corners(free: Array) -> int:
    changes = free[1:] != free[:-1]
    return int(np.count_nonzero(changes[:, 1:] != changes[:, :-1]))


def _borders(free: Array, grid: Grid) -> Array:
    """The edges between free and solid cells, joined into straight segments."""

    def level_runs(mask: Array) -> Array:
        changes = np.diff(np.pad(mask[1:] != mask[:-1], ((0, 0), (1, 1))).astype(np.int8))
        (rows, starts), (_, ends) = np.nonzero(changes == 1), np.nonzero(changes == -1)
        return np.column_stack([starts, rows + 1, ends, rows + 1])

    corners = np.vstack([level_runs(free), level_runs(free.T)[:, [1, 0, 3, 2]]])
    segments: Array = corners * grid.resolution + (grid.x, grid.y, grid.x, grid.y)
    return segments


def _place_dock(free: Array, grid: Grid, segments: Array, radius: float) -> Pose | None:
    """The flattest wall with the most room before it, in the largest drivable region."""
    lattice, shape = lattice_over(segments)
    clear = clear_of(segments, lattice, shape, radius + DRIVING_GAP)
    region = _largest_on(free, grid, clear, lattice)
    rim = lattice.centres(np.argwhere(region & grown(~region, 1.45)))
    outlines = index_outlines(segments)
    best, best_score = None, -math.inf
    for x, y in rim[:: len(rim) // _CANDIDATES + 1]:
        back, roughness = _wall_behind(outlines, x, y, radius)
        berth = np.array(Dock(back).berth(radius).point)
        if roughness < math.inf and lattice.look_up(region, berth):
            score = _room_before(outlines, back, radius) - 5 * roughness
            if score > best_score:
                best, best_score = back, score
    return best


def _largest_on(free: Array, grid: Grid, clear: Array, lattice: Grid) -> Array:
    """Of the regions that are clear of all outlines, the largest that is floor and not solid."""
    labels, sizes = regions(clear)
    for label in np.argsort(-sizes)[: np.count_nonzero(sizes)]:
        region: Array = labels == label
        if grid.look_up(free, lattice.centres(np.array(divmod(region.argmax(), len(clear[0]))))):
            return region
    return np.zeros_like(clear)


def _wall_behind(outlines: Outlines, x: float, y: float, radius: float) -> tuple[Pose, float]:
    """Fit a line to the wall nearest a point: a dock's pose on it, and how uneven the wall is."""
    reach = radius + 0.5
    probe = Pose(x, y, nearest(outlines, x, y, reach)[1])
    starts = (probe.to_world(0.0, across) for across in _WALL_SAMPLES)
    depths = np.array([cast_ray(outlines, *start, probe.theta, reach) for start in starts])
    if not np.isfinite(depths).all():
        return probe, math.inf
    slope, depth = np.polyfit(_WALL_SAMPLES, depths, 1)
    bumps = depths - depth - slope * _WALL_SAMPLES
    back = probe.compose(Pose(depth + bumps.min(), 0.0, math.pi - math.atan(slope)))
    return back, float(bumps.std())


def _room_before(outlines: Outlines, back: Pose, radius: float) -> float:
    """The worst clearance along the dock's approach, in metres relative to an open floor's."""
    spare = []
    for out in DEPTH + radius + _APPROACH:
        open_floor = min(out, radius + 0.45)
        spare.append(nearest(outlines, *back.to_world(out, 0.0), open_floor)[0] - open_floor)
    return min(spare)
