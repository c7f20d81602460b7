"""A scan as short pieces of surface, the form in which scans are matched with each other.

A piece is a row: x and y, the unit normal on the side that was seen, and the noise of its place.
The normal is zero where the surface is not straight.
"""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array, kernel
from trundle.perception.scans import Beams

X, Y, NORMAL_X, NORMAL_Y, NOISE = range(5)

_PIECE = 0.05  # metres: closer hits are one piece, or a near wall would outvote the rest
_SPAN, _LONGEST_GAP = 0.15, 1.0  # metres to the hits that give a normal; and to the adjacent hit


class View(NamedTuple):
    """One scan as `pieces` of surface, in the robot frame.

    `gaze` is the mean direction of the beams, which is near zero if they go all round.
    """

    pieces: Array
    gaze: complex

    @classmethod
    def of(cls, beams: Beams) -> "View":
        """The view of a deskewed scan."""
        met = beams.noise < math.inf
        pieces = _pieces(beams.ends[met].astype(float), beams.noise[met].astype(float))
        bearings = np.arctan2(*(beams.ends - beams.starts).T[::-1])
        return cls(pieces, complex(np.exp(1j * bearings).sum()) / max(len(bearings), 1))


def moved(pieces: Array, frame: Pose | Array) -> Array:
    """The pieces, transformed from the local frame of the pose `frame` into its parent frame."""
    return _moved(pieces, frame[0], frame[1], frame[2])


@kernel
def _moved(pieces: Array, x: float, y: float, heading: float) -> Array:
    result, cos, sin = pieces.copy(), math.cos(heading), math.sin(heading)
    for row in range(len(pieces)):
        for part in (X, NORMAL_X):
            u, v = pieces[row, part], pieces[row, part + 1]
            result[row, part], result[row, part + 1] = cos * u - sin * v, sin * u + cos * v
        result[row, X] += x
        result[row, Y] += y
    return result


@kernel
def _pieces(hits: Array, noise: Array) -> Array:
    pieces, count, first = np.empty((len(hits), 5)), 0, 0
    while first < len(hits):
        end, x, y = first, 0.0, 0.0
        while end < len(hits) and _apart(hits, first, end) < _PIECE:
            end, x, y = end + 1, x + hits[end, X], y + hits[end, Y]
        middle, piece = (first + end - 1) // 2, pieces[count]
        piece[X], piece[Y], piece[NOISE] = x / (end - first), y / (end - first), noise[middle]
        piece[NORMAL_X], piece[NORMAL_Y] = _normal(hits, middle, noise[middle])
        first, count = end, count + 1
    return pieces[:count].copy()


@kernel
def _apart(hits: Array, a: int, b: int) -> float:
    return math.sqrt((hits[a, X] - hits[b, X]) ** 2 + (hits[a, Y] - hits[b, Y]) ** 2)


@kernel
def _normal(hits: Array, middle: int, noise: float) -> tuple[float, float]:
    """The unit normal of the line fitted to the hits round one, or zero if they are not straight.

    Far or glancing hits have few neighbours.
    """
    count = x = y = xx = xy = yy = 0.0
    for way in (-1, 1):
        other = middle + max(way, 0)
        while 0 <= other < len(hits):
            reach = _LONGEST_GAP if abs(other - middle) <= 1 else _SPAN + 4 * noise
            if _apart(hits, middle, other) > reach:
                break
            u, v = hits[other, X] - hits[middle, X], hits[other, Y] - hits[middle, Y]
            count, x, y = count + 1, x + u, y + v
            xx, xy, yy, other = xx + u * u, xy + u * v, yy + v * v, other + way
    xx, xy, yy = xx - x * x / count, xy - x * y / count, yy - y * y / count
    unevenness = math.sqrt((xx - yy) ** 2 + 4 * xy * xy)
    along, across = (xx + yy + unevenness) / 2, (xx + yy - unevenness) / 2
    if count < 3 or across > 0.1 * along or across > count * (0.01 + noise) ** 2:
        return 0.0, 0.0
    angle = math.atan2(2 * xy, xx - yy) / 2
    nx, ny = -math.sin(angle), math.cos(angle)
    return (-nx, -ny) if nx * hits[middle, X] + ny * hits[middle, Y] > 0 else (nx, ny)
