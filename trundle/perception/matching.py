"""Scan-to-map matching: Gauss-Newton on the distances from hits to the mapped surfaces.

Where the map's hits lie along a line the distance is taken across it, as in point-to-line ICP
(Censi, 2008). Round things and corners pull in both directions.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.geometry import Pose, wrap
from trundle.grid import Grid
from trundle.kernels import Array, kernel
from trundle.perception.occupancy import OccupancyMap, surface_near
from trundle.perception.scans import Beams

_ROUNDS = 3
_LEAST_MATCHES = 20
_MAP_NOISE = 0.012
_WIDEST_WINDOW = 4
_GUESS_INFORMATION = 400.0  # holds the guess in directions that the scan says nothing about
_CORRELATION = 3.0  # neighbouring beams share the map's errors, so they say less than they seem


class Match(NamedTuple):
    pose: Pose
    information: Array


def match_scan(occupancy: OccupancyMap, beams: Beams, guess: Pose) -> Match | None:
    """The pose near `guess` at which the beams fit the map, or None if too few of them meet it."""
    pose, start = np.array(guess), np.array(guess)
    for _ in range(_ROUNDS):
        information, pull, matches = _linearise(
            occupancy.hits.cells, occupancy.layers.grid, beams, pose
        )
        if matches < _LEAST_MATCHES:
            return None
        step = np.linalg.solve(
            information + _GUESS_INFORMATION * np.eye(3), pull + _GUESS_INFORMATION * (start - pose)
        )
        pose += step
        if step @ step < 1e-6:
            break
    x, y, heading = pose.tolist()
    return Match(Pose(x, y, wrap(heading)), information / _CORRELATION)


@kernel
def _linearise(hits: Array, grid: Grid, beams: Beams, pose: Array) -> tuple[Array, Array, int]:
    information, pull, matches = np.zeros((3, 3)), np.zeros(3), 0
    cos, sin, side = math.cos(pose[2]), math.sin(pose[2]), grid.resolution
    for beam in range(len(beams.noise)):
        noise = beams.noise[beam]
        if noise == math.inf:
            continue
        arm_x = cos * beams.ends[beam, 0] - sin * beams.ends[beam, 1]
        arm_y = sin * beams.ends[beam, 0] + cos * beams.ends[beam, 1]
        u, v = (pose[0] + arm_x - grid.x) / side, (pose[1] + arm_y - grid.y) / side
        row, column, reach = (
            math.floor(v),
            math.floor(u),
            min(2 + int(noise / side), _WIDEST_WINDOW),
        )
        if not (reach <= row < hits.shape[0] - reach and reach <= column < hits.shape[1] - reach):
            continue
        support, x, y, xx, xy, yy = surface_near(hits, row, column, reach)
        if support == 0:
            continue
        matches += 1
        gap_x, gap_y = (column + 0.5 + x - u) * side, (row + 0.5 + y - v) * side
        normal = 0.5 * math.atan2(2 * xy, xx - yy) + math.pi / 2
        is_line = math.hypot(xx - yy, 2 * xy) > 0.4 * (xx + yy)
        variance = noise**2 + _MAP_NOISE**2 * (1 + 4 / support)
        for axis in range(1 if is_line else 2):
            nx, ny = math.cos(normal + axis * math.pi / 2), math.sin(normal + axis * math.pi / 2)
            gap = nx * gap_x + ny * gap_y
            weight = (1.0 if is_line else 0.5) / (variance + gap * gap / 2)
            slope = (nx, ny, ny * arm_x - nx * arm_y)
            for i in range(3):
                pull[i] += weight * slope[i] * gap
                for j in range(3):
                    information[i, j] += weight * slope[i] * slope[j]
    return information, pull, matches
