"""A whole log through the mapper that missions use, and the map that comes of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose, between
from trundle.core.kernels import Array
from trundle.hardware.backend import Scan
from trundle.hardware.sensors import Lidar
from trundle.perception.health import CALM_KINK
from trundle.perception.mapping.layers import Layers
from trundle.perception.mapping.occupancy import OccupancyMap
from trundle.perception.mapping.slam.mapper import Mapper, Placing
from trundle.perception.mapping.slam.tracking import Odometer
from trundle.perception.scans import Beams, deskew
from trundle.storage.logs.log import Log
from trundle.storage.logs.trajectories import poses_at

_NOISE, _LEAST_NOISE_SHARE = 0.01, 0.004  # range noise in metres, and as a share of the range
_NEAREST, _FURTHEST = 0.05, 40.0  # metres; the ranges that are used
_DRAWN = 20.0  # metres; longer beams would only blur the map
_MOST_CELLS = 25_000_000
# Metres or radians between scans that are drawn. A standing robot would add only passers-by.
_MOVED = 0.02  # a robot that stands adds nothing to the map but the people who pass it


@dataclass(frozen=True)
class MappedLog:
    """The result of SLAM on a log: the trajectory, the map, and the number of loops closed."""

    poses: Array  # the laser's at each scan, in the frame of the first
    ros_map: RosMap
    loops: int


def survey(
    log: Log, resolution: float, tell: Callable[[int], None] = lambda done: None
) -> MappedLog:
    """Run SLAM over a whole log, calling `tell` with the number of scans done.

    `resolution` is in metres a cell. A map that would be too large at that is made coarser.
    """
    lidar, mapper, odometer = _lidar_of(log), Mapper(), Odometer()
    placings: list[Placing] = []
    for index in range(len(log.scans)):
        told = (
            None if log.poses is None else between(log.poses[max(index - 1, 0)], log.poses[index])
        )
        motion = odometer.expect(None if told is None else Pose(*told.tolist()))
        placings.append(mapper.add(_beams(log, index, lidar), motion))
        if index:
            step = between(*mapper.poses_of(placings[-2:]))
            odometer.learn(Pose(*step.tolist()), mapper.last_match)
        tell(index + 1)
    mapper.atlas.graph.relax()
    poses = mapper.poses_of(placings)
    return MappedLog(poses, _draw(log, lidar, poses, resolution), mapper.loops.closed)


def _lidar_of(log: Log) -> Lidar:
    """A model of the log's laser. Logs do not state its noise, so that comes from scans' kinks."""
    kinks = np.concatenate([_kinks(scan) for scan in log.scans[:: len(log.scans) // 200 + 1]])
    share = float(np.percentile(kinks, 25)) / CALM_KINK if len(kinks) else 0.0
    return Lidar.model_construct(
        min_range=_NEAREST,
        max_range=min(log.max_range, _FURTHEST),
        noise=_NOISE,
        noise_share=min(max(share, _LEAST_NOISE_SHARE), 0.05),
    )


def _kinks(scan: Scan) -> Array:
    far = scan.ranges[(scan.ranges > 2) & (scan.ranges < math.inf)]
    kinks: Array = np.abs(np.diff(far, 2)) / far[1:-1]
    return kinks


def _beams(log: Log, index: int, lidar: Lidar) -> Beams:
    """A scan's beams, de-skewed to where the laser was at the scan's stamp."""
    scan, stamp = log.scans[index], log.stamps[index]
    scan = scan._replace(ranges=np.where(scan.ranges < _FURTHEST, scan.ranges, math.inf))
    if not (len(log.odometry) and len(scan.times)):
        return deskew(scan, lidar, np.zeros((1, 4)))
    times = np.linspace(scan.times.min(), scan.times.max(), 5)
    track = poses_at(np.append(times, stamp), log.odometry)
    return deskew(scan, lidar, np.column_stack([times, track[:-1]]), Pose(*track[-1].tolist()))


def _draw(log: Log, lidar: Lidar, poses: Array, resolution: float) -> RosMap:
    reach = min(lidar.max_range, _DRAWN)
    area = float(np.prod(np.ptp(poses[:, :2], axis=0) + 2 * reach))
    layers = Layers(max(resolution, math.ceil(100 * math.sqrt(area / _MOST_CELLS)) / 100))
    layers.cover(poses[:, :2])
    occupancy, drawn_from = OccupancyMap(layers), np.full(3, math.inf)
    for index, pose in enumerate(poses):
        if index < 5 or np.abs(pose - drawn_from).max() > _MOVED:
            beams, drawn_from = _beams(log, index, lidar), pose
            # A real beam that brings nothing back has more often met glass or black than nothing.
            kept = (beams.noise < math.inf) & (np.hypot(*beams.ends.T) <= reach)
            occupancy.add(Beams(*(part[kept] for part in beams)), Pose(*pose.tolist()))
    occupancy.trim_fringes()
    return occupancy.to_ros_map()
