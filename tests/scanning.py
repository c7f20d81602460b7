"""Scans of a world from any pose, with no robot."""

import math
from itertools import pairwise

import numpy as np

from trundle.core.geometry import Pose
from trundle.perception.scans import Beams
from trundle.sim.outlines import cast_ray

ALL_ROUND, AHEAD = np.radians(np.arange(-180, 180)), np.radians(np.arange(-90, 91))

# A corridor round a block, with a few things in it.
RING = """
world: ring
walls:
  - [[0, 0], [14, 0], [14, 9], [0, 9], [0, 0]]
  - [[2, 2], [12, 2], [12, 7], [2, 7], [2, 2]]
  - [[4, 0], [4, 0.3]]
  - [[9.5, 2], [9.5, 1.7]]
  - [[14, 4], [13.7, 4]]
  - [[8, 9], [8, 8.7]]
  - [[0, 5.5], [0.3, 5.5]]
dock: {at: [0.05, 1], facing: 0}
"""


def ranges_from(world, pose, angles, reach=12.0):
    rng = np.random.default_rng(abs(hash(tuple(pose))))
    ranges = np.array([cast_ray(world.visible, *pose.point, pose.theta + a, reach) for a in angles])
    return np.where(ranges < reach, ranges + 0.01 * rng.standard_normal(len(angles)), math.inf)


def beams_from(world, pose, angles=ALL_ROUND, reach=12.0):
    ranges = ranges_from(world, pose, angles, reach)
    met = np.isfinite(ranges)
    ends = ranges[met, None] * np.column_stack([np.cos(angles[met]), np.sin(angles[met])])
    return Beams(np.zeros_like(ends), ends, np.full(len(ends), 0.01))


def round_the_ring(step, laps=1.2):
    """Poses along the corridor, turning each corner in three goes."""
    poses = [Pose(1.0, 1.0, 0.0)]
    for side in range(round(4 * laps)):
        length = 7.0 if side % 2 else 12.0
        count = round(length / step)
        for move in [Pose(length / count)] * count + [Pose(theta=math.pi / 6)] * 3:
            poses.append(poses[-1].compose(move))
    return poses


def by_bad_odometry(poses):
    """The same journey on wheels that are 8% too large and pull to the left."""
    told = [Pose()]
    for before, after in pairwise(poses):
        x, y, turn = before.inverse().compose(after)
        told.append(told[-1].compose(Pose(1.08 * x, y, 0.85 * turn + 0.04 * x)))
    return told
