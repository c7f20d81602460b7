"""`Pose`'s arithmetic for whole trajectories, as rows of x, y and heading."""

import math

import numpy as np

from trundle.geometry import Pose
from trundle.kernels import Array

LARGEST = 1e11  # metres or seconds; a number beyond this is damage


def wrapped(angles: Array) -> Array:
    return (angles + math.pi) % math.tau - math.pi


def relative(origins: Array, poses: Array) -> Array:
    """Each pose as seen from its origin."""
    dx, dy, turn = (poses - origins).T
    cos, sin = np.cos(origins[:, 2]), np.sin(origins[:, 2])
    return np.column_stack([cos * dx + sin * dy, cos * dy - sin * dx, wrapped(turn)])


def carried(poses: Array, mount: Pose) -> Array:
    """Where something goes that is mounted on a body with these poses."""
    x, y, heading = poses.T
    cos, sin = np.cos(heading), np.sin(heading)
    return np.column_stack(
        [
            x + cos * mount.x - sin * mount.y,
            y + sin * mount.x + cos * mount.y,
            np.unwrap(heading) + mount.theta,
        ]
    )


def poses_at(times: Array, track: Array) -> Array:
    """Interpolated in rows of time and pose, whose headings must not be wrapped."""
    return np.column_stack([np.interp(times, track[:, 0], part) for part in track[:, 1:].T])


def describe(mount: Pose) -> str:
    x, y, turn = round(mount.x, 3) + 0, round(mount.y, 3) + 0, round(math.degrees(mount.theta), 1)
    return f"x {x:g} m, y {y:g} m, turned {turn + 0:g} degrees"
