"""All that the robot believes, and the order in which a tick's readings change it."""

import math

import numpy as np

from trundle.geometry import Pose
from trundle.hardware.backend import Command, Readings, Scan
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Lidar, Sonars
from trundle.kernels import Array
from trundle.perception.battery import BatteryState
from trundle.perception.clearance import ClearanceField
from trundle.perception.dock import DockBelief
from trundle.perception.echoes import Echoes
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.hazards import Hazards
from trundle.perception.health import SensorHealth
from trundle.perception.layers import Layers
from trundle.perception.matching import match_scan
from trundle.perception.occupancy import OccupancyMap
from trundle.perception.outside import OutsideFixes
from trundle.perception.pose import PoseFilter
from trundle.perception.rooms import RoomMap
from trundle.perception.scans import Beams, deskew, nearby_surfaces
from trundle.perception.tracks import Tracks
from trundle.perception.wheels import Wheels

_SURROUNDINGS = 0.6  # beyond the body: how far out surfaces are kept for the guard
_RESTING_SCAN_PERIOD = 3.0  # on the charger there is little new to see
_SETTLING_SECONDS = 0.6  # after being put down: time for a whole scan from the floor
_POOR_FIT, _POOR_SCANS = 0.25, 5  # so many such scans in a row mean that the robot is lost
_ENOUGH_HITS = 60


class Beliefs:
    """The map's frame is the robot's pose at the start. A lost robot does not write to its map."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.time = 0.0
        self.health = SensorHealth(profile)
        self.wheels = Wheels(profile.drive)
        self.filter = PoseFilter(profile)
        self.battery = BatteryState(profile)
        self.dock = DockBelief(profile)
        self.hazards = Hazards(profile)
        self.echoes = Echoes(profile.sensor(Sonars))
        self.layers = Layers()
        self.occupancy = OccupancyMap(self.layers)
        self.clearance = ClearanceField(self.occupancy, profile.body.radius)
        self.tracks = Tracks(self.layers, profile.body)
        self.rooms: RoomMap | None = None  # until they are asked for
        self.readings = Readings(0.0)  # the tick's, once screened
        self.unpowered: set[str] = set()  # what the rails that are off would feed
        self.dirt = 0.0
        self.is_lost = False
        self.last_view: tuple[Beams, Pose] | None = None  # the last scan, and from where
        self.in_view: Array = np.empty((0, 2))  # its hits, in the map
        self._outside = OutsideFixes(profile, self.filter)
        self._lidar = profile.sensor(Lidar)
        self._surfaces: Array = np.empty((0, 2))
        self._newest = self._surfaces
        self._scanned_at = self._lifted_at = -math.inf
        self._poor_scans = 0
        self._has_walls = False

    @property
    def waiting_for(self) -> str | None:
        """What must come before the robot may move, if anything."""
        if self.time - self._lifted_at < _SETTLING_SECONDS:
            return "someone to put the robot down"
        if self.health.silent:
            return f"a sound reading from the {self.health.silent}"
        return None if self.filter.is_calibrated else "the gyro to settle"

    @property
    def obstacles(self) -> Array:
        """Points not to be touched: what was last seen close by or heard, and all hazards."""
        others = [self.echoes.points] if self.is_lost else [self.echoes.points, self.hazards.points]
        return np.vstack([self._surfaces, *others]) if any(map(len, others)) else self._surfaces

    def update(self, readings: Readings, command: Command) -> None:
        """Take in a tick's readings. `command` is the one that held during that tick."""
        self.time = readings.time
        if self.profile.power and command.switches:
            self.unpowered = self.profile.power.unpowered(command.switches.rails_off)
        self.readings = readings = self.health.screen(readings, self.unpowered)
        self.battery.update(readings, command, self.filter.velocity)
        self.wheels.update(readings, command.velocity)
        if readings.lifted:
            self._lifted_at, self.is_lost = self.time, self._lidar is not None
            self.filter.update(readings, wheels=None)
            return
        self.hazards.feel(readings)
        self.filter.update(readings, self.wheels, held_back=self.hazards.bump.bearing is not None)
        self._outside.update(readings)
        self.echoes.update(readings, self.filter.pose, self.filter.velocity)
        if readings.scan is not None and self._lidar:
            self._take_scan(readings.scan, self._lidar)
        if readings.dirt is not None:
            self.dirt = readings.dirt
        if self.is_lost:
            return
        pose = self.filter.pose
        if len(felt := self.hazards.remember(pose, self.dock.is_near, self.tracks.is_trodden)):
            self.clearance.refresh_near(felt, self.hazards.points)
        self.dock.update(readings, pose, self.battery.on_charger)
        self.tracks.update(pose, command.brush, over_edge=self.hazards.cliff.alarm)

    def relocate(self, believed: Pose, found: Pose) -> None:
        """The robot was at `found` when it took itself to be at `believed`."""
        shift = found.compose(believed.inverse())
        self.filter.move_to(shift.compose(self.filter.pose))
        self._surfaces = self._newest = shift.transform(self._newest)
        self.in_view = shift.transform(self.in_view)
        self.is_lost, self._poor_scans = False, 0

    def forget_blockages(self) -> None:
        """Let go of bumps and sticking places, which only going there again can disprove."""
        self.tracks.blocked.cells[:] = False
        self.clearance.refresh_near(self.hazards.forget_bumps(), self.hazards.points)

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
            once_open=self.tracks.once_open.cells.copy(),
            drops=self.hazards.drops,
        )

    def _take_scan(self, scan: Scan, lidar: Lidar) -> None:
        resting = self.battery.on_charger and self.wheels.at_rest and self.filter.is_calibrated
        if resting and not self.is_lost and self.time - self._scanned_at < _RESTING_SCAN_PERIOD:
            return
        self._scanned_at = self.time
        beams = deskew(scan, lidar, self.filter.recent_odometry())
        if not self.is_lost and self._place(beams):
            self.occupancy.add(beams, self.filter.pose)
            self.clearance.refresh(self.filter.pose.point, self.hazards.points)
        pose, reach = self.filter.pose, self.profile.body.radius + _SURROUNDINGS
        self.last_view, self.in_view = (beams, pose), pose.transform(beams.hits)
        # Two scans' worth, or the guard would edge forward whenever one happened to read long.
        previous, self._newest = self._newest, pose.transform(nearby_surfaces(beams, reach))
        self._surfaces = np.vstack([previous, self._newest])

    def _place(self, beams: Beams) -> bool:
        """Fix the pose by a scan. False if the scan is at odds with the map."""
        match = match_scan(self.occupancy.hits.cells, self.layers.grid, beams, self.filter.pose)
        fits = match is not None and match.share >= _POOR_FIT
        if match and fits:
            self.filter.fix(match.pose, match.information)
        telling = np.count_nonzero(beams.noise < math.inf) > _ENOUGH_HITS
        at_odds = not fits and telling and self._has_walls
        self._has_walls |= bool(telling)
        self._poor_scans = self._poor_scans + 1 if at_odds else 0
        self.is_lost = self._poor_scans >= _POOR_SCANS
        return not at_odds
