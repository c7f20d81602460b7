"""Trajectories as rows of x, y and heading: mounting, interpolating, and writing as TUM."""

import math
from pathlib import Path

import numpy as np

from trundle.core.formats.files import write_file
from trundle.core.geometry import Pose, composed, wrap
from trundle.core.kernels import Array

LARGEST = 1e11  # metres or seconds; a number beyond this is damage


def carried(poses: Array, mount: Pose) -> Array:
    """The poses of something at `mount` on a body with these poses. Headings are unwrapped."""
    return composed(np.column_stack([poses[:, :2], np.unwrap(poses[:, 2])]), np.array(mount))


def poses_at(times: Array, track: Array) -> Array:
    """The poses at `times`, interpolated in rows of time and pose with unwrapped headings."""
    return np.column_stack([np.interp(times, track[:, 0], part) for part in track[:, 1:].T])


def describe(mount: Pose) -> str:
    """A mount in words, in metres and degrees."""
    x, y, turn = round(mount.x, 3) + 0, round(mount.y, 3) + 0, round(math.degrees(mount.theta), 1)
    return f"x {x:g} m, y {y:g} m, turned {turn + 0:g} degrees"


def write_tum(path: Path, stamps: Array, poses: Array) -> None:
    """Write a TUM trajectory: a line of `time x y z qx qy qz qw` for each pose, in time order."""
    lines = []
    rows = zip(stamps.tolist(), poses.tolist(), strict=True)
    for stamp, (x, y, heading) in sorted(rows, key=lambda row: row[0]):
        qz, qw = math.sin(wrap(heading) / 2), math.cos(wrap(heading) / 2)
        lines.append(f"{stamp:.6f} {x:.6f} {y:.6f} 0 0 0 {qz:.9f} {qw:.9f}\n")
    write_file(path, "".join(lines))
