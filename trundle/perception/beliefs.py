"""All that the robot believes, and the order in which a tick's readings change it."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose
from trundle.core.jobs import Jobs
from trundle.core.kernels import Array
from trundle.hardware.backend import Command, Readings, Scan
from trundle.hardware.profile import Profile
from trundle.hardware.sensors import Gps, Lidar, PoseFeed, Sonars
from trundle.perception.battery import BatteryState
from trundle.perception.dirt import Dirt
from trundle.perception.dock import DockBelief
from trundle.perception.echoes import Echoes
from trundle.perception.estimation.outside import OutsideFixes
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.estimation.wheels import Wheels
from trundle.perception.findings import Finding
from trundle.perception.health import SensorHealth
from trundle.perception.home.arranging import arranged
from trundle.perception.home.cleaning_job import CleaningJob
from trundle.perception.home.fences import Fences
from trundle.perception.home.markings import Markings
from trundle.perception.home.memory import Memory
from trundle.perception.localisation.localiser import Localiser
from trundle.perception.localisation.matching import match_scan
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.hazards import Hazards
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.perception.mapping.rebuilding import Rebuilt, rebuilding
from trundle.perception.mapping.slam.closing import LoopClosing
from trundle.perception.rooms.room_map import RoomMap
from trundle.perception.scan_buffer import ScanBuffer
from trundle.perception.scans import Beams, deskew
from trundle.perception.sonar.mapping import DOUBT, SonarMapping

Kind = TypeVar("Kind", bound=Finding)

_ON_THE_SPOT = 0.04
_RESTING_SCAN_PERIOD = 3.0  # on the charger there is little new to see
_SETTLING_SECONDS = 0.6  # after being put down: time for a whole scan from the floor


class Beliefs:
    """The map's frame is the robot's pose at the start, unless a map is given. A lost robot does
    not write to its map. Without `jobs`, no loops are closed and no walls are found."""

    def __init__(self, profile: Profile, jobs: Jobs | None = None) -> None:
        self.profile, self._jobs = profile, jobs
        self.time = 0.0
        self.health = SensorHealth(profile)
        self.wheels = Wheels(profile.drive)
        self.filter = PoseFilter(profile)
        self.battery = BatteryState(profile)
        self.dock = DockBelief(profile)
        self.hazards = Hazards(profile)
        self.echoes = Echoes(profile.sensor(Sonars))
        self._use(LayeredMap(profile, jobs))
        sonars = profile.sensor(Sonars) if profile.maps_by_sonar else None
        self.sonar = SonarMapping(profile, sonars, self.filter, self.chart) if sonars else None
        self.localiser = Localiser()
        has_outside_fixes = profile.sensor(Gps) or profile.sensor(PoseFeed)
        self.loops = LoopClosing(jobs) if jobs and not has_outside_fixes else None
        self.given_map: RosMap | None = None
        self.memory: Memory | None = None  # as it was at the start
        self.rooms: RoomMap | None = None  # until they are asked for
        self.readings = Readings(0.0)  # the tick's, once screened
        self.unpowered: set[str] = set()  # what the rails that are off would feed
        self.dirt, self.cleaning_job, self.markings = Dirt(), CleaningJob(), Markings()
        self.fences = Fences(self.markings)
        self.findings: dict[type[Finding], Any] = {}
        self._trapped_in: str | None = None
        self.sight = ScanBuffer(profile)
        self._outside = OutsideFixes(profile, self.filter)
        self._lidar = profile.sensor(Lidar)
        self._lifted_at = -math.inf
        self._docked_while_lost: Pose | None = None

    @property
    def is_lost(self) -> bool:
        return self.localiser.is_lost

    @property
    def waiting_for(self) -> str | None:
        """What must come before the robot may move, if anything."""
        if self.time - self._lifted_at < _SETTLING_SECONDS:
            return "someone to put the robot down"
        if self.health.silent:
            return f"a sound reading from the {self.health.silent}"
        if self.localiser.is_in_doubt:
            return "a scan that fits the map"
        if self.memory and self.is_lost and not self._lidar:
            return "someone to put the robot on its dock, by which it knows where it is"
        if self.memory and self._lidar and self.sight.last_view is None:
            return "a first scan"
        if self._trapped_in and not self.is_lost:
            return f"someone to take the robot out of {self._trapped_in}"
        return None if self.filter.is_calibrated else "the gyro to settle"

    @property
    def obstacles(self) -> Array:
        """Points not to be touched: what was last seen close by or heard, and all hazards."""
        others = [self.echoes.points] if self.is_lost else [self.echoes.points, self.hazards.points]
        return np.concatenate([self.sight.surfaces, *others])

    def rng(self) -> np.random.Generator:
        """Seeded by the noise in the pose, so that the same readings lead to the same choices."""
        return np.random.default_rng(np.array([self.time, *self.filter.pose]).view(np.uint32))

    def about(self, kind: type[Kind]) -> Kind:
        if kind not in self.findings:
            self.findings[kind] = kind(self)
        found: Kind = self.findings[kind]
        return found

    def update(self, readings: Readings, command: Command) -> None:
        """Take in a tick's readings. `command` is the one that held during that tick."""
        self._take_in(readings, command)
        for finding in list(self.findings.values()):
            finding.update()

    def _take_in(self, readings: Readings, command: Command) -> None:
        self.time = readings.time
        if self.profile.power and command.switches:
            self.unpowered = self.profile.power.unpowered(command.switches.rails_off)
        self.readings = readings = self.health.screen(readings, self.unpowered)
        was_docked = self.battery.on_charger
        self.battery.update(readings, command, self.filter.velocity)
        self.wheels.update(readings, command.velocity)
        if readings.lifted:
            self._lifted_at, self._docked_while_lost = self.time, None
            if self._lidar:
                self.localiser.lose()
            self.filter.update(readings, wheels=None)
            return
        self.hazards.feel(readings)
        self.filter.update(readings, self.wheels, held_back=self.hazards.bump.bearing is not None)
        self._outside.update(readings)
        self.echoes.update(readings, self.filter.pose, self.filter.velocity)
        if self.sonar and not self.is_lost:
            if self.dock.berth and self.battery.on_charger and not was_docked:
                self.sonar.note_docked(self.dock.berth)
            self.sonar.update(readings, self.hazards.points, self.dock.berth)
        if readings.scan is not None and self._lidar:
            self._take_scan(readings.scan, self._lidar)
        if self.is_lost and self.battery.on_charger and self.dock.berth:
            self._try_berth(self.dock.berth)
        pose = self.filter.pose
        self.dirt.update(
            self.time, readings.dirt, command.brush, None if self.is_lost else pose.point
        )
        if self.is_lost:
            if self.battery.on_charger:
                self._docked_while_lost = pose
            return
        if len(felt := self.hazards.remember(pose, self.dock.is_near, self.tracks.is_trodden)):
            self.clearance.refresh_near(felt, self.hazards.points)
        self.dock.update(readings, pose, self.battery.on_charger)
        self.tracks.update(self.time, *pose.point, command.brush, self.hazards.cliff.alarm)
        self._trapped_in = self.fences.keep_out_at(pose.point)

    def mark(self, markings: Markings) -> None:
        """Between ticks: take what people have marked on the map."""
        earlier, self.markings = self.markings, markings
        if self.rooms and self.rooms.found:
            self.rooms = arranged(self.rooms.found, markings)
        if (earlier.keep_out, earlier.virtual_walls) != (markings.keep_out, markings.virtual_walls):
            self.tracks.once_open.cells[:] = False  # what is fenced off is not owed
            self.enclose(self.fences.enclosure)

    def enclose(self, ring: Array | None) -> None:
        """Keep the robot inside a ring; or with None, no longer."""
        self.fences = Fences(self.markings, ring)
        if len(changed := self.hazards.fence(self.fences.points)):
            self.layers.cover(changed)
            self.clearance.refresh_near(changed, self.hazards.points)
        if self.sonar:
            self.sonar.confine_to(ring)

    def start_from(self, ros_map: RosMap) -> None:
        """Before the first tick: take a saved map, in which the robot has yet to find itself."""
        self.chart.draw_given(ros_map)
        self.localiser.begin_in_given_map()
        self.given_map, self.loops = ros_map, None

    def relocate(self, found: Pose) -> None:
        """The last scan was taken at `found`."""
        assert self.sight.last_view
        beams, believed = self.sight.last_view
        if match := match_scan(self.occupancy.hits.cells, self.layers.grid, beams, found):
            found = match.pose
        self._shift(shift := found.compose(believed.inverse()))
        self.localiser.settle_at(found)
        if docked_at := self._docked_while_lost:
            self.dock.note_docked(shift.compose(docked_at))
            self._docked_while_lost = None
        if self.loops:
            self.loops.note_jump()

    def rebuilding(self) -> Callable[[], Rebuilt]:
        """The slow work that a closed loop calls for. `adopt` takes its result."""
        assert self.loops
        correction, blank = self.loops.correction(), LayeredMap(self.profile, self._jobs)
        hazards = self.hazards.corrected(correction)
        return rebuilding(correction, self.chart, blank, hazards, self.rooms)

    def adopt(self, rebuilt: Rebuilt) -> None:
        assert self.loops
        correction, chart, self.rooms = rebuilt
        self._use(chart)
        self._shift(correction.pose(Pose(), self.time))
        self.loops.apply(correction)
        self.hazards.correct(correction)
        if self.dock.berth:
            self.dock.berth = correction.pose(self.dock.berth, self.dock.seen_at)

    def redraw(self, pose: Pose, path: Array, floor: Array) -> None:
        """For a robot that only reckons: a better pose and path, and a ring round the floor."""
        self.hazards.shift(pose.compose(self.filter.pose.inverse()))
        self.filter.move_to(pose)
        self._use(LayeredMap(self.profile, self._jobs))
        self.chart.draw_felt(path, floor, self.hazards.points)

    def forget_blockages(self) -> None:
        """Let go of bumps and sticking places, which only going there again can disprove."""
        self.tracks.blocked.cells[:] = False
        self.clearance.refresh_near(self.hazards.forget_bumps(), self.hazards.points)
        if self.sonar:
            self.sonar.reopen_trail(self.hazards.points)

    def floor_plan(self) -> Costmap:
        return Costmap(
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
            doubt=DOUBT if self.sonar else 0.0,
            scope=self.cleaning_job.scope,
            rooms=self.rooms,
        )

    def _try_berth(self, berth: Pose) -> None:
        """A robot that is charging is where its dock was, unless what it sees says otherwise."""
        if not self._lidar:
            self._shift(berth.compose(self.filter.pose.inverse()))
            self.localiser.settle_at(berth)
        elif self.sight.last_view and self.sight.scanned_at == self.time:
            hits, beams = self.occupancy.hits.cells, self.sight.last_view[0]
            match = match_scan(hits, self.layers.grid, beams, berth)
            # In another room of the same shape a scan can fit too, but hardly at the very spot.
            if not match or match.pose.distance_to(berth.point) > _ON_THE_SPOT:
                return
            if self.localiser.fits_at(self.chart.field, match.pose):
                self.relocate(match.pose)

    def _take_scan(self, scan: Scan, lidar: Lidar) -> None:
        resting = self.battery.on_charger and self.wheels.at_rest and self.filter.is_calibrated
        if (
            resting
            and not self.is_lost
            and self.time - self.sight.scanned_at < _RESTING_SCAN_PERIOD
        ):
            return
        beams = deskew(scan, lidar, self.filter.recent_odometry())
        field, believed = self.chart.field, self.filter.pose
        if likelier := self.localiser.follow(field, beams, self.filter.odometry, believed):
            self._shift(likelier.compose(believed.inverse()))
        if not self.is_lost and self._place(beams):
            self.chart.add(self.time, beams, self.filter.pose, self.hazards.points)
            if self.loops:
                self.loops.note(self.time, beams, self.filter.pose)
        self.sight.take(self.time, beams, self.filter.pose)

    def _place(self, beams: Beams) -> bool:
        """Fix the pose by a scan. False if the scan is not to go into the map."""
        match = match_scan(self.occupancy.hits.cells, self.layers.grid, beams, self.filter.pose)
        is_sound = self.localiser.judge(self.chart.field, match)
        if match and is_sound:
            self.filter.fix(match.pose, match.information)
        return is_sound and not self.localiser.is_wary

    def _use(self, chart: LayeredMap) -> None:
        self.chart, self.layers, self.occupancy = chart, chart.layers, chart.occupancy
        self.clearance, self.tracks = chart.clearance, chart.tracks

    def _shift(self, shift: Pose) -> None:
        self.filter.move_to(shift.compose(self.filter.pose))
        self.sight.shift(shift)
