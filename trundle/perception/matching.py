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

_FINE, _COARSE_TO_FINE = (0, 0, 0), (3, 3, 2, 1, 0, 0)  # cells by which windows are widened
_GOOD_SHARE = 0.7
_LEAST_MATCHES = 20
_ROUND_WEIGHT = 0.15  # the middle of a corner or a leg shifts with the side it is seen from
_MAP_NOISE = 0.018
_HOLD = 400 * np.eye(3)  # holds the guess in directions that the scan says nothing about


class Match(NamedTuple):
    pose: Pose
    information: Array


def match_scan(occupancy: OccupancyMap, beams: Beams, guess: Pose) -> Match | None:
    """The pose near `guess` at which the beams fit the map, or None if too few of them meet it."""
    pose, start = np.array(guess), np.array(guess)
    hits, grid = occupancy.hits.cells, occupancy.layers.grid
    hit_count = np.count_nonzero(beams.noise < math.inf)
    fit = _linearise(hits, grid, beams, pose, 0)
    # Wide windows draw from further off, but blur rough walls, so they are for a poor guess only.
    widenings = _COARSE_TO_FINE if fit[2] < _GOOD_SHARE * hit_count else _FINE
    for round_number, widening in enumerate(widenings):
        if round_number or widening:
            fit = _linearise(hits, grid, beams, pose, widening)
        information, pull, matches = fit
        if matches < _LEAST_MATCHES:
            return None
        step = np.linalg.solve(information + _HOLD, pull + _HOLD @ (start - pose))
        pose += step
        if not widening and step @ step < 1e-6:
            break
    x, y, heading = pose.tolist()
    return Match(Pose(x, y, wrap(heading)), information)


@kernel
def _linearise(
    hits: Array, grid: Grid, beams: Beams, pose: Array, widening: int
) -> tuple[Array, Array, int]:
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
            widening + 1 + (noise > side),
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
        map_variance = _MAP_NOISE**2 * (1 + 4 / support) * (1 + widening) ** 2
        for axis in range(1 if is_line else 2):
            nx, ny = math.cos(normal + axis * math.pi / 2), math.sin(normal + axis * math.pi / 2)
            gap = nx * gap_x + ny * gap_y
            # Range noise lies along the beam, so a glancing hit places a wall the better.
            facing = (nx * arm_x + ny * arm_y) ** 2 / (arm_x**2 + arm_y**2)
            variance = facing * noise**2 + map_variance
            weight = (1.0 if is_line else _ROUND_WEIGHT) / (variance + gap * gap / 2)
            slope = (nx, ny, ny * arm_x - nx * arm_y)
            for i in range(3):
                pull[i] += weight * slope[i] * gap
                for j in range(3):
                    information[i, j] += weight * slope[i] * slope[j]
    return information, pull, matches
