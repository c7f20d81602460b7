"""A bag's tree of frames: where the laser sits, and which link is the odometry."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from trundle.core.geometry import Pose
from trundle.core.kernels import Array

Sample = tuple[float, ...]  # stamp, time received, x, y, z, and a quaternion's x, y, z, w
_STIR = 0.01  # metres; a link that moves no further than this is fixed


class Mount(NamedTuple):
    """A sensor's planar pose on the robot's body, and which way up it is."""

    pose: Pose
    uprightness: float  # 1 is level, 0 on its side, -1 upside down

    @classmethod
    def from_matrix(cls, matrix: Array) -> "Mount":
        """The mount that a 4 x 4 homogeneous transform describes."""
        heading = math.atan2(matrix[1, 0], matrix[0, 0])
        return cls(Pose(float(matrix[0, 3]), float(matrix[1, 3]), heading), float(matrix[2, 2]))


class Frames:
    """A bag's tf tree, with every sample of each link."""

    def __init__(self) -> None:
        self._links: dict[str, dict[str, list[Sample]]] = defaultdict(dict)  # child, then parent

    def add(self, parent: str, child: str, sample: Sample) -> None:
        """Add one sample of the child frame's pose in its parent."""
        self._links[child].setdefault(parent, []).append(sample)

    def samples(self, child: str) -> list[Sample]:
        """The samples of the link from the frame's parent to the frame."""
        return self._links[child][self._ancestry(child)[1]]

    def body_of(self, frame: str) -> tuple[str, str | None]:
        """The frame that carries this one about, and the odometry's frame above it, if any."""
        line = self._ancestry(frame)
        links = list(pairwise(line))
        for child, parent in links:
            if "odom" in parent.lower():
                return child, parent
        for child, parent in reversed(links):
            if np.ptp(np.array(self.samples(child))[:, 2:4], axis=0).max() > _STIR:
                # A pose in the map is somebody else's SLAM.
                return child, None if is_map(parent) else parent
        return line[-1], None

    def on_body(self, frame: str) -> Mount:
        """Where a frame is mounted on the body that carries it."""
        return Mount.from_matrix(self._matrix(frame))

    def mount(self, frame: str, on: str) -> Mount | None:
        """Where `frame` is mounted in the frame `on`; None unless both are parts of one body."""
        if self.body_of(frame)[0] != self.body_of(on)[0]:
            return None
        return Mount.from_matrix(np.linalg.inv(self._matrix(on)) @ self._matrix(frame))

    def _matrix(self, frame: str) -> Array:
        """The 4 x 4 transform from the frame to its body's frame."""
        line, matrix = self._ancestry(frame), np.eye(4)
        for child in line[: line.index(self.body_of(frame)[0])]:
            sample, link = self.samples(child)[-1], np.eye(4)
            link[:3, :3], link[:3, 3] = Rotation.from_quat(sample[5:]).as_matrix(), sample[2:5]
            matrix = link @ matrix
        return matrix

    def _ancestry(self, frame: str) -> list[str]:
        """The frames from this one up to its root. Of rival parents, the commonest counts."""
        line = [frame]
        while parents := self._links.get(line[-1]):
            parent = max(parents, key=lambda name: len(parents[name]))
            if parent in line:
                break
            line.append(parent)
        return line


def is_map(frame: str) -> bool:
    """Whether a frame is called `map`, in any namespace."""
    return frame.rpartition("/")[2] == "map"


def flattened(samples: list[Sample]) -> Array:
    """Rows of stamp, time received, x, y and heading."""
    table = np.array(samples)
    forward = Rotation.from_quat(table[:, 5:]).apply([1.0, 0.0, 0.0])
    return np.column_stack([table[:, :4], np.arctan2(forward[:, 1], forward[:, 0])])
