"""Lidar scans as beams: deskewed for the robot's motion, placed in the map, and smoothed."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.hardware.backend import Scan
from trundle.hardware.sensors import Lidar

_LEAST_NOISE = 0.005  # metres
_OPEN_SHARE = 0.5  # of the lidar's range: how far silent beams are taken to mean open floor
_NEIGHBOURS = 2  # beams to each side that tell a lost beam from open space; twice this are averaged


class Beams(NamedTuple):
    """Beams in the robot's frame. One that met nothing has an infinite `noise`."""

    starts: Array
    ends: Array
    noise: Array

    @property
    def hits(self) -> Array:
        """The ends of the beams that met something, as rows of x and y in metres."""
        return _hits(self.ends, self.noise)

    def placed_at(self, pose: Pose) -> "Beams":
        """The beams transformed from the robot frame into the frame that `pose` is given in."""
        return Beams(_placed(self.starts, *pose), _placed(self.ends, *pose), self.noise)


def deskew(scan: Scan, lidar: Lidar, odometry: Array, seen_from: Pose | None = None) -> Beams:
    """The beams as seen from a pose of `odometry` (rows of time, x, y, heading): by default,
    from its last."""
    limits = lidar.min_range, lidar.max_range, lidar.field_of_view
    beams = Beams(*_deskew(*scan, lidar.mount, odometry, *limits, lidar.noise, lidar.noise_share))
    if seen_from:
        return beams.placed_at(seen_from.inverse().compose(Pose(*odometry[-1, 1:].tolist())))
    return beams


@tick_kernel
def _hits(ends: Array, noise: Array) -> Array:
    return _rows(ends, np.flatnonzero(noise < math.inf))


@kernel
def _rows(points: Array, rows: Array) -> Array:
    chosen = np.empty((len(rows), 2), points.dtype)
    for place, row in enumerate(rows):
        chosen[place, 0], chosen[place, 1] = points[row, 0], points[row, 1]
    return chosen


@tick_kernel
def _placed(points: Array, x: float, y: float, heading: float) -> Array:
    placed, cos, sin = np.empty(points.shape), math.cos(heading), math.sin(heading)
    for row in range(len(points)):
        placed[row, 0] = x + (cos * points[row, 0] - sin * points[row, 1])
        placed[row, 1] = y + (sin * points[row, 0] + cos * points[row, 1])
    return placed


@tick_kernel
def _deskew(
    angles: Array,
    ranges: Array,
    times: Array,
    mount: Pose,
    odometry: Array,
    nearest: float,
    furthest: float,
    field_of_view: float,
    least_noise: float,
    noise_share: float,
) -> tuple[Array, Array, Array]:
    ranges = np.where(ranges >= nearest, ranges, math.inf)
    noise = np.maximum(ranges * (noise_share + 1e-9), max(least_noise, _LEAST_NOISE))
    lengths = _beam_lengths(ranges, _OPEN_SHARE * furthest)
    if field_of_view < math.tau:
        lengths *= np.cos(angles) >= math.cos(field_of_view / 2)
    starts, ends = place_beams(angles, lengths, times, mount, odometry)
    kept = np.flatnonzero(lengths > 0)
    return _rows(starts, kept), _rows(ends, kept), noise[kept]


@kernel
def _beam_lengths(ranges: Array, open_length: float) -> Array:
    """Each beam's length: 0 for a lone silent beam, which was lost, and `open_length` in a run."""
    lengths = ranges.copy()
    for beam in range(len(ranges)):
        if ranges[beam] == math.inf:
            lengths[beam] = open_length
            for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1):
                if ranges[(beam + step) % len(ranges)] < math.inf:
                    lengths[beam] = 0.0
    return lengths


@kernel
def place_beams(
    angles: Array, lengths: Array, times: Array, mount: Pose, odometry: Array
) -> tuple[Array, Array]:
    """Where beams start and end, as seen from the last pose of `odometry`."""
    starts, ends = np.empty((len(angles), 2)), np.empty((len(angles), 2))
    now_x, now_y, now_heading = odometry[-1, 1], odometry[-1, 2], odometry[-1, 3]
    cos, sin = math.cos(now_heading), math.sin(now_heading)
    for beam in range(len(angles)):
        later = len(odometry) - 1
        while later > 1 and odometry[later - 1, 0] > times[beam]:
            later -= 1
        a, b = odometry[max(later - 1, 0)], odometry[later]
        share = min(max((times[beam] - a[0]) / (b[0] - a[0] + 1e-12), 0.0), 1.0)
        dx, dy = a[1] + share * (b[1] - a[1]) - now_x, a[2] + share * (b[2] - a[2]) - now_y
        heading = a[3] + share * ((b[3] - a[3] + math.pi) % math.tau - math.pi) - now_heading
        x = cos * dx + sin * dy + mount.x * math.cos(heading) - mount.y * math.sin(heading)
        y = cos * dy - sin * dx + mount.x * math.sin(heading) + mount.y * math.cos(heading)
        direction = heading + mount.theta + angles[beam]
        starts[beam, 0], starts[beam, 1] = x, y
        ends[beam, 0] = x + lengths[beam] * math.cos(direction)
        ends[beam, 1] = y + lengths[beam] * math.sin(direction)
    return starts, ends


@tick_kernel
def nearby_surfaces(beams: Beams, reach: float) -> Array:
    """The hits within reach, each averaged with its neighbours on the same surface.

    The nearest of many noisy hits is always too near; averaging takes most of that away.
    """
    ends, count = beams.ends, 0
    points = np.empty_like(ends)
    for beam in range(len(ends)):
        if beams.noise[beam] == math.inf or ends[beam, 0] ** 2 + ends[beam, 1] ** 2 > reach**2:
            continue
        x, y, members = 0.0, 0.0, 0
        for step in range(-2 * _NEIGHBOURS, 2 * _NEIGHBOURS + 1):
            other = (beam + step) % len(ends)
            dx, dy = ends[other, 0] - ends[beam, 0], ends[other, 1] - ends[beam, 1]
            if dx * dx + dy * dy < (5 * beams.noise[beam]) ** 2:
                x, y, members = x + ends[other, 0], y + ends[other, 1], members + 1
        points[count, 0], points[count, 1] = x / members, y / members
        count += 1
    return points[:count]


class PlacedScan(NamedTuple):
    """A scan with its time in seconds, and the pose in the map that it was taken from."""

    time: float
    beams: Beams
    pose: Pose
