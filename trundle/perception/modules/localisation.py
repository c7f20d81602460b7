"""Modules for where the robot is: predict by dead reckoning, correct by the map, publish."""

from trundle.core.geometry import Pose, Twist
from trundle.core.modules import module
from trundle.hardware.backend import Scan
from trundle.hardware.sensors import Lidar
from trundle.perception.estimation.outside import OutsideFixes
from trundle.perception.estimation.pose import PoseFilter
from trundle.perception.keys import PerceptionModule
from trundle.perception.localisation.localiser import Localiser
from trundle.perception.revisions import relocate, shift_pose
from trundle.perception.scan_buffer import ScanBuffer
from trundle.perception.scans import Beams, PlacedScan, deskew
from trundle.perception.traction import TractionWatch

_ON_THE_SPOT = 0.04  # metres between the berth and where a scan puts a charging robot
_RESTING_SCAN_PERIOD = 3.0  # seconds; on the charger there is little new to see


@module
class PoseEstimation(PerceptionModule):
    """Advances the pose filter by the wheels, the gyro, the compass, a GPS and a pose feed."""

    reads = ("readings", "wheels", "contacts")
    writes = ("pose_filter", "prediction")

    def setup(self) -> None:
        self.blackboard.pose_filter = self._filter = PoseFilter(self.profile)
        self._outside = OutsideFixes(self.profile, self._filter)

    def update(self) -> None:
        board, pose_filter = self.blackboard, self._filter
        if (readings := board.readings).lifted:
            pose_filter.update(readings, wheels=None)
        else:
            is_pressed = board.contacts.bump.bearing is not None
            pose_filter.update(readings, board.wheels, held_back=is_pressed)
            self._outside.update(readings)
        board.prediction = pose_filter.pose, pose_filter.velocity


@module
class Localisation(PerceptionModule):
    """Corrects the pose filter by matching each scan to the map, and tells when the robot is lost.

    Only the scans of a robot that is not lost are passed on to be mapped.
    """

    reads = ("readings", "battery_state", "wheels")
    reads_previous = ("map", "dock")
    optional = ("dock",)
    updates = ("pose_filter",)
    writes = ("localiser", "scan_buffer", "scan_points", "placed_scan")

    def setup(self) -> None:
        self._lidar = self.profile.sensor(Lidar)
        self.blackboard.localiser = self._localiser = Localiser()
        self.blackboard.scan_buffer = self._scans = ScanBuffer(self.profile)

    def update(self) -> None:
        board, localiser = self.blackboard, self._localiser
        if (readings := board.readings).lifted:
            localiser.docked_while_lost = None
            if self._lidar:
                localiser.lose()
            return
        if readings.scan is not None and self._lidar:
            self._take_scan(readings.time, readings.scan, self._lidar)
        if localiser.is_lost and board.battery_state.on_charger:
            if "dock" in board and board.dock.berth:
                self._try_berth(board.dock.berth)
            if localiser.is_lost:
                localiser.docked_while_lost = board.pose_filter.pose

    def _take_scan(self, time: float, scan: Scan, lidar: Lidar) -> None:
        board, localiser, pose_filter = (
            self.blackboard,
            self._localiser,
            self.blackboard.pose_filter,
        )
        is_recent = time - self._scans.scanned_at < _RESTING_SCAN_PERIOD
        is_resting = board.battery_state.on_charger and board.wheels.at_rest
        if is_resting and is_recent and pose_filter.is_calibrated and not localiser.is_lost:
            return
        beams, believed = deskew(scan, lidar, pose_filter.recent_odometry()), pose_filter.pose
        if likelier := localiser.follow(board.map.field, beams, pose_filter.odometry, believed):
            shift_pose(board, likelier.compose(believed.inverse()))
        if not localiser.is_lost and self._correct_by(beams):
            board.placed_scan = PlacedScan(time, beams, pose_filter.pose)
        self._scans.take(time, beams, pose_filter.pose)
        board.scan_points = self._scans.hits

    def _correct_by(self, beams: Beams) -> bool:
        """Fix the pose by a scan. False if the scan is not to go into the map."""
        board = self.blackboard
        match = board.map.match(beams, board.pose_filter.pose)
        is_sound = self._localiser.check_match(board.map.field, match)
        if match and is_sound:
            board.pose_filter.fix(match.pose, match.information)
        return is_sound and not self._localiser.is_wary

    def _try_berth(self, berth: Pose) -> None:
        """Place a lost robot that is charging at its berth, unless its scan disagrees."""
        board, scans = self.blackboard, self._scans
        if not self._lidar:
            shift_pose(board, berth.compose(board.pose_filter.pose.inverse()))
            self._localiser.settle_at(berth)
        elif scans.last_view and scans.scanned_at == board.readings.time:
            match = board.map.match(scans.last_view[0], berth)
            # In another room of the same shape a scan can fit too, but hardly at the very spot.
            if not match or match.pose.distance_to(berth.point) > _ON_THE_SPOT:
                return
            if self._localiser.fits_at(board.map.field, match.pose):
                relocate(board, match.pose)


@module
class PoseOutput(PerceptionModule):
    """Publishes the pose and the velocity, once every correction of this tick is in."""

    reads = ("pose_filter",)
    writes = ("pose", "velocity")

    def update(self) -> None:
        board, pose_filter = self.blackboard, self.blackboard.pose_filter
        board.pose, board.velocity = pose_filter.pose, pose_filter.velocity


@module
class TractionMonitor(PerceptionModule):
    """Tells when the wheels have spun for a long time, and the robot has got nowhere."""

    reads = ("time", "command", "wheels", "pose_filter")
    writes = ("is_getting_nowhere",)
    rate = 4.0

    def setup(self) -> None:
        self._time = 0.0
        self.reset()

    def update(self) -> None:
        board, estimate = self.blackboard, self.blackboard.pose_filter
        commanded = Twist() if board.wheels.stalled else board.command.velocity  # not spinning
        dt, self._time = board.time - self._time, board.time
        self._watch.update(dt, commanded, estimate.unshifted, estimate.velocity.angular)
        board.is_getting_nowhere = self._watch.is_getting_nowhere

    def reset(self) -> None:
        self._watch = TractionWatch(self.profile.drive.track)
        self.blackboard.is_getting_nowhere = False
