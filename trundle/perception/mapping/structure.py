"""Classifying mapped cells as wall, obstacle or empty, with a confidence for each.

Every few seconds a scan is compared with the wall segments. A cell that it confirms gains
reputation, one that it contradicts loses some, and one that is hidden keeps what it has. At zero, a
cell becomes what it is seen to be.
"""

import math
from functools import partial

import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid
from trundle.core.jobs import Job, Jobs
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.perception.mapping.layers import TILE
from trundle.perception.mapping.occupancy import OCCUPIED_ABOVE, OccupancyMap
from trundle.perception.mapping.walls import WALL_REACH, find_walls
from trundle.perception.obstacles import Obstacle, find_obstacles
from trundle.perception.scans import Beams

UNSEEN, EMPTY, OBSTACLE, WALL = range(4)

_COARSENING = 4  # map cells along the side of one cell here
# Seconds between scans that are used, and between searches for walls; range in metres.
_PERIOD, _SEARCH_PERIOD, _RANGE = 3.0, 15.0, 4.5
_STRAYS = 6  # new cells that are put down to the noise of any scan
_NEWS = 20  # so many cells with something new in them call for the segments to be found again
_CONFIRMED, _HIGHEST = 2, 8  # reputation: gained when confirmed; the most
_SEEN_AS_OTHER, _SEEN_THROUGH = -1, -4  # furniture before a wall can hide that it is straight


class Structure:
    """The map's walls, and a coarse layer of what each cell holds.

    `walls` are segments in the map frame, of shape (n, 2, 2). `kinds` and `reputation` lie on
    `grid`.
    """

    def __init__(self, occupancy: OccupancyMap, jobs: Jobs | None) -> None:
        self._occupancy, self._jobs = occupancy, jobs
        self.kinds = occupancy.layers.add(np.uint8, per_tile=TILE // _COARSENING)
        self.reputation = occupancy.layers.add(np.int8, per_tile=TILE // _COARSENING)
        self.walls: Array = np.empty((0, 2, 2))
        self._job: Job[Array] | None = None
        self._waiting: list[tuple[Beams, Pose]] = []
        self._looked_at = self._searched_at = -math.inf
        self._news = 0

    @property
    def grid(self) -> Grid:
        """The coarse grid of `kinds` and `reputation`."""
        fine = self._occupancy.layers.grid
        return fine._replace(resolution=fine.resolution * _COARSENING)

    def nearest_obstacle(self, hits: Array, to: Point) -> Obstacle | None:
        """Of the things that some hits fell on, the nearest that is not held to be a wall."""
        obstacles = find_obstacles(hits[self.grid.look_up(self.kinds.cells, hits) != WALL])
        return min(obstacles, key=lambda obstacle: obstacle.distance_to(to), default=None)

    def update(self, time: float, beams: Beams, pose: Pose) -> None:
        """Take in a scan every few seconds.

        One that shows much that is new is queued until the walls have been found again.
        """
        if self._job and self._job.done():
            self.walls, self._job = self._job.result(), None
            self._judge_waiting()
        if self._job or self._jobs is None or time - self._looked_at < _PERIOD:
            return
        self._looked_at = time
        self._waiting.append((beams, pose))
        self._news += self._count_news(pose.transform(beams.hits), pose)
        if self._news < _NEWS:
            self._judge_waiting()
        elif time - self._searched_at >= _SEARCH_PERIOD:
            occupied, grid = self._occupancy.occupied, self._occupancy.layers.grid
            self._job = self._jobs.submit(partial(find_walls, occupied, grid))
            self._searched_at, self._news = time, 0

    def score_scan(self, beams: Beams, pose: Pose) -> None:
        """Change the reputations by one scan, which the occupancy map has already taken."""
        starts, ends, _ = beams.placed_at(pose)
        seen = _seen(self._occupancy.log_odds.cells, self.grid, starts, ends, self.walls)
        kinds, reputation = self.kinds.cells, self.reputation.cells
        cells = np.nonzero(seen)
        was, now = kinds[cells], seen[cells]
        # What turns up on open floor has been put there, however straight it is.
        now = np.where((was == EMPTY) & (now == WALL), OBSTACLE, now)
        is_solid = (was >= OBSTACLE) & (now >= OBSTACLE)
        change = np.where(was == now, _CONFIRMED, np.where(is_solid, _SEEN_AS_OTHER, _SEEN_THROUGH))
        standing = np.minimum(reputation[cells] + change, _HIGHEST)
        kinds[cells] = np.where(standing > 0, was, now)
        reputation[cells] = np.where(standing > 0, standing, _CONFIRMED)
        self._news += int(np.count_nonzero((standing <= 0) & (was == WALL) & (now == EMPTY))) // 2

    def _judge_waiting(self) -> None:
        while self._waiting:
            self.score_scan(*self._waiting.pop(0))

    def _count_news(self, hits: Array, pose: Pose) -> int:
        """The cells with something in them that has never been judged."""
        hits = hits[np.hypot(*(hits - pose.point).T) < _RANGE]
        is_new = self.grid.look_up(self.kinds.cells, hits) == UNSEEN
        return max(len(np.unique(self.grid.cells(hits[is_new]) @ (2**32, 1))) - _STRAYS, 0)


@tick_kernel
def _seen(log_odds: Array, grid: Grid, starts: Array, ends: Array, walls: Array) -> Array:
    """What each cell that a beam reached turned out to be."""
    seen = np.zeros((log_odds.shape[0] // _COARSENING, log_odds.shape[1] // _COARSENING), np.uint8)
    for beam in range(len(ends)):
        dx, dy = ends[beam, 0] - starts[beam, 0], ends[beam, 1] - starts[beam, 1]
        length = math.hypot(dx, dy)
        for step in range(int(2 * min(length, _RANGE) / grid.resolution) + 2):
            share = min(step * grid.resolution / 2 / length, 1.0)
            x, y = starts[beam, 0] + share * dx, starts[beam, 1] + share * dy
            row, column = int((y - grid.y) / grid.resolution), int((x - grid.x) / grid.resolution)
            if not seen[row, column]:
                seen[row, column] = _kind(log_odds, row, column, x, y, walls)
    return seen


@kernel
def _kind(log_odds: Array, row: int, column: int, x: float, y: float, walls: Array) -> int:
    is_occupied = False
    for r in range(row * _COARSENING, (row + 1) * _COARSENING):
        for c in range(column * _COARSENING, (column + 1) * _COARSENING):
            is_occupied |= log_odds[r, c] > OCCUPIED_ABOVE
    if not is_occupied:
        return EMPTY
    for wall in walls:
        dx, dy, u, v = (
            wall[1, 0] - wall[0, 0],
            wall[1, 1] - wall[0, 1],
            x - wall[0, 0],
            y - wall[0, 1],
        )
        share = min(max((u * dx + v * dy) / (dx * dx + dy * dy), 0.0), 1.0)
        if math.hypot(u - share * dx, v - share * dy) < 1.5 * WALL_REACH:
            return WALL
    return OBSTACLE
