"""Localisation and mapping by sonar: each ping first corrects the pose, and then the map."""

import math

import numpy as np

from trundle.apps.sonar.bounds import Bounds, find_bounds
from trundle.apps.sonar.cones import ConeModel
from trundle.apps.sonar.faces import Faces
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Sonars
from trundle.perception.estimation import ukf
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.mapping.costmap import RETURNING_GAP
from trundle.perception.mapping.layered_map import LayeredMap

EDGE_UNCERTAINTY = 0.006  # metres by which the map's edges may be misplaced

_PINCHED = RETURNING_GAP + EDGE_UNCERTAINTY  # metres of gap below which the map has shut the trail
_PLAY = 0.012  # metres of play in the position of a robot on the contacts
_DOCK_REACH = 0.14  # metres from the middle of the dock's front that an echo of it may come from
_SAME_DOCK = 0.15  # metres; any further off, and it is the dock that has moved


class SonarMapper:
    """The mapper of a robot with no lidar: walls as landmarks, and cones on the occupancy map."""

    def __init__(
        self, profile: Profile, sonars: Sonars, pose_filter: PoseFilter, layered_map: LayeredMap
    ) -> None:
        self._sonars, self._mounts, self._radius = sonars, sonars.mounts, profile.body.radius
        self._filter = pose_filter
        self.faces = Faces(sonars, pose_filter)
        self.edge_uncertainty, self._passing_gap = EDGE_UNCERTAINTY, profile.gaps.passing
        self.kept_within: Bounds | None = None
        self._map, self._cones = layered_map, ConeModel(sonars, layered_map.occupancy)
        layered_map.clearance.shun_the_unknown()

    def confine_to(self, ring: Array | None) -> None:
        """Map nothing outside a ring; or with None, map anywhere.

        Without one, silence would mark what lies behind slanted walls as free.
        """
        self._cones.confine_to(ring)

    def room_size(self) -> tuple[float, float] | None:
        """The room's length and width in metres, if its four walls have been heard."""
        return find_bounds(self.faces).size

    def note_docked(self, berth: Pose) -> None:
        """Correct the position toward the berth, the only place in which the charger connects."""
        pose = self._filter.pose
        if pose.distance_to(berth.point) < _SAME_DOCK:
            for part in (ukf.X, ukf.Y):
                innovation = berth[part] - self._filter.pose[part]
                self._filter.correct(
                    np.eye(len(self._filter.estimate.state))[part], innovation, _PLAY
                )

    def reopen_trail(self, hazards: Array) -> None:
        """Clear the gaps that the robot has driven through and that smeared echoes have shut."""
        layered_map = self._map
        for x, y in layered_map.tracks.path[:, 1:3].tolist():
            is_pinched = layered_map.clearance.at((x, y)) < self._radius + _PINCHED
            if is_pinched and not (np.hypot(*(hazards - (x, y)).T) < 2 * self._radius).any():
                layered_map.wipe((x, y), self._radius + self._passing_gap, hazards)

    def update(self, readings: Readings, hazards: Array, berth: Pose | None) -> None:
        """Correct the pose by each of this tick's pings, and then draw it on the map."""
        for number, distance in (readings.sonars or {}).items():
            pose = self._filter.pose.advance(self._filter.velocity, -readings.ages.get("sonars", 0))
            sonar = pose.compose(self._mounts[number])
            if not (berth and self._may_be_dock(berth, sonar, distance)):
                self.faces.hear(readings.time, sonar, distance)
            self._cones.add(sonar, distance)
            self._cones.clear_under(pose, self._radius)
            self._map.clearance.refresh(pose.point, hazards)

    def _may_be_dock(self, berth: Pose, sonar: Pose, distance: float) -> bool:
        """Whether an echo may be the dock's.

        The dock stands out so little from its wall that the two would be confused.
        """
        front = berth.to_world(self._radius, 0.0)
        apart, bearing = sonar.distance_to(front), sonar.bearing_to(front)
        spread = math.asin(_DOCK_REACH / apart) if apart > _DOCK_REACH else math.pi
        is_in_cone = abs(bearing) < self._sonars.cone / 2 + spread
        return is_in_cone and abs(distance - apart) < _DOCK_REACH
