"""Several views in one frame, and whether two such sets can both be true."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.slam.views import NOISE, NORMAL_X, NORMAL_Y, View, X, Y, moved

_SECTORS = 360  # bearing bins in a full turn
_MARGIN = 0.12  # metres within which two ranges agree, before allowing for noise


class Submap:
    """Several views, placed at their poses in one frame."""

    def __init__(self, views: Iterable[View], poses: Iterable[Pose]) -> None:
        self._parts = [
            (view, pose, moved(view.pieces, pose)) for view, pose in zip(views, poses, strict=True)
        ]
        self.pieces = np.concatenate([pieces for *_, pieces in self._parts])

    @cached_property
    def outlines(self) -> list[Array]:
        """For each view, the polygon of floor that it saw to be empty."""
        return [np.concatenate([[pose.point], pieces[:, :2]]) for _, pose, pieces in self._parts]

    def conflict(self, other: "Submap", pose: Pose) -> float:
        """How far two submaps contradict each other with `other` at `pose`, from 0 to 1.

        Of the pieces of either that the other had in sight, it is the share that the other saw
        through. Unlike in a fit, what only one of them could see does not count.
        """
        through, met = self._tally(other.pieces, pose) + other._tally(self.pieces, pose.inverse())
        return float(through / max(through + met, 1))

    def _tally(self, pieces: Array, frame: Pose) -> Array:
        pieces = pieces[:: len(pieces) // _SECTORS + 1]
        tallies = [
            _tally(depths, moved(pieces, pose.inverse().compose(frame)))
            for depths, (_, pose, _) in zip(self._depths, self._parts, strict=True)
        ]
        total: Array = np.sum(tallies, axis=0)
        return total

    @cached_property
    def _depths(self) -> list[Array]:
        return [_depths(view.pieces) for view, *_ in self._parts]


@kernel
def _sector(piece: Array) -> int:
    return math.floor(math.atan2(piece[Y], piece[X]) / math.tau * _SECTORS) % _SECTORS


@kernel
def _depths(pieces: Array) -> Array:
    """How far the floor is surely empty in each direction; infinite where nothing is known."""
    depths = np.full(_SECTORS, math.inf)
    for piece in pieces:
        depth, sector = math.hypot(piece[X], piece[Y]), _sector(piece)
        spread = 1 + int(min(0.03 / depth, 0.2) / math.tau * _SECTORS)
        for near in range(sector - spread, sector + spread + 1):
            depths[near % _SECTORS] = min(depths[near % _SECTORS], depth)
    return depths


@kernel
def _tally(depths: Array, pieces: Array) -> tuple[int, int]:
    """Counts of the pieces facing the origin that lie well short of the depths, and near them."""
    through = met = 0
    for piece in pieces:
        depth, distance = depths[_sector(piece)], math.hypot(piece[X], piece[Y])
        margin = _MARGIN + 0.02 * distance + 3 * piece[NOISE]
        if depth < math.inf and piece[X] * piece[NORMAL_X] + piece[Y] * piece[NORMAL_Y] <= 0:
            through += distance < depth - margin
            met += abs(distance - depth) <= margin
    return through, met
