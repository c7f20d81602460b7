"""How well a scan suits a pose: a likelihood field (Thrun et al., 2005) in which a beam that would
have to pass through a wall is the least likely of all."""

import math
from typing import NamedTuple

import numpy as np

from trundle.geometry import Pose
from trundle.grid import Grid, thinned
from trundle.kernels import Array, kernel
from trundle.perception.occupancy import FREE_BELOW, OCCUPIED_ABOVE
from trundle.perception.scans import Beams

_SPACING, _MOST_BEAMS, _FURTHEST = 0.12, 64, 8.0
_SPREAD = 0.04
# The likelihood of a beam that ends on no surface: in the unseen, on open floor, or behind a wall.
_UNSEEN, _SHORT, _THROUGH = 0.25, 0.12, 0.03
_DEPTH = 0.25  # how far behind a surface a beam must end to have passed through it


class Fit(NamedTuple):
    likelihood: float  # the mean logarithm for a beam
    met: float  # the share of beams that end on a surface
    through: float


class Field(NamedTuple):
    """A map: each cell's distance to the nearest surface, and its odds of being one."""

    grid: Grid
    distances: Array
    log_odds: Array

    def fits(self, poses: Array, probes: Array) -> Array:
        """A row of `Fit` for each pose."""
        return _fits(self, poses, probes)

    def fit(self, pose: Pose, probes: Array) -> Fit:
        return Fit(*self.fits(np.array([pose]), probes)[0].tolist())


def probes_of(beams: Beams) -> Array:
    """Hits spread evenly over the surfaces, so that one thing close by cannot outvote a room.
    Each is a row: where the beam starts, where it ends, and its noise."""
    rows = np.column_stack(beams)
    rows = rows[(beams.noise < math.inf) & (np.hypot(*beams.ends.T) < _FURTHEST)]
    probes: Array = rows[thinned(rows[:, 2:4], _SPACING, _MOST_BEAMS)]
    return probes


@kernel
def _fits(field: Field, poses: Array, probes: Array) -> Array:
    fits = np.zeros((len(poses), 3))
    for index in range(len(poses)):
        x, y, heading = poses[index, 0], poses[index, 1], poses[index, 2]
        cos, sin = math.cos(heading), math.sin(heading)
        for probe in probes:
            x0, y0 = x + cos * probe[0] - sin * probe[1], y + sin * probe[0] + cos * probe[1]
            x1, y1 = x + cos * probe[2] - sin * probe[3], y + sin * probe[2] + cos * probe[3]
            distance, odds = _at(field, x1, y1)
            nearness = math.exp(-0.5 * (distance / (_SPREAD + probe[4])) ** 2)
            if _meets_wall(field, x0, y0, x1, y1, _DEPTH + 2 * probe[4]):
                fits[index, 0] += math.log(_THROUGH + _SHORT * nearness)
                fits[index, 2] += 1
            else:
                fits[index, 0] += math.log(max(nearness, _SHORT if odds < FREE_BELOW else _UNSEEN))
                fits[index, 1] += nearness > 0.3
    return fits / max(len(probes), 1)


@kernel
def _at(field: Field, x: float, y: float) -> tuple[float, float]:
    grid, (rows, columns) = field.grid, field.distances.shape
    row = min(max(int((y - grid.y) / grid.resolution), 0), rows - 1)
    column = min(max(int((x - grid.x) / grid.resolution), 0), columns - 1)
    return field.distances[row, column], field.log_odds[row, column]


@kernel
def _meets_wall(field: Field, x0: float, y0: float, x1: float, y1: float, spared: float) -> bool:
    """Strides along the beam by the distance to the nearest surface, which it cannot overstep."""
    length, along, side = math.hypot(x1 - x0, y1 - y0), 0.0, field.grid.resolution
    while along < length - spared:
        distance, odds = _at(
            field, x0 + (x1 - x0) * along / length, y0 + (y1 - y0) * along / length
        )
        if odds > OCCUPIED_ABOVE:
            return True
        along += max(distance - side, 0.7 * side)
    return False
