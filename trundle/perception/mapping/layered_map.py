"""All that the robot has on its grid. When a loop closes, a new chart takes its place."""

import numpy as np

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Point, Pose
from trundle.core.grid import filled, stamp_disc
from trundle.core.jobs import Jobs
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile
from trundle.perception.localisation.field import Field
from trundle.perception.mapping.clearance import ClearanceField
from trundle.perception.mapping.given_map import draw_given_map
from trundle.perception.mapping.layers import Layers
from trundle.perception.mapping.occupancy import KNOWN_FREE, OccupancyMap
from trundle.perception.mapping.slam.correction import Correction
from trundle.perception.mapping.structure import Structure
from trundle.perception.mapping.tracks import Tracks
from trundle.perception.mapping.walls import find_walls
from trundle.perception.scans import Beams


class LayeredMap:
    def __init__(self, profile: Profile, jobs: Jobs | None) -> None:
        body, self.layers = profile.body, Layers(profile.map_cell)
        self.occupancy = OccupancyMap(self.layers)
        self.clearance = ClearanceField(self.occupancy, body.radius, body.comfortable_gap)
        self.structure = Structure(self.occupancy, jobs)
        self.tracks = Tracks(self.layers, body)

    @property
    def field(self) -> Field:
        return Field(
            self.layers.grid, self.clearance.distances.cells, self.occupancy.log_odds.cells
        )

    def add(self, time: float, beams: Beams, pose: Pose, hazards: Array) -> None:
        self.occupancy.add(beams, pose)
        self.clearance.refresh(pose.point, hazards)
        self.structure.update(time, beams, pose)

    def wipe(self, centre: Point, radius: float, hazards: Array) -> None:
        """Forget at once what has been taken away from within a disc."""
        inside = np.zeros(self.occupancy.log_odds.cells.shape, bool)
        stamp_disc(inside, self.layers.grid, *centre, radius)
        self.occupancy.log_odds.cells[inside], self.occupancy.hits.cells[inside] = KNOWN_FREE, 0.0
        self.clearance.refresh_near(self.layers.grid.centres(np.argwhere(inside)), hazards)

    def draw_given(self, ros_map: RosMap) -> None:
        draw_given_map(ros_map, self.occupancy)
        self.structure.walls = find_walls(self.occupancy.occupied, self.layers.grid)
        self.clearance.refresh_all(np.empty((0, 2)))

    def draw_felt(self, path: Array, floor: Array, hazards: Array) -> None:
        """With no scans: all within the ring `floor` is free."""
        self.layers.cover(np.vstack([path[:, 1:3], floor, hazards]))
        odds = self.occupancy.log_odds.cells
        odds[filled([floor], self.layers.grid, odds.shape)] = KNOWN_FREE
        self.clearance.refresh_all(hazards)
        self.tracks.retrace(path)

    def draw_corrected(self, correction: Correction, path: Array, hazards: Array) -> None:
        """From the scans that were kept, and from a path and hazards that are already corrected."""
        sights = [
            (
                Beams(*(part.astype(float) for part in beams)),
                Pose(*correction.corrected[n].tolist()),
            )
            for n, beams in sorted(correction.beams.items())
        ]
        self.layers.cover(np.vstack([path[:, 1:3], hazards]))
        for beams, pose in sights:
            self.occupancy.add(beams, pose)
        self.structure.walls = find_walls(self.occupancy.occupied, self.layers.grid)
        for beams, pose in sights:
            self.structure.judge(beams, pose)
        self.clearance.refresh_all(hazards)
        self.tracks.retrace(path)
