"""The robot's map: occupancy, clearance, walls and tracks, as layers of one growing grid."""

import numpy as np

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Point, Pose
from trundle.core.grid import Grid, filled, stamp_disc
from trundle.core.jobs import Jobs
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.home.memory import Memory
from trundle.perception.localisation.field import Field
from trundle.perception.localisation.matching import Match, match_scan
from trundle.perception.mapping.clearance import ClearanceField
from trundle.perception.mapping.given_map import draw_given_map
from trundle.perception.mapping.layers import Layers
from trundle.perception.mapping.occupancy import (
    FREE_BELOW,
    KNOWN_FREE,
    OCCUPIED_ABOVE,
    OccupancyMap,
)
from trundle.perception.mapping.slam.correction import Correction
from trundle.perception.mapping.structure import Structure
from trundle.perception.mapping.tracks import Tracks
from trundle.perception.mapping.walls import find_walls
from trundle.perception.scans import Beams


class LayeredMap:
    """The robot's map, as layers on one grid. Points are in the map frame, in metres.

    `given` is the saved map that the run began with, and `memory` the remembered home, if any.
    """

    def __init__(self, profile: Profile, jobs: Jobs | None) -> None:
        body, self.layers = profile.body, Layers(profile.map_cell)
        self.occupancy = OccupancyMap(self.layers)
        self.clearance = ClearanceField(self.occupancy, body.radius, body.comfortable_gap)
        self.structure = Structure(self.occupancy, jobs)
        self.tracks = Tracks(self.layers, body)
        self.given: RosMap | None = None
        self.memory: Memory | None = None
        self._profile, self._jobs = profile, jobs

    @property
    def summary(self) -> str:
        """The grid's size, for the page."""
        return "{1} by {0} cells".format(*self.occupancy.log_odds.cells.shape)

    @property
    def grid(self) -> Grid:
        """Where the cells lie. Its corner moves as the map grows."""
        return self.layers.grid

    @property
    def cells(self) -> Array:
        """A copy of the occupancy in ROS's values: 0 is free, 100 occupied and -1 unknown.

        It is indexed by row and column.
        """
        log_odds = self.occupancy.log_odds.cells
        return np.select([log_odds > OCCUPIED_ABOVE, log_odds < FREE_BELOW], [100, 0], -1)

    def is_free(self, point: Point) -> bool:
        """Whether the point has been seen to be open floor."""
        return self._log_odds_at(point) < FREE_BELOW

    def is_occupied(self, point: Point) -> bool:
        """Whether something solid has been seen at the point."""
        return self._log_odds_at(point) > OCCUPIED_ABOVE

    def match(self, beams: Beams, guess: Pose) -> Match | None:
        """The pose near `guess` at which a scan best fits the map, if it fits at all."""
        return match_scan(self.occupancy.hits.cells, self.layers.grid, beams, guess)

    def blank(self) -> "LayeredMap":
        """An empty map for the same robot."""
        return LayeredMap(self._profile, self._jobs)

    def replace_with(self, other: "LayeredMap") -> None:
        """Take another map's layers in place of these, as when a loop has closed."""
        self.layers, self.occupancy, self.tracks = other.layers, other.occupancy, other.tracks
        self.clearance, self.structure = other.clearance, other.structure

    @property
    def field(self) -> Field:
        """The likelihood field for localisation. It shares the map's arrays."""
        return Field(
            self.layers.grid, self.clearance.distances.cells, self.occupancy.log_odds.cells
        )

    def add(self, time: float, beams: Beams, pose: Pose, hazards: Array) -> None:
        """Add a scan taken from `pose`, and update the clearance and the walls."""
        self.occupancy.add(beams, pose)
        self.clearance.refresh(pose.point, hazards)
        self.structure.update(time, beams, pose)

    def wipe(self, centre: Point, radius: float, hazards: Array) -> None:
        """Forget at once what has been taken away from within a disc."""
        inside = np.zeros(self.occupancy.log_odds.cells.shape, bool)
        stamp_disc(inside, self.layers.grid, *centre, radius)
        self.occupancy.log_odds.cells[inside], self.occupancy.hits.cells[inside] = KNOWN_FREE, 0.0
        self.clearance.refresh_near(self.layers.grid.centres(np.argwhere(inside)), hazards)

    def write_off(self, grid: Grid, floor: Array, hidden: Array) -> None:
        """Owe the `floor` no longer, and take the `hidden` cells for unseen. Both are masks."""
        self.layers.paint(self.tracks.once_open, floor, grid, False)
        self.layers.paint(self.tracks.remembered, floor, grid, False)
        self.layers.paint(self.occupancy.log_odds, hidden, grid, 0.0)

    def draw_given(self, ros_map: RosMap) -> None:
        """Fill a blank map from a saved ROS map."""
        self.given = ros_map
        draw_given_map(ros_map, self.occupancy)
        self.structure.walls = find_walls(self.occupancy.occupied, self.layers.grid)
        self.clearance.refresh_all(np.empty((0, 2)))

    def draw_felt(self, path: Array, floor: Array, hazards: Array) -> None:
        """Fill a blank map without scans: free inside the ring `floor`, tracks along `path`."""
        self.layers.cover(np.vstack([path[:, 1:3], floor, hazards]))
        odds = self.occupancy.log_odds.cells
        odds[filled([floor], self.layers.grid, odds.shape)] = KNOWN_FREE
        self.clearance.refresh_all(hazards)
        self.tracks.retrace(path)

    def draw_corrected(self, correction: Correction, path: Array, hazards: Array) -> None:
        """Fill a blank map from a correction's scans.

        `path` and `hazards` are already corrected.
        """
        placed_scans = [
            (
                Beams(*(part.astype(float) for part in beams)),
                Pose(*correction.corrected[n].tolist()),
            )
            for n, beams in sorted(correction.beams.items())
        ]
        self.layers.cover(np.vstack([path[:, 1:3], hazards]))
        for beams, pose in placed_scans:
            self.occupancy.add(beams, pose)
        self.structure.walls = find_walls(self.occupancy.occupied, self.layers.grid)
        for beams, pose in placed_scans:
            self.structure.score_scan(beams, pose)
        self.clearance.refresh_all(hazards)
        self.tracks.retrace(path)

    def _log_odds_at(self, point: Point) -> float:
        cells = self.occupancy.log_odds.cells
        return float(cells[self.grid.cell(point)]) if self.grid.holds(cells, point) else 0.0
