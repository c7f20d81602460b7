"""Bags of a robot that weaves about a 6 x 4 m room."""

import math

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from scipy.spatial.transform import Rotation

from trundle.core.geometry import Pose

START, SECONDS, BEAMS = 1.7e9, 4, 180
MOUNT = Pose(0.2, 0.1, math.pi / 2)
STAMPS = START + np.arange(3, 10 * SECONDS - 3) / 10
ROS1, ROS2 = get_typestore(Stores.ROS1_NOETIC), get_typestore(Stores.ROS2_HUMBLE)
ROS1.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", "tf/msg/tfMessage"))


def body_at(time):
    return Pose(0.3 * (time - START) - 1, 0.0, 3 + 0.5 * math.sin(3 * (time - START)))


def range_at(time, angle):
    x, y, heading = body_at(time).compose(MOUNT)
    cos, sin = math.cos(heading + angle), math.sin(heading + angle)
    return min((math.copysign(3, cos) - x) / cos, (math.copysign(2, sin) - y) / sin)


def worst_miss(log):
    """How far from a wall any hit falls, when placed by the log's own odometry."""
    misses = []
    for scan, pose in zip(log.scans, log.poses, strict=True):
        if len(track := log.odometry):
            pose = [np.interp(scan.times, track[:, 0], part) for part in track[:, 1:].T]
        x = pose[0] + scan.ranges * np.cos(pose[2] + scan.angles)
        y = pose[1] + scan.ranges * np.sin(pose[2] + scan.angles)
        misses.append(np.abs(np.maximum(abs(x) - 3, abs(y) - 2)).max())
    return max(misses)


class Bag:
    def __init__(self, is_ros1=False):
        self.is_ros1, self.types = is_ros1, ROS1 if is_ros1 else ROS2
        self.messages = []

    def usual(self):
        return self.scans().odometry().mount()

    def scans(self, topic="/scan", frame="laser", clock=None, beam_times=0, mirror=1, **fields):
        step = fields.get("angle_increment", math.tau / BEAMS)
        angles = -math.copysign(math.pi, step) + step * np.arange(BEAMS)
        stated = {"angle_min": angles[0], "angle_max": angles[-1], "angle_increment": step}
        stated |= {"time_increment": 0, "scan_time": 0.1, "range_min": 0.1, "range_max": 12}
        for stamp in STAMPS:
            times = stamp + np.zeros(BEAMS) + beam_times
            ranges = np.array(list(map(range_at, times, mirror * angles)), np.float32)
            scan = self._make(
                "sensor_msgs/LaserScan",
                header=self._header(clock(stamp) if clock else stamp, frame),
                **{**stated, "ranges": ranges, "intensities": ranges[:0], **fields},
            )
            self.messages.append((stamp, topic, scan))
        return self

    def odometry(self, topic="/odom", child="base_link", clock=None, path=body_at):
        make, still = self._make, self._make("geometry_msgs/Vector3", 0, 0, 0)
        twist = make("geometry_msgs/Twist", still, still)
        twist = make("geometry_msgs/TwistWithCovariance", twist, np.zeros(36))
        for time in START + np.arange(50 * SECONDS) / 50:
            pose = make("geometry_msgs/Pose", *self._placed("Point", path(time)))
            pose = make("geometry_msgs/PoseWithCovariance", pose, np.zeros(36))
            header = self._header(clock(time) if clock else time, "odom")
            self.messages.append(
                (time, topic, make("nav_msgs/Odometry", header, child, pose, twist))
            )
        return self

    def moving_link(self, parent="odom", child="base_link", path=body_at):
        for time in START + np.arange(50 * SECONDS) / 50:
            self._link("/tf", time, parent, child, path(time))
        return self

    def mount(self, parent="base_link", child="laser", at=MOUNT, roll=0):
        self._link("/tf_static", START, parent, child, at, roll)
        return self

    def write(self, path, storage="SQLITE3", compression=None):
        if self.is_ros1:
            writer, encode = rosbag1.Writer(path), self.types.serialize_ros1
            if compression:
                writer.set_compression(writer.CompressionFormat[compression])
        else:
            writer = rosbag2.Writer(path, version=8, storage_plugin=rosbag2.StoragePlugin[storage])
            encode = self.types.serialize_cdr
            if compression:
                mode = rosbag2.CompressionMode[compression]
                writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
        with writer:
            kinds = {topic: message.__msgtype__ for _, topic, message in self.messages}
            topics = {
                t: writer.add_connection(t, k, typestore=self.types) for t, k in kinds.items()
            }
            for time, topic, message in sorted(self.messages, key=lambda entry: entry[0]):
                writer.write(topics[topic], round(time * 1e9), encode(message, kinds[topic]))
        return path

    def _link(self, topic, time, parent, child, at, roll=0):
        transform = self._make("geometry_msgs/Transform", *self._placed("Vector3", at, roll))
        header = self._header(time, parent)
        link = self._make("geometry_msgs/TransformStamped", header, child, transform)
        kind = "tf/tfMessage" if self.is_ros1 else "tf2_msgs/TFMessage"
        self.messages.append((time, topic, self._make(kind, [link])))

    def _placed(self, kind, pose, roll=0):
        turn = Rotation.from_euler("xz", [roll, pose.theta]).as_quat()
        position = self._make(f"geometry_msgs/{kind}", pose.x, pose.y, 0)
        return position, self._make("geometry_msgs/Quaternion", *turn)

    def _header(self, time, frame):
        stamp = self._make("builtin_interfaces/Time", *divmod(round(time * 1e9), 10**9))
        return self._make("std_msgs/Header", *[0] * self.is_ros1, stamp, frame)

    def _make(self, kind, *values, **fields):
        return self.types.types[kind.replace("/", "/msg/")](*values, **fields)
