"""Aligning two sets of surface pieces: point-to-line ICP (Censi, 2008) with a robust weight."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.core.kernels import Array, kernel
from trundle.perception.localisation.matching import solve
from trundle.perception.mapping.slam.views import NOISE, NORMAL_X, NORMAL_Y, X, Y

_REACH = 0.25  # metres within which a piece looks for its partner
_BUCKETS = 128  # along each side of a table that wraps round
_ROUNDS, _SETTLED = 15, 5e-4  # the most iterations; the step in metres that ends them
_ROUGHNESS = 0.012  # metres: standard deviation of a surface about its line
_ROUND_WEIGHT = 0.2  # of a pair of pieces that have no normal
_SAME_SIDE = 0.6  # the least cosine between the normals of partners
_ALIKE = 8.0  # so many neighbouring pieces err alike, and count as one
_MET = 0.04  # metres of residual within which a piece has met its partner, besides noise


class Prior(NamedTuple):
    """An expected pose, with standard deviations: `shift` in metres and `turn` in radians."""

    pose: Pose
    shift: float
    turn: float

    def information_at(self, pose: Pose) -> Array:
        """The prior's 3 x 3 inverse covariance, weakened the further `pose` is from it."""
        return _hold(np.array(self.pose), np.array(pose), self.shift, self.turn)[0]

    def squared_mahalanobis(self, pose: Pose) -> float:
        """The squared Mahalanobis distance of a pose from the prior."""
        turned = wrap(pose.theta - self.pose.theta)
        return (self.pose.distance_to(pose.point) / self.shift) ** 2 + (turned / self.turn) ** 2


class Alignment(NamedTuple):
    """The result of ICP: the pose in the target's frame, its inverse covariance, and the fit."""

    pose: Pose
    information: Array  # of the pieces alone, without the prior
    fit: float  # the share of the pieces that met a partner


class Target:
    """Pieces, sorted into buckets so that partners are quickly found."""

    def __init__(self, pieces: Array) -> None:
        self._pieces, self._starts = _bucketed(pieces)

    def align(self, pieces: Array, prior: Prior, start: Pose | None = None) -> Alignment:
        """Align pieces with these by ICP, starting from `start` or else from the prior's pose."""
        pose = np.array(start or prior.pose)
        information, met = _descend(
            self._pieces, self._starts, pieces, pose, np.array(prior.pose), *prior[1:]
        )
        x, y, heading = pose.tolist()
        return Alignment(Pose(x, y, wrap(heading)), information, met / max(len(pieces), 1))


@kernel
def _bucket(x: float, y: float) -> int:
    return math.floor(y / _REACH) % _BUCKETS * _BUCKETS + math.floor(x / _REACH) % _BUCKETS


@kernel
def _bucketed(pieces: Array) -> tuple[Array, Array]:
    starts, ordered = np.zeros(_BUCKETS**2 + 1, np.int32), np.empty_like(pieces)
    for row in range(len(pieces)):
        starts[_bucket(pieces[row, X], pieces[row, Y])] += 1
    for bucket in range(_BUCKETS**2):
        starts[bucket + 1] += starts[bucket]
    for row in range(len(pieces)):
        bucket = _bucket(pieces[row, X], pieces[row, Y])
        starts[bucket] -= 1
        for part in range(pieces.shape[1]):
            ordered[starts[bucket], part] = pieces[row, part]
    return ordered, starts


@kernel
def _partner(target: Array, starts: Array, x: float, y: float, nx: float, ny: float) -> int:
    """The nearest piece that faces the same way, or -1: a thin wall has two sides."""
    best, least = -1, _REACH**2
    row, column = math.floor(y / _REACH), math.floor(x / _REACH)
    for r in (row, row - 1, row + 1):
        for c in (column, column - 1, column + 1):
            rise = max(r * _REACH - y, y - (r + 1) * _REACH, 0.0)
            run = max(c * _REACH - x, x - (c + 1) * _REACH, 0.0)
            if rise * rise + run * run > least:
                continue
            bucket = r % _BUCKETS * _BUCKETS + c % _BUCKETS
            for other in range(starts[bucket], starts[bucket + 1]):
                square = (target[other, X] - x) ** 2 + (target[other, Y] - y) ** 2
                if square < least:
                    cosine = nx * target[other, NORMAL_X] + ny * target[other, NORMAL_Y]
                    if cosine == 0 or cosine > _SAME_SIDE:
                        best, least = other, square
    return best


@kernel
def _descend(
    target: Array,
    starts: Array,
    pieces: Array,
    pose: Array,
    expected: Array,
    shift: float,
    turn: float,
) -> tuple[Array, float]:
    """Refine `pose` in place by Gauss-Newton.

    Distant partners count at first, and less with every round.
    """
    for done in range(_ROUNDS):
        slack = 0.1 * 0.5**done
        information, pull, met = _linearise(target, starts, pieces, pose, slack)
        certainty, draw = _hold(expected, pose, shift, turn)
        step = solve(information + certainty, pull + draw)
        pose += step
        if slack < _ROUGHNESS and step[0] ** 2 + step[1] ** 2 + 9 * step[2] ** 2 < _SETTLED**2:
            break
    return information, met


@kernel
def _hold(expected: Array, pose: Array, shift: float, turn: float) -> tuple[Array, Array]:
    """A prior's information and pull. It lets go of a pose that is far off: wheels do slip."""
    information, off = np.zeros((3, 3)), expected - pose
    off[2] = (off[2] + math.pi) % math.tau - math.pi
    information[0, 0] = information[1, 1] = 1 / (shift**2 + (off[0] ** 2 + off[1] ** 2) / 4)
    information[2, 2] = 1 / (turn**2 + off[2] ** 2 / 4)
    for part in range(3):
        off[part] *= information[part, part]
    return information, off


@kernel
def _linearise(
    target: Array, starts: Array, pieces: Array, pose: Array, slack: float
) -> tuple[Array, Array, float]:
    information, pull, met = np.zeros((3, 3)), np.zeros(3), 0.0
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    for piece in pieces:
        arm_x, arm_y = cos * piece[X] - sin * piece[Y], sin * piece[X] + cos * piece[Y]
        nx = cos * piece[NORMAL_X] - sin * piece[NORMAL_Y]
        ny = sin * piece[NORMAL_X] + cos * piece[NORMAL_Y]
        other = _partner(target, starts, pose[0] + arm_x, pose[1] + arm_y, nx, ny)
        if other < 0:
            continue
        gap_x, gap_y = target[other, X] - pose[0] - arm_x, target[other, Y] - pose[1] - arm_y
        nx, ny = nx + target[other, NORMAL_X], ny + target[other, NORMAL_Y]
        length = math.sqrt(nx * nx + ny * ny)
        nx, ny = (nx / length, ny / length) if length else (1.0, 0.0)
        square = (nx * gap_x + ny * gap_y) ** 2 if length else gap_x**2 + gap_y**2
        variance = _ROUGHNESS**2 + piece[NOISE] ** 2 + target[other, NOISE] ** 2
        met += 1 / (1 + (square / (4 * variance + _MET**2)) ** 2)
        weight = (1.0 if length else _ROUND_WEIGHT) / (_ALIKE * variance)
        weight /= (1 + square / (4 * (variance + slack**2))) ** 2
        for _ in range(1 if length else 2):
            jacobian = (nx, ny, ny * arm_x - nx * arm_y)
            for i in range(3):
                pull[i] += weight * jacobian[i] * (nx * gap_x + ny * gap_y)
                for j in range(3):
                    information[i, j] += weight * jacobian[i] * jacobian[j]
            nx, ny = -ny, nx
    return information, pull, met
