"""A scene's scan, map and telemetry, in the forms in which they are sent."""

import io
import math
from functools import lru_cache

import numpy as np
from pydantic_core import from_json

from trundle.core.formats import ros_map
from trundle.core.geometry import Pose, Twist
from trundle.core.kernels import Array
from trundle.hardware.profile import bare_profile
from trundle.hardware.sensors import Lidar
from trundle.perception.scans import place_beams
from trundle.station.feed import Scene
from trundle.station.orders import Refusal
from trundle.storage.recording import maps
from trundle.storage.recording.inputs import sighting_from
from trundle.storage.recording.topics import FLOOR, RUN, SCAN, STATE, as_json

Described = tuple[dict[str, object], bytes]

_LONGEST_SWEEP = 0.3  # seconds of motion that de-skewing allows for
# The ROS occupancy value of each of the recorded floor's cell values.
_AS_IN_ROS = np.array([ros_map.UNKNOWN, ros_map.FREE, ros_map.FREE, ros_map.OCCUPIED], np.int8)


def scan_reply(scene: Scene, sample_size: int, max_range: float) -> Described:
    """The SCAN_DATA reply: up to `sample_size` hits within `max_range`, in robot-frame mm."""
    if SCAN not in scene:
        raise Refusal("no scan has come; the robot may have no lidar")
    points, pose = _hits(scene[SCAN], scene[RUN])
    points = 1000 * points[1000 * np.hypot(*points.T) <= max_range]
    kept = np.linspace(0, len(points) - 1, min(sample_size, len(points))).round().astype(int)
    return _described({"type": "SCAN_DATA", **_in_millimetres(pose)}, points[kept].astype("<f4"))


def map_reply(scene: Scene) -> Described:
    """The MAP_DATA reply: the grid in ROS's occupancy values, with origin and resolution in mm."""
    if FLOOR not in scene:
        raise Refusal("there is no map yet")
    cells, grid = maps.cells_of(from_json(scene[FLOOR]))
    x, y, resolution = (round(1000 * metres, 3) for metres in grid)
    fields: dict[str, object] = {"type": "MAP_DATA", "origin": [x, y], "resolution": resolution}
    return _described(fields, _AS_IN_ROS[cells])


def telemetry(scene: Scene) -> dict[str, object]:
    """The TELEMETRY message: map pose and velocity in millimetres and degrees, and the state."""
    state = from_json(scene[STATE])
    board, twist = state["blackboard"], Twist(*map(float, state["blackboard"]["velocity"]))
    return {
        "type": "TELEMETRY",
        "time": board["time"],
        **_in_millimetres(Pose(*map(float, board["pose"]))),
        "speed": round(1000 * twist.linear, 1),
        "turn_rate": round(math.degrees(twist.angular), 2),
        **{key: board[key] for key in ("battery", "docked", "veto")},
        "activity": state["activity"],
    }


@lru_cache(maxsize=4)
def scan_on_map(scan: bytes, run: bytes) -> bytes:
    """A recorded scan's hits as a flat JSON list of x and y, in metres in the map frame."""
    points, pose = _hits(scan, run)
    return as_json(pose.transform(points).round(2).ravel().tolist())


def _hits(scan_message: bytes, run: bytes) -> tuple[Array, Pose]:
    """A scan's de-skewed hits, in metres in the robot frame, and the robot's pose in the map."""
    scan, time, pose, velocity = sighting_from(scan_message)
    earlier = time - _LONGEST_SWEEP, *Pose().advance(velocity, -_LONGEST_SWEEP)
    odometry, met = np.array([earlier, (time, 0, 0, 0)]), np.isfinite(scan.ranges)
    angles, ranges, times = (part[met] for part in scan)
    return place_beams(angles, ranges, times, _mount(run), odometry)[1], pose


@lru_cache(maxsize=1)
def _mount(run: bytes) -> Pose:
    lidar = bare_profile(from_json(run)["robot"]).sensor(Lidar)
    return lidar.mount if lidar else Pose()


def _in_millimetres(pose: Pose) -> dict[str, float]:
    theta = round(math.degrees(pose.theta), 2)
    return {"x": round(1000 * pose.x, 1), "y": round(1000 * pose.y, 1), "theta": theta}


def _described(fields: dict[str, object], array: Array) -> Described:
    np.save(file := io.BytesIO(), array, allow_pickle=False)
    data = file.getvalue()
    return fields | {"format": "npy", "shape": array.shape, "data_size": len(data)}, data
