"""Finding rooms and viewpoints in the robot's own costmap."""

from typing import NamedTuple

import numpy as np

from trundle.core.grid import Grid, bounding_box, distance_from, regions
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.partition import deepest, split_at_doorways
from trundle.perception.rooms.room_map import Room, RoomMap, everywhere
from trundle.perception.rooms.trapezoids import split_into_trapezoids
from trundle.perception.rooms.viewpoints import choose_viewpoints, nearest_in_sight

_COARSENING = 2  # costmap cells along the side of one cell here
_SURROUNDINGS = 1.0  # metres out of the robot's reach within which floor still shapes a room
_LEAST_REACHED = 1.5  # m²; a room of which less can be reached counts as part of the next
_RIM = 0.07  # metres along the floor's edge that need not be seen
_HOME_DEPTH = 0.6  # metres: the mean distance to a wall, in a room 3.6 m square


def find_rooms(costmap: Costmap, any_size: bool = False) -> RoomMap | None:
    """Split the reachable floor into rooms, largest first. None if there is no such floor.

    Doors and furniture are told by the sizes that they have in homes. A building of `any_size` is
    first shrunk until its rooms are as wide as a home's.
    """
    floor = Floor.of(costmap)
    if not floor.reachable.any():
        return None
    scale = floor.scale if any_size else 1.0
    shrunk = floor.grid._replace(resolution=floor.grid.resolution / scale)
    labels = split_at_doorways(floor.clear, shrunk).labels
    areas = np.bincount(labels.ravel(), floor.swept.ravel()) * floor.grid.resolution**2
    labels *= floor.reachable & (areas >= _LEAST_REACHED)[labels]
    labels = everywhere(labels if labels.any() else floor.reachable.astype(np.int32))
    depth = distance_from(~floor.swept) * floor.reachable
    middles = {label: deepest(depth * (labels == label)) for label in np.unique(labels)}
    return floor.named("room", labels, middles)


def find_viewpoints(costmap: Costmap) -> RoomMap | None:
    """Split the reachable floor round viewpoints from which all of it is seen.

    Each room's `centre` is a viewpoint. None if there is no such floor.
    """
    floor = Floor.of(costmap)
    if not floor.reachable.any():
        return None
    middles = split_into_trapezoids(floor.clear, floor.grid).middles
    # The rim is left out: a rough wall has crannies that would each need a look of their own.
    to_see = distance_from(~floor.swept) > _RIM / floor.grid.resolution
    viewpoints = choose_viewpoints(
        floor.clear, to_see | floor.reachable, floor.reachable, floor.grid, middles
    )
    cells = floor.grid.cells(viewpoints)
    labels = everywhere(nearest_in_sight(floor.clear, cells, floor.grid.resolution))
    return floor.named("viewpoint", labels, dict(enumerate(cells, start=1)))


class Floor(NamedTuple):
    """The part of a costmap round the reachable floor, as masks on coarser cells."""

    grid: Grid
    reachable: Array  # by the body's centre
    swept: Array  # by the body
    clear: Array  # that, and the floor that is seen to adjoin it

    @classmethod
    def of(cls, costmap: Costmap) -> "Floor":
        """Crop and coarsen a costmap."""
        step, side = _COARSENING, costmap.grid.resolution
        away = distance_from(costmap.reachable) * side
        swept = (away <= costmap.body.radius + 0.05) & ~costmap.occupied
        # Grown, so that no thin wall falls between the coarse cells.
        solid = distance_from(costmap.occupied) < step * 0.75
        seen = (away <= _SURROUNDINGS) & costmap.seen & ~solid
        box = bounding_box(swept | seen, 2 * step)
        window = tuple(slice(part.start, part.stop, step) for part in box)
        grid = costmap.grid.starting_at(box[0].start, box[1].start)._replace(resolution=side * step)
        reachable, pieces = costmap.reachable[window], regions(seen[window].copy())[0]
        joined = np.isin(pieces, pieces[reachable]) & seen[window]
        return cls(grid, reachable, swept[window].copy(), joined | swept[window])

    @property
    def scale(self) -> float:
        """How many times wider than a home's its rooms are, if they are wider."""
        depth = float(distance_from(~self.clear)[self.clear].mean()) * self.grid.resolution
        return max(depth / _HOME_DEPTH, 1.0)

    def named(self, kind: str, labels: Array, middles: dict[int, Array]) -> RoomMap:
        """A room map of the labelled regions, named "`kind` 1" and so on, the largest first."""
        areas = np.bincount(labels[self.swept], minlength=max(middles) + 1)
        numbers, rooms = np.zeros(len(areas), np.int16), []
        for number, label in enumerate(sorted(middles, key=lambda label: -areas[label]), start=1):
            numbers[label] = number
            x, y = self.grid.centres(middles[label]).tolist()
            area = float(areas[label]) * self.grid.resolution**2
            rooms.append(Room(f"{kind} {number}", number, area, (x, y)))
        return RoomMap(self.grid, numbers[labels], self.swept, tuple(rooms))
