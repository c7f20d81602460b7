"""How well a scan suits a pose: a likelihood field (Thrun et al., 2005) in which a beam that would
have to pass through a wall is the least likely of all."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import Grid, thinned
from trundle.core.kernels import Array, kernel
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE
from trundle.perception.scans import Beams

_BY_SURFACE, _BY_ANGLE = 40, 24  # beams sampled evenly over surfaces, and evenly by angle
_SPACING, _FURTHEST = 0.12, 8.0  # metres: between samples on a surface; their greatest range
# The field's standard deviation in metres; the likelihood of a beam that meets the map.
_SPREAD, _MET = 0.04, 0.3
# The likelihood of a beam that ends on no surface: in the unseen, on open floor, or behind a wall.
_UNSEEN, _SHORT, _THROUGH = 0.25, 0.12, 0.03
_OPENED = 0.5  # of one that ends on a surface behind a wall, which may have been a door
_DEPTH = 0.25  # metres behind a surface that a beam must end, to have passed through it


class Fit(NamedTuple):
    """How well a scan fits the map at one pose."""

    likelihood: float  # the mean logarithm for a beam
    met: float  # the share of beams that end on a surface
    astray: float  # and of those that end on mapped floor, or on nothing behind a wall


class Field(NamedTuple):
    """A likelihood field: each cell's distance in metres to a surface, and its log-odds."""

    grid: Grid
    distances: Array
    log_odds: Array

    def fits(self, poses: Array, probes: Array) -> Array:
        """A row of `Fit` for each pose."""
        return _fits(self, poses, probes)

    def fit(self, pose: Pose, probes: Array) -> Fit:
        """How well the beams `probes` fit at one pose in the map frame."""
        return Fit(*self.fits(np.array([pose]), probes)[0].tolist())


def probes_of(beams: Beams) -> Array:
    """A sample of a scan's hits, as rows of start x and y, end x and y, and noise.

    Some are spread evenly over the surfaces and some evenly by angle, so that neither a person
    close by nor a view through a new doorway can outvote the rest.
    """
    rows = np.column_stack(beams)
    rows = rows[(beams.noise < math.inf) & (np.hypot(*beams.ends.T) < _FURTHEST)]
    along = rows[thinned(rows[:, 2:4], _SPACING, _BY_SURFACE)]
    return np.concatenate([along, rows[:: len(beams.noise) // _BY_ANGLE + 1]])


@kernel
def _fits(field: Field, poses: Array, probes: Array) -> Array:
    fits = np.zeros((len(poses), 3))
    for index in range(len(poses)):
        x, y, heading = poses[index, 0], poses[index, 1], poses[index, 2]
        cos, sin = math.cos(heading), math.sin(heading)
        total, met, telling = 0.0, 0, 0
        for probe in probes:
            x0, y0 = x + cos * probe[0] - sin * probe[1], y + sin * probe[0] + cos * probe[1]
            x1, y1 = x + cos * probe[2] - sin * probe[3], y + sin * probe[2] + cos * probe[3]
            distance, odds = _at(field, x1, y1)
            nearness = math.exp(-0.5 * (distance / (_SPREAD + probe[4])) ** 2)
            if _meets_wall(field, x0, y0, x1, y1, _DEPTH + 2 * probe[4]):
                likelihood, is_telling = max(_OPENED * nearness, _THROUGH), True
            else:
                is_telling = odds < FREE_BELOW
                likelihood = max(nearness, _SHORT if is_telling else _UNSEEN)
            total += math.log(likelihood)
            met += nearness > _MET
            telling += is_telling or nearness > _MET
        count = max(len(probes), 1)
        fits[index, 0], fits[index, 1] = total / count, met / count
        fits[index, 2] = (telling - met) / count
    return fits


@kernel
def _at(field: Field, x: float, y: float) -> tuple[float, float]:
    grid, (rows, columns) = field.grid, field.distances.shape
    row = min(max(int((y - grid.y) / grid.resolution), 0), rows - 1)
    column = min(max(int((x - grid.x) / grid.resolution), 0), columns - 1)
    return field.distances[row, column], field.log_odds[row, column]


@kernel
def _meets_wall(field: Field, x0: float, y0: float, x1: float, y1: float, spared: float) -> bool:
    """Whether a beam crosses a wall. It steps by the distance to the nearest surface."""
    length, along, side = math.hypot(x1 - x0, y1 - y0), 0.0, field.grid.resolution
    while along < length - spared:
        distance, odds = _at(
            field, x0 + (x1 - x0) * along / length, y0 + (y1 - y0) * along / length
        )
        if odds > OCCUPIED_ABOVE:
            return True
        along += max(distance - side, 0.7 * side)
    return False
