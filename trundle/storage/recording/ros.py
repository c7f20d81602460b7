"""Recording the standard ROS 2 topics, which are for other tools such as Foxglove."""

import math
from functools import cached_property

from trundle.hardware.power import MAIN
from trundle.hardware.sensors import Lidar, Sonars
from trundle.storage.recording import ros_messages as messages
from trundle.storage.recording.cdr import Cdr
from trundle.storage.recording.topics import Topic
from trundle.storage.recording.watching import Watcher

POSE = Topic("/pose", "geometry_msgs/msg/PoseStamped")
TRANSFORMS = Topic("/tf", "tf2_msgs/msg/TFMessage")
MOUNTS = Topic("/tf_static", "tf2_msgs/msg/TFMessage")
COMMAND = Topic("/cmd_vel", "geometry_msgs/msg/TwistStamped")
MAP = Topic("/map", "nav_msgs/msg/OccupancyGrid")
BATTERY = Topic("/battery", "sensor_msgs/msg/BatteryState")
SCAN = Topic("/scan", "sensor_msgs/msg/LaserScan")
IMU = Topic("/imu", "sensor_msgs/msg/Imu")
WHEELS = Topic("/joint_states", "sensor_msgs/msg/JointState")
SONAR = Topic("/sonar", "sensor_msgs/msg/Range")
GPS = Topic("/gps", "sensor_msgs/msg/NavSatFix")
OUTSIDE_POSE = Topic("/outside_pose", "geometry_msgs/msg/PoseStamped")
CAMERA = Topic("/camera/compressed", "sensor_msgs/msg/CompressedImage")

_MOTION_PERIOD = 0.09  # seconds: every other tick; Trundle's own topics have them all
_MAP_PERIOD, _BATTERY_PERIOD = 30.0, 1.0  # seconds


class _RosWatcher(Watcher):
    """A watcher that publishes standard ROS 2 messages."""

    def send(self, topic: Topic, message: Cdr | bytes) -> None:
        """Publish a CDR message, given as a builder or as bytes."""
        self.publish(topic, bytes(message))


class RosEstimates(_RosWatcher):
    """The publisher of the estimated pose, battery and map, and of the commanded velocity."""

    def note(self) -> None:
        robot, time, pose = self.run.robot, self.run.robot.time, self.run.robot.pose_filter.pose
        if self.is_due(POSE, _MOTION_PERIOD):
            self.send(POSE, messages.pose(time, pose))
            self.send(TRANSFORMS, messages.body_in_map(time, pose))
            self.send(COMMAND, messages.twist(time, self.run.command.velocity))
        if self.is_due(BATTERY, _BATTERY_PERIOD):
            battery, volts = robot.battery_state, robot.battery_state.volts.get(MAIN, math.nan)
            self.send(BATTERY, messages.battery(time, volts, battery.charge, battery.on_charger))
        period = math.inf if self.run.readings.idle else _MAP_PERIOD  # then nothing is mapped
        if (robot.scan_buffer.last_view or robot.sparse_mapper) and self.is_due(MAP, period):
            self.send(MAP, messages.occupancy(time, robot.map.occupancy.to_ros_map()))


class RosSensors(_RosWatcher):
    """The publisher of the sensors' mounts and raw readings, trusted by the robot or not."""

    def note(self) -> None:
        readings, time = self.run.readings, self.run.readings.time
        if self.is_due(MOUNTS, math.inf):
            self._send_mounts(time)
        if self._lidar and readings.scan is not None and len(readings.scan.angles) > 1:
            self.send(SCAN, messages.laser_scan(readings.scan, self._lidar))
        if readings.turn_rate is not None and self.is_due(IMU, _MOTION_PERIOD):
            self.send(IMU, messages.imu(time, readings.turn_rate))
        if readings.wheel_travel is not None and self.is_due(WHEELS, _MOTION_PERIOD):
            radius, (left, right) = (
                self.run.robot.profile.drive.wheel_diameter / 2,
                readings.wheel_travel,
            )
            self.send(WHEELS, messages.wheels(time, left / radius, right / radius))
        if self._sonars and readings.sonars:
            for number, distance in readings.sonars.items():
                self.send(SONAR, messages.echo(time, f"sonar{number}", self._sonars, distance))
        if readings.gps:
            self.send(GPS, messages.fix(time, readings.gps))
        if readings.outside_pose:
            self.send(OUTSIDE_POSE, messages.pose(time, readings.outside_pose, messages.OUTSIDE))
        if readings.jpeg is not None:
            self.send(CAMERA, messages.picture(time, readings.jpeg))

    def note_end(self) -> None:
        """Publish nothing, so that no reading is recorded twice."""

    @cached_property
    def _lidar(self) -> Lidar | None:
        return self.run.robot.profile.sensor(Lidar)

    @cached_property
    def _sonars(self) -> Sonars | None:
        return self.run.robot.profile.sensor(Sonars)

    def _send_mounts(self, time: float) -> None:
        mounts = {
            f"sonar{n}": at for n, at in enumerate(self._sonars.mounts if self._sonars else ())
        }
        if self._lidar:
            mounts[messages.LASER] = self._lidar.mount
        self.send(MOUNTS, messages.transforms(time, messages.BODY, mounts))
