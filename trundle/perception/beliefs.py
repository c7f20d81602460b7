"""All that the robot believes, and the order in which a tick's readings change it."""

import math

import numpy as np

from trundle.hardware.backend import Readings, Scan
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar
from trundle.kernels import Array
from trundle.perception.battery import BatteryState
from trundle.perception.clearance import ClearanceField
from trundle.perception.dock import DockBelief
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.hazards import Hazards
from trundle.perception.health import SensorHealth
from trundle.perception.layers import Layers
from trundle.perception.matching import match_scan
from trundle.perception.occupancy import OccupancyMap
from trundle.perception.pose import PoseFilter
from trundle.perception.rooms import RoomMap
from trundle.perception.scans import deskew, nearby_surfaces
from trundle.perception.tracks import Tracks

_SURROUNDINGS = 0.6  # beyond the body: how far out surfaces are kept for the guard
_RESTING_SCAN_PERIOD = 3.0  # on the charger there is little new to see


class Beliefs:
    """The map's frame is the robot's pose at the start."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.time = 0.0
        self.health = SensorHealth(profile)
        self.filter = PoseFilter(profile)
        self.battery = BatteryState(profile.battery)
        self.dock = DockBelief(profile)
        self.hazards = Hazards(profile)
        self.layers = Layers()
        self.occupancy = OccupancyMap(self.layers)
        self.clearance = ClearanceField(self.occupancy, profile.body.radius)
        self.tracks = Tracks(self.layers, profile.body)
        self.rooms: RoomMap | None = None  # until they are asked for
        self.dirt = 0.0
        self._lidar = profile.sensor(Lidar)
        self._surfaces: Array = np.empty((0, 2))
        self._mapped_at = -math.inf

    @property
    def waiting_for(self) -> str | None:
        """What must come before the robot may move, if anything."""
        if self.health.silent or not self.battery.is_known:
            return f"a reading from the {self.health.silent or 'battery gauge'}"
        return None if self.filter.is_calibrated else "the gyro to settle"

    @property
    def obstacles(self) -> Array:
        """Points not to be touched: what the last scan saw close by, and all hazards."""
        if len(self.hazards.points):
            return np.vstack([self._surfaces, self.hazards.points])
        return self._surfaces

    def update(self, readings: Readings, brush: bool) -> None:
        """Take in a tick's readings. `brush` is whether it ran during that tick."""
        self.time = readings.time
        self.health.update(readings)
        self.battery.update(readings)
        self.filter.update(readings)
        hazards_before = len(self.hazards.points)
        self.hazards.update(readings, self.filter.pose, self.dock.is_near)
        if readings.scan is not None and self._lidar:
            self._take_scan(readings.scan, self._lidar)
        pose = self.filter.pose
        if len(self.hazards.points) != hazards_before:
            self.clearance.refresh_near(pose.point, self.hazards.points)
        self.dock.update(readings, pose, self.battery.on_charger)
        self.tracks.update(pose, brush, over_edge=self.hazards.cliff is not None)
        if readings.dirt is not None:
            self.dirt = readings.dirt

    def floor_plan(self) -> FloorPlan:
        return FloorPlan(
            grid=self.layers.grid,
            body=self.profile.body,
            pose=self.filter.pose,
            dock=self.dock.berth.point if self.dock.berth else None,
            log_odds=self.occupancy.log_odds.cells.copy(),
            clearance=self.clearance.distances.cells.copy(),
            cleaned=self.tracks.cleaned.cells.copy(),
            trail=self.tracks.trail.cells.copy(),
            blocked=self.tracks.blocked.cells.copy(),
        )

    def _take_scan(self, scan: Scan, lidar: Lidar) -> None:
        resting = self.battery.on_charger and self.filter.at_rest and self.filter.is_calibrated
        if resting and self.time - self._mapped_at < _RESTING_SCAN_PERIOD:
            return
        self._mapped_at = self.time
        beams = deskew(scan, lidar, self.filter.recent_odometry())
        if match := match_scan(self.occupancy, beams, self.filter.pose):
            self.filter.fix(match.pose, match.information)
        pose = self.filter.pose
        self.occupancy.add(beams, pose)
        self.clearance.refresh(pose.point, self.hazards.points)
        reach = self.profile.body.radius + _SURROUNDINGS
        self._surfaces = pose.transform(nearby_surfaces(beams, reach))
