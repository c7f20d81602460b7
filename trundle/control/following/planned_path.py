"""The path that is being driven, and checks for what has come into its way since planning."""

import math
from dataclasses import dataclass, field

import numpy as np

from trundle.control.following.follower import follower_for
from trundle.control.planning.paths import SPACING
from trundle.core.geometry import Point
from trundle.core.kernels import Array, tick_kernel
from trundle.perception.mapping.clearance import ClearanceField
from trundle.perception.mapping.costmap import Costmap

_NEW = 0.08  # metres: a hit this far from every obstacle known at planning is new
_LEAST_HITS = 3  # lidar hits that make an obstacle
_PAST = 3.0  # body radii: so far behind an obstacle the route is taken up again
_FURTHEST = 20.0  # body radii of path that are searched for a place to rejoin it
_HEAD_START = 0.1  # metres of warning before the follower would give up on the path


class PlannedPath:
    """A path that is being driven. Whoever drives it plans again once it `is_abandoned`."""

    def __init__(self, route: Array, costmap: Costmap, brush: bool) -> None:
        self.follower, self.brush = follower_for(route, costmap.profile, brush), brush
        self.is_abandoned = False
        self._radius, self._grid = costmap.body.radius, costmap.grid
        self._was_empty = costmap.clearance > max(_NEW, 2 * costmap.grid.resolution)
        self._guessed = np.flatnonzero(~costmap.grid.look_up(costmap.seen, route))
        self._rejoin_at = 0

    @property
    def points(self) -> Array:
        """The rest of the path: rows of x and y in the map frame, in metres, about 2 cm apart."""
        return self.follower.route[self.follower.passed :]

    @property
    def remaining(self) -> float:
        """The length of the path still to drive, in metres."""
        return self.follower.remaining

    @property
    def summary(self) -> str:
        """Its length, for the page."""
        return f"{self.remaining:.1f} m of route"

    def guessed_wrong(self, clearance: ClearanceField) -> bool:
        """Whether something has come into view where the route crosses what was unmapped."""
        guessed = self.follower.route[self._guessed[self._guessed >= self.follower.passed]]
        room = clearance.grid.look_up(clearance.distances.cells, guessed)
        return bool(room.min(initial=math.inf) < self._radius / 2)

    def obstructing(self, hits: Array, within: float) -> Array | None:
        """The hits on new obstacles in the next `within` metres of path, or None if too few."""
        coming = self._coming(max(within, self.follower.watched + _HEAD_START))
        in_way = hits.compress(_near(hits, coming, self._radius), axis=0)
        new = self._new(in_way) if len(in_way) >= _LEAST_HITS else in_way
        return new if len(new) >= _LEAST_HITS else None

    def point_past(self, hits: Array) -> Point | None:
        """Where the route runs free again behind the first new thing, if it does.

        It moves on as more of the thing comes into view, and never back.
        """
        coming = self._coming(_FURTHEST * self._radius)
        barred = np.flatnonzero(_near(coming, self._new(hits), self._radius))
        past = round(_PAST * self._radius / SPACING)
        apart = np.flatnonzero(np.diff(barred, append=math.inf) > past)
        last_barred = int(barred[apart[0]]) if len(barred) else 0
        if last_barred == len(coming) - 1:
            return None
        free_at = self.follower.passed + min(last_barred + past, len(coming) - 1)
        self._rejoin_at = max(self._rejoin_at, free_at)
        x, y = self.follower.route[self._rejoin_at].tolist()
        return x, y

    def _new(self, hits: Array) -> Array:
        new: Array = hits[self._grid.look_up(self._was_empty, hits)]
        return new

    def _coming(self, distance: float) -> Array:
        passed = self.follower.passed
        return self.follower.route[passed : passed + round(distance / SPACING) + 1]


@tick_kernel
def _near(points: Array, others: Array, reach: float) -> Array:
    """For each point, whether one of the others is within reach."""
    near = np.zeros(len(points), np.bool_)
    for index in range(len(points)):
        x, y = points[index, 0], points[index, 1]
        for other in range(len(others)):
            near[index] |= (others[other, 0] - x) ** 2 + (others[other, 1] - y) ** 2 < reach**2
    return near


@dataclass
class PathWatch:
    """The look-ahead distances that conditions ask about, and which of them are obstructed.

    Conditions add to `distances`, in metres along the path. `barred_within` holds those within
    which this tick's scan shows something new in the way.
    """

    distances: set[float] = field(default_factory=set)
    barred_within: frozenset[float] = frozenset()
