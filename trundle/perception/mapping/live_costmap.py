"""The costmap as it is now, and what a robot with no lidar must provide for it."""

from typing import TYPE_CHECKING, Protocol

import numpy as np

from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.perception.home.cleaning_job import Scope
from trundle.perception.mapping.costmap import Costmap

if TYPE_CHECKING:
    from trundle.perception.keys import PerceptionKeys


class SparseMapper(Protocol):
    """What builds the map for a robot that has only a few range sensors, and no lidar."""

    edge_uncertainty: float  # metres by which the map's edges may be misplaced

    def confine_to(self, ring: Array | None) -> None:
        """Map nothing outside a ring of points; or with None, everything again."""

    def reopen_trail(self, hazards: Array) -> None:
        """Clear the gaps that the robot has driven through and that the map has since shut."""

    def room_size(self) -> tuple[float, float] | None:
        """The length and width in metres of the room that it is in, if four walls are known."""


class LiveCostmap:
    """A live view of where there is room for the robot. Points are in the map frame, in metres."""

    summary = "the map's clearance, with hazards and fences"

    def __init__(self, blackboard: "PerceptionKeys") -> None:
        self._board = blackboard

    def clearance_at(self, point: Point) -> float:
        """The distance from a point to the nearest wall, thing, drop or fence that is known.
        It is capped a little above the body's radius plus its comfortable gap."""
        field = self._board.map.clearance
        is_mapped = field.grid.holds(field.distances.cells, point)
        return field.at(point) if is_mapped else field.limit

    def obstacle_points(self) -> Array:
        """Points not to be touched: what was last seen close by or heard, and the hazards."""
        board = self._board
        points = [board.scan_buffer.surfaces]
        if echoes := board.echoes:
            points.append(echoes.points)
        if not board.localiser.is_lost:
            points.append(board.hazards.points)
        return np.concatenate(points)

    def snapshot(self) -> Costmap:
        """A copy that does not change, for a planner or other slow work."""
        board, layered = self._board, self._board.map
        tracks, berth = layered.tracks, board.dock.berth if "dock" in board else None
        return Costmap(
            grid=layered.layers.grid,
            profile=board.profile,
            pose=board.pose_filter.pose,
            dock=berth.point if berth else None,
            log_odds=layered.occupancy.log_odds.cells.copy(),
            clearance=layered.clearance.distances.cells.copy(),
            cleaned=tracks.cleaned.cells.copy(),
            trail=tracks.trail.cells.copy(),
            blocked=tracks.blocked.cells.copy(),
            once_open=tracks.once_open.cells.copy(),
            remembered=tracks.remembered.cells.copy() if tracks.remembered.cells.any() else None,
            drops=board.hazards.believed_drops,
            fences=board.hazards.fences,
            edge_uncertainty=board.sparse_mapper.edge_uncertainty if board.sparse_mapper else 0.0,
            scope=board.cleaning_job.scope if "cleaning_job" in board else Scope(),
            rooms=board.layout.room_map if "layout" in board else None,
        )
