"""Sub-pixel edges of a patch, and least-squares circles through parts of them (Kåsa, 1976).

A rim has a row for each point: x, y, and the outward normal as x and y.
"""

import math

import numpy as np

from trundle.core.kernels import Array, kernel

_SMOOTHING = 3  # points on each side that give the outline's direction
_ACROSS = 3  # pixels on each side of the outline, beyond which colours are no longer mixed
_TOLERANCES = 3.0, 2.0, 1.5, 1.0, 0.7, 0.5, 0.5  # pixels, from one round of a fit to the next
_NEAR_MISS, _PENALTY = 1.5, 0.5  # pixels within which a miss counts against a fit; its weight
_FEWEST_POINTS = 6
_ALIGNED = math.cos(math.radians(25))  # the most that a point's normal may be off the radial


@kernel
def rim_of(outline: Array, picture: Array, covered: Array) -> Array:
    """The rim of an outline: where the colour is half-way from inside to outside.

    The picture's own edge is left out.
    """
    rim, count = np.empty((len(outline), 4)), 0
    colours = np.empty((2 * _ACROSS + 1, 3))
    for index in range(len(outline)):
        before = outline[(index - _SMOOTHING) % len(outline)]
        after = outline[(index + _SMOOTHING) % len(outline)]
        length = math.hypot(after[0] - before[0], after[1] - before[1]) + 1e-9
        out_x, out_y = (before[1] - after[1]) / length, (after[0] - before[0]) / length
        x, y = outline[index, 0] + out_x / 2, outline[index, 1] + out_y / 2
        if _sample_across(picture, covered, x, y, out_x, out_y, colours):
            shift = _inside_share(colours) - _ACROSS - 0.5
            rim[count, 0], rim[count, 1] = x + shift * out_x, y + shift * out_y
            rim[count, 2], rim[count, 3] = out_x, out_y
            count += 1
    return rim[:count]


@kernel
def _sample_across(
    picture: Array, covered: Array, x: float, y: float, out_x: float, out_y: float, colours: Array
) -> bool:
    """Fill `colours` from inside to outside. False if that would leave the picture."""
    for step in range(len(colours)):
        u, v = x + (step - _ACROSS) * out_x, y + (step - _ACROSS) * out_y
        column, row = math.floor(u), math.floor(v)
        if not (0 <= row < covered.shape[0] - 1 and 0 <= column < covered.shape[1] - 1):
            return False
        if not (covered[row, column] and covered[row + 1, column + 1]):
            return False
        u, v = u - column, v - row
        for c in range(3):
            upper = picture[row, column, c] * (1 - u) + picture[row, column + 1, c] * u
            lower = picture[row + 1, column, c] * (1 - u) + picture[row + 1, column + 1, c] * u
            colours[step, c] = upper * (1 - v) + lower * v
    return True


@kernel
def _inside_share(colours: Array) -> float:
    """How many of the samples have the first one's colour rather than the last's. Blur does not
    change the sum, as it would move the place where a threshold is crossed."""
    total, contrast = 0.0, 1e-9
    for channel in range(3):
        difference = colours[0, channel] - colours[-1, channel]
        contrast += difference**2
        for step in range(len(colours)):
            total += difference * (colours[step, channel] - colours[-1, channel])
    return total / contrast


@kernel
def fit_circle(rim: Array, x: float, y: float, radius: float) -> tuple[float, float, float, float]:
    """The least-squares circle through the rim points near a guess: x, y, radius and support.

    The support counts the points on the circle. Near misses count against it, because a straight
    edge that touches a circle has many.
    """
    for tolerance in _TOLERANCES:
        allowed = tolerance * max(radius / 30, 1.0) if tolerance > 1 else tolerance
        near = _points_near(rim, x, y, radius, allowed)
        if len(near) < _FEWEST_POINTS:
            return x, y, radius, 0.0
        x, y, radius = _circle_through(near)
    on = len(_points_near(rim, x, y, radius, _TOLERANCES[-1]))
    beside = len(_points_near(rim, x, y, radius, _NEAR_MISS)) - on
    return x, y, radius, on - _PENALTY * beside


@kernel
def _points_near(rim: Array, x: float, y: float, radius: float, tolerance: float) -> Array:
    is_near = np.empty(len(rim), np.bool_)
    for index in range(len(rim)):
        dx, dy = rim[index, 0] - x, rim[index, 1] - y
        distance = math.sqrt(dx * dx + dy * dy)
        faces_out = dx * rim[index, 2] + dy * rim[index, 3] > _ALIGNED * distance
        is_near[index] = faces_out and abs(distance - radius) < tolerance
    return rim[is_near]


@kernel
def _circle_through(rim: Array) -> tuple[float, float, float]:
    """The centre and radius of a circle through the points, by Kåsa's linear fit."""
    mean_x, mean_y = rim[:, 0].mean(), rim[:, 1].mean()
    uu = uv = vv = us = vs = 0.0
    for index in range(len(rim)):
        u, v = rim[index, 0] - mean_x, rim[index, 1] - mean_y
        uu, uv, vv = uu + u * u, uv + u * v, vv + v * v
        us, vs = us + u * (u * u + v * v), vs + v * (u * u + v * v)
    determinant = 2 * (uu * vv - uv * uv) + 1e-9
    u, v = (us * vv - vs * uv) / determinant, (vs * uu - us * uv) / determinant
    return mean_x + u, mean_y + v, math.sqrt(u * u + v * v + (uu + vv) / len(rim))
