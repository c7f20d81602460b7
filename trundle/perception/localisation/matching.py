"""Scan-to-map matching: Gauss-Newton on the distances from hits to the mapped surfaces.

Where the map's hits lie along a line the distance is taken across it, as in point-to-line ICP
(Censi, 2008). Round things and corners pull in both directions.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel, tick_kernel
from trundle.perception.mapping.occupancy import surface_near
from trundle.perception.scans import Beams

# Cells by which the windows of each round are widened.
_FINE, _GLANCE, _NARROWING = np.array([0, 0, 0]), np.array([3]), np.array([3, 2, 1, 0, 0, 0])
_COARSE_STRIDE = 3  # one beam in so many is used with a widened window
_SMALL_STEP, _SETTLED = 0.015, 0.001  # metres or radians: a step worth a wider search; convergence
_CLEARLY_MORE = 1.03  # times as many matches that the wider search must find to win
_LEAST_MATCHES = 20  # hits that must meet the map
_ROUND_WEIGHT = 0.15  # the middle of a corner or a leg shifts with the side it is seen from
_MAP_NOISE = 0.018  # metres: standard deviation of a mapped surface
_HOLD = 400.0  # information of the prior, which holds the guess where the scan says nothing


class Match(NamedTuple):
    """A scan's best pose in the map frame, with its 3 x 3 inverse covariance."""

    pose: Pose
    information: Array
    share: float  # of the hits, those that met the map


def match_scan(hits: Array, grid: Grid, beams: Beams, guess: Pose) -> Match | None:
    """The pose near `guess` at which the beams fit a map's hits, or None if too few meet any."""
    x, y, heading, information, matches, share = _match(hits, grid, beams, *guess)
    if matches < _LEAST_MATCHES:
        return None
    return Match(Pose(x, y, wrap(heading)), information, share)


@tick_kernel
def _match(
    hits: Array, grid: Grid, beams: Beams, x: float, y: float, heading: float
) -> tuple[float, float, float, Array, int, float]:
    guess = np.array([x, y, heading], np.float64)
    pose, information, matches = _descend(hits, grid, beams, guess, guess, _FINE)
    # Wide windows draw from further off, as after a slip. They also blur rough walls and mix the
    # two faces of thin ones, so their answer must prove itself by fitting more hits.
    drawn = _descend(hits, grid, beams, guess, pose, _GLANCE)[0]
    if ((drawn - pose) ** 2).sum() > _SMALL_STEP**2:
        rival = _descend(hits, grid, beams, guess, drawn, _NARROWING)
        if rival[2] > _CLEARLY_MORE * matches:
            pose, information, matches = rival
    return pose[0], pose[1], pose[2], information, matches, matches / (beams.noise < math.inf).sum()


@kernel
def _descend(
    hits: Array, grid: Grid, beams: Beams, guess: Array, pose: Array, widenings: Array
) -> tuple[Array, Array, int]:
    for widening in widenings:
        stride = _COARSE_STRIDE if widening else 1
        information, pull, matches = _linearise(hits, grid, beams, pose, widening, stride)
        step = solve(information + _HOLD * np.eye(3), pull + _HOLD * (guess - pose))
        pose = pose + step
        if not widening and (step * step).sum() < _SETTLED**2:
            break
    return pose, information, matches


@kernel
def solve(matrix: Array, vector: Array) -> Array:
    """The solution of a positive definite 3 x 3 system, by Gauss-Jordan elimination in place.

    Such a matrix needs no pivoting.
    """
    for pivot in range(3):
        for row in range(3):
            if row != pivot:
                factor = matrix[row, pivot] / matrix[pivot, pivot]
                vector[row] -= factor * vector[pivot]
                for column in range(3):
                    matrix[row, column] -= factor * matrix[pivot, column]
    for row in range(3):
        vector[row] /= matrix[row, row]
    return vector


@kernel
def _thinnest_way(xx: float, xy: float, yy: float) -> tuple[float, float, bool]:
    """The unit vector across a spread of hits, and whether they lie along a line."""
    unevenness = math.sqrt((xx - yy) ** 2 + 4 * xy * xy)
    doubled = (xx - yy) / unevenness if unevenness else 1.0  # the cosine of twice its angle
    sin, cos = math.sqrt(max(1 - doubled, 0.0) / 2), math.sqrt(max(1 + doubled, 0.0) / 2)
    return -math.copysign(sin, xy), cos, unevenness > 0.4 * (xx + yy)


@kernel
def _linearise(
    hits: Array, grid: Grid, beams: Beams, pose: Array, widening: int, stride: int
) -> tuple[Array, Array, int]:
    information, pull, matches = np.zeros((3, 3)), np.zeros(3), 0
    cos, sin, side = math.cos(pose[2]), math.sin(pose[2]), grid.resolution
    for beam in range(0, len(beams.noise), stride):
        noise = beams.noise[beam]
        if noise == math.inf:
            continue
        arm_x = cos * beams.ends[beam, 0] - sin * beams.ends[beam, 1]
        arm_y = sin * beams.ends[beam, 0] + cos * beams.ends[beam, 1]
        u, v = (pose[0] + arm_x - grid.x) / side, (pose[1] + arm_y - grid.y) / side
        row, column, reach = (
            math.floor(v),
            math.floor(u),
            widening + 1 + (noise > side),
        )
        if not (reach <= row < hits.shape[0] - reach and reach <= column < hits.shape[1] - reach):
            continue
        support, x, y, xx, xy, yy = surface_near(hits, row, column, reach)
        if support == 0:
            continue
        matches += 1
        # Beams crowd on a near wall. In wide windows it must not outvote the rest.
        vote = min(arm_x**2 + arm_y**2, 1.0) if widening else 1.0
        gap_x, gap_y = (column + 0.5 + x - u) * side, (row + 0.5 + y - v) * side
        nx, ny, is_line = _thinnest_way(xx, xy, yy)
        map_variance = _MAP_NOISE**2 * (1 + 4 / support) * (1 + widening) ** 2
        for _ in range(1 if is_line else 2):
            gap = nx * gap_x + ny * gap_y
            # Range noise lies along the beam, so a glancing hit places a wall the better.
            facing = (nx * arm_x + ny * arm_y) ** 2 / (arm_x**2 + arm_y**2)
            variance = facing * noise**2 + map_variance
            weight = vote * (1.0 if is_line else _ROUND_WEIGHT) / (variance + gap * gap / 2)
            jacobian = (nx, ny, ny * arm_x - nx * arm_y)
            for i in range(3):
                pull[i] += weight * jacobian[i] * gap
                for j in range(3):
                    information[i, j] += weight * jacobian[i] * jacobian[j]
            nx, ny = -ny, nx
    return information, pull, matches
