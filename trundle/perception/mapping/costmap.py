"""The costmap: a snapshot of the map for planning, and the floor that can be reached in it."""

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from trundle.core.geometry import Point, Pose
from trundle.core.grid import (
    Cell,
    Grid,
    grown,
    nearest_cell,
    region_at,
    regions,
    regions_at,
    stamp_disc,
)
from trundle.core.kernels import Array
from trundle.hardware.profile import Body, Profile
from trundle.hardware.settings import Gaps
from trundle.perception.home.cleaning_job import Scope
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE
from trundle.perception.rooms.room_map import Room, RoomMap

RETURNING_GAP = 0.012  # metres beside the body where it has been: a way in must stay a way out
DOCK_SURROUNDINGS = 0.5  # metres round the dock that are not counted as floor to clean
_ROUGHNESS = 0.05  # metres by which remembered floor, kept on coarse cells, may reach too far


@dataclass(frozen=True)
class Costmap:
    """Where the robot may go, as of one moment. Each array has a value for each cell of `grid`.

    `clearance` is the distance in metres from a cell to the nearest thing, drop or fence, and
    `passable` says whether the body's centre may be there. `pose` is the robot's.
    """

    grid: Grid
    profile: Profile
    pose: Pose
    dock: Point | None
    log_odds: Array
    clearance: Array
    cleaned: Array
    trail: Array
    blocked: Array
    once_open: Array
    drops: Array
    scope: Scope = field(default_factory=Scope)  # the floor that counts as to be cleaned
    rooms: RoomMap | None = None
    remembered: Array | None = None  # where the body's centre could go before this job
    fences: Array = field(default_factory=lambda: np.empty((0, 2)))  # points along them
    edge_uncertainty: float = 0.0  # metres of extra room along edges that are not seen sharply
    hopeful: bool = False  # take unseen floor to be passable
    through_blockages: bool = False  # and floor that once was

    @property
    def body(self) -> Body:
        """The robot's size."""
        return self.profile.body

    @cached_property
    def gaps(self) -> Gaps:
        """The gaps that the robot keeps from obstacles, in metres."""
        return self.profile.gaps

    def is_passable(self, point: Point) -> bool:
        """Whether the body's centre may be at a point of the map."""
        return self.grid.holds(self.passable, point) and bool(self.passable[self.grid.cell(point)])

    def clearance_at(self, point: Point) -> float:
        """The `clearance` of the cell at a point, or 0 outside the map."""
        is_inside = self.grid.holds(self.clearance, point)
        return float(self.clearance[self.grid.cell(point)]) if is_inside else 0.0

    @cached_property
    def occupied(self) -> Array:
        """The mask of the cells that hold an obstacle."""
        return self.log_odds > OCCUPIED_ABOVE

    @cached_property
    def seen(self) -> Array:
        """Cells that are known either way, with the slits between beams filled in."""
        known = (self.log_odds < FREE_BELOW) | self.occupied
        square = np.ones((3, 3), np.uint8)
        return cv2.morphologyEx(known.view(np.uint8), cv2.MORPH_CLOSE, square).view(bool)

    def with_gap(self, gap: float) -> Array:
        """The mask of the cells where the body would clear every obstacle by `gap` metres."""
        return self.clearance >= self.body.radius + gap

    @cached_property
    def passable(self) -> Array:
        """Where the body's centre may go."""
        fresh = self.with_gap(self.gaps.passing) & (self.hopeful or self.seen) & ~self.blocked
        passable: Array = fresh | (self.trail & self.with_gap(RETURNING_GAP))
        if self.through_blockages:
            passable |= (self.was_open | self.trail) & ~self.blocked & ~self.beyond_drops
        return passable

    @cached_property
    def start(self) -> Cell | None:
        """The passable cell from which the robot sets out."""
        within = round(self.body.radius / self.grid.resolution)
        return nearest_cell(self.passable, self.grid.cell(self.pose.point), within)

    @cached_property
    def reachable(self) -> Array:
        """The mask of the passable cells that are connected to the robot's."""
        if self.start is None:
            return np.zeros_like(self.passable)
        return region_at(self.passable, self.start)

    @cached_property
    def was_open(self) -> Array:
        """Where the body's centre could go earlier in this job, or as the home is remembered.

        Remembered floor that people have fenced off is left out.
        """
        if self.remembered is None or not self.scope.owes_remembered:
            return self.once_open
        unfenced = (self.remembered | self.trail) & ~self.near(self.fences, self._barrier_reach)
        joined = regions_at(unfenced, self.near(np.array([self.pose.point]), self.body.radius))
        was_open: Array = self.once_open | (self.remembered & joined)
        return was_open

    @cached_property
    def beyond_drops(self) -> Array:
        """What was once open, and has turned out to lie at or past an edge."""
        near_drop = self.near(self.drops, self._barrier_reach)
        beyond: Array = self.was_open & ~regions_at(self.was_open & ~near_drop, self.trail)
        return beyond

    @property
    def _barrier_reach(self) -> float:
        """The metres round its points that a drop or a fence shuts."""
        more = 0.0 if self.remembered is None else _ROUGHNESS
        return self.body.radius + self.gaps.cleaning + more

    def near(self, points: Array, distance: float) -> Array:
        """The mask of the cells within `distance` metres of any of the points."""
        mask = np.zeros_like(self.once_open)
        for x, y in points:
            stamp_disc(mask, self.grid, x, y, distance)
        return mask

    @cached_property
    def roomy(self) -> Array:
        """Where the robot can get to without ever passing closer than the cleaning gap."""
        labels, sizes = regions(self.reachable & self.with_gap(self.gaps.cleaning))
        roomy: Array = (labels == sizes.argmax()) & (labels > 0)
        return roomy

    @cached_property
    def cleanable(self) -> Array:
        """The floor that the head can be brought over."""
        return self.under_head(self.reachable)

    @cached_property
    def owed(self) -> Array:
        """The mask of the floor to clean: `cleanable`, plus floor since cut off, as by a door."""
        cut_off = self.was_open & ~self.reachable
        if cut_off.any():
            cut_off &= ~self.beyond_drops
        return self.under_head(self.reachable | cut_off) if cut_off.any() else self.cleanable

    @property
    def coverage(self) -> float:
        """The share of the `owed` floor that has been cleaned, from 0 to 1."""
        owed = self.area(self.owed)
        return self.area(self.owed & self.cleaned) / owed if owed else 0.0

    def under_head(self, centres: Array) -> Array:
        """The job's floor that the head passes over while the body's centre is in that mask."""
        # Cell centres stop a little short of the true limit.
        reach = self.body.head_width / 2 / self.grid.resolution + 0.25
        floor = grown(centres & self.with_gap(self.gaps.cleaning), reach)
        if self.dock:
            near_dock = np.zeros_like(floor)
            stamp_disc(near_dock, self.grid, *self.dock, DOCK_SURROUNDINGS)
            floor &= ~near_dock
        return self.within_scope(floor)

    def within_scope(self, mask: Array) -> Array:
        """The part of a mask that lies within the cleaning job's scope."""
        return mask if self._scope_mask is None else mask & self._scope_mask

    @cached_property
    def _scope_mask(self) -> Array | None:
        return self.scope.mask(self.grid, self.cleaned.shape)

    def floor_of(self, rooms: RoomMap, room: Room) -> Array:
        """The mask of a room's cells, even if it has been renamed or merged since it was chosen."""
        label = (rooms.named(room.name) or rooms.room_at(room.centre)).label
        mask: Array = rooms.labels_over(self.grid, self.cleaned.shape) == label
        return mask

    def area(self, mask: Array) -> float:
        """The area of a mask's cells, in m²."""
        return int(np.count_nonzero(mask)) * self.grid.resolution**2
