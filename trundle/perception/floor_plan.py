"""A still copy of the map for slow work to plan on, and the floor that can be reached in it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from trundle.geometry import Point, Pose
from trundle.grid import Cell, Grid, distance_from, nearest_cell, regions, stamp_disc
from trundle.hardware.profile import Body
from trundle.kernels import Array
from trundle.perception.occupancy import FREE_BELOW, OCCUPIED_ABOVE

# Gaps between the body and anything else.
PASSING_GAP = 0.03  # the least for going somewhere new
RETURNING_GAP = 0.012  # the least for going where it has been: a way in must stay a way out
CLEANING_GAP = 0.05  # floor counts as cleanable if it can be cleaned with this to spare

DOCK_SURROUNDINGS = 0.5  # not counted as floor to clean


@dataclass(frozen=True)
class FloorPlan:
    grid: Grid
    body: Body
    pose: Pose
    dock: Point | None
    log_odds: Array
    clearance: Array
    cleaned: Array
    trail: Array
    blocked: Array
    hopeful: bool = False  # take unseen floor to be passable

    @cached_property
    def occupied(self) -> Array:
        return self.log_odds > OCCUPIED_ABOVE

    @cached_property
    def seen(self) -> Array:
        """Cells that are known either way, with the slits between beams filled in."""
        known = (self.log_odds < FREE_BELOW) | self.occupied
        square = np.ones((3, 3), np.uint8)
        return cv2.morphologyEx(known.view(np.uint8), cv2.MORPH_CLOSE, square).view(bool)

    def with_gap(self, gap: float) -> Array:
        """Where the body would be at least that far from all that is known."""
        return self.clearance >= self.body.radius + gap

    @cached_property
    def passable(self) -> Array:
        """Where the body's centre may go."""
        fresh = self.with_gap(PASSING_GAP) & (self.hopeful or self.seen) & ~self.blocked
        passable: Array = fresh | (self.trail & self.with_gap(RETURNING_GAP))
        return passable

    @cached_property
    def start(self) -> Cell | None:
        """The passable cell from which the robot sets out."""
        within = round(self.body.radius / self.grid.resolution)
        return nearest_cell(self.passable, self.grid.cell(self.pose.point), within)

    @cached_property
    def reachable(self) -> Array:
        if self.start is None:
            return np.zeros_like(self.passable)
        labels = regions(self.passable)[0]
        reachable: Array = labels == labels[self.start]
        return reachable

    @cached_property
    def cleanable(self) -> Array:
        """The floor that the head can be brought over."""
        # Cell centres stop half a cell short of the true limit, on average.
        half_cell = self.grid.resolution / 2
        from_reach = distance_from(self.reachable & self.with_gap(CLEANING_GAP))
        cleanable = from_reach <= (self.body.head_width / 2 + half_cell / 2) / self.grid.resolution
        if self.dock:
            near_dock = np.zeros_like(cleanable)
            stamp_disc(near_dock, self.grid, *self.dock, DOCK_SURROUNDINGS)
            cleanable &= ~near_dock
        return cleanable

    @property
    def coverage(self) -> float:
        cleanable = self.area(self.cleanable)
        return self.area(self.cleanable & self.cleaned) / cleanable if cleanable else 0.0

    def area(self, mask: Array) -> float:
        return int(np.count_nonzero(mask)) * self.grid.resolution**2
