"""How what the robot remembers must move once a loop has closed."""

from dataclasses import dataclass

import numpy as np
import scipy

from trundle.core.geometry import Pose, between, composed
from trundle.core.grid import Grid
from trundle.core.kernels import Array
from trundle.perception.scans import Beams

_STRIP = 32  # rows of a layer that are moved at a time, to save memory


@dataclass(frozen=True)
class Correction:
    """A loop closure's change to the trajectory, from the poses `believed` to those `corrected`.

    Both have a row for each of `times`. What was recorded at any time moves with the pose before
    it. `beams` holds the scans of some of the poses.
    """

    times: Array
    believed: Array
    corrected: Array
    beams: dict[int, Beams]

    def poses(self, poses: Array, times: Array) -> Array:
        """Corrected rows of x, y and heading, for poses that were recorded at `times`."""
        anchors = np.maximum(np.searchsorted(self.times, times, side="right") - 1, 0)
        return composed(self.corrected[anchors], between(self.believed[anchors], poses))

    def pose(self, pose: Pose, time: float) -> Pose:
        """The corrected pose, for one that was recorded at `time`."""
        return Pose().compose(Pose(*self.poses(np.array([pose]), np.array([time]))[0].tolist()))

    def points(self, points: Array, times: Array) -> Array:
        """Corrected rows of x and y, for points that were recorded at `times`."""
        return np.ascontiguousarray(self.poses(_as_poses(points), times)[:, :2])

    def places(self, points: Array) -> Array:
        """Corrected points, for those that have no time. Each moves with the nearest pose."""
        return _carried(points, self.believed, self.corrected)

    def layer(self, cells: Array, grid: Grid, onto: Grid, shape: tuple[int, ...]) -> Array:
        """A layer redrawn on the grid `onto`, each cell moved with the nearest pose."""
        moved = np.empty(shape, cells.dtype)
        for top in range(0, len(moved), _STRIP):
            strip = moved[top : top + _STRIP]
            centres = onto.centres(np.indices(strip.shape).reshape(2, -1).T + np.array([top, 0]))
            strip.flat[:] = grid.look_up(cells, _carried(centres, self.corrected, self.believed))
        return moved


def _as_poses(points: Array) -> Array:
    return np.column_stack([points, np.zeros(len(points))])


def _carried(points: Array, before: Array, after: Array) -> Array:
    nearest = scipy.spatial.KDTree(before[:, :2]).query(points)[1]
    return composed(after[nearest], between(before[nearest], _as_poses(points)))[:, :2]
