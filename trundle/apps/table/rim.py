"""From loose points on a table's edge to a ring through them, with its corners put back.

The points are ordered by cheapest insertion and 2-opt (Croes, 1958). They are complex numbers, x +
iy, in metres.
"""

import cmath
import math

import numpy as np

from trundle.core.kernels import Array

_SAME_PLACE = 0.035  # metres within which touches are merged
_SHARP = math.radians(50)  # the least turn that is restored as a corner
_STRAIGHTER = 0.2  # one side of a corner bends by at most this share of its angle
_LONGEST_RUN, _WAVER = 0.3, 0.007  # metres: a straight run's length, and its deviation, at most
_CORNER_REACH = 0.45  # metres; a sensor stays at most about this far from a sharp corner's tip


def rim_through(points: Array) -> Array:
    """A counter-clockwise ring through unordered points of the edge.

    It is the shortest round trip through them, since that follows the curve that they lie on.
    """
    ring = _untangled(_threaded(_merged(points)))
    return _with_corners(ring if signed_area(ring) > 0 else ring[::-1])


def signed_area(ring: Array) -> float:
    """The area inside a ring in m²: positive if it runs counter-clockwise."""
    return float((np.conj(ring) * np.roll(ring, -1)).imag.sum() / 2)


def _merged(points: Array) -> Array:
    """The points, with close ones averaged: a side between those could point anywhere."""
    groups: list[list[complex]] = []
    for point in points:
        if near := [group for group in groups if abs(group[0] - point) < _SAME_PLACE]:
            near[0].append(point)
        else:
            groups.append([point])
    return np.array([np.mean(group) for group in groups])


def _threaded(points: Array) -> Array:
    """A ring through the points, with each inserted where it lengthens the ring least."""
    ring = points[:2]
    for point in points[2:]:
        following = np.roll(ring, -1)
        detours = abs(ring - point) + abs(following - point) - abs(following - ring)
        ring = np.insert(ring, detours.argmin() + 1, point)
    return ring


def _untangled(ring: Array) -> Array:
    """2-opt: turn a stretch round while that makes the ring shorter."""
    while True:
        following = np.roll(ring, -1)
        sides = abs(following - ring)
        swapped = abs(ring[:, None] - ring) + abs(following[:, None] - following)
        gains = np.triu(sides[:, None] + sides - swapped, 2)
        first, last = divmod(int(gains.argmax()), len(ring))
        if gains[first, last] < 1e-9:
            return ring
        ring = np.concatenate([ring[: first + 1], ring[last:first:-1], ring[last + 1 :]])


def _with_corners(ring: Array) -> Array:
    """Where a side cuts across between two runs of edge, add the point at which they meet."""
    corners = {index + 1: _corner_after(np.roll(ring, -index - 1)) for index in range(len(ring))}
    found = {index: corner for index, corner in corners.items() if corner is not None}
    return np.insert(ring, list(found), list(found.values()))


def _corner_after(ring: Array) -> complex | None:
    """The corner that is cut off between the ring's last point and its first, if one is."""
    if len(ring) < 6:
        return None
    into, cut, out_of = -_run_from(ring[::-1]), ring[0] - ring[-1], _run_from(ring)
    first, second = cmath.phase(cut / into), cmath.phase(out_of / cut)
    angle = first + second
    bends = (abs(cmath.phase((c - b) / (b - a))) for a, b, c in (ring[:3], ring[-3:]))
    if first * second <= 0 or not max(_SHARP, min(bends) / _STRAIGHTER) < abs(angle) < math.pi:
        return None
    reach = abs(cut) * math.sin(second) / math.sin(angle)
    return complex(ring[-1] + reach * into / abs(into)) if reach < _CORNER_REACH else None


def _run_from(points: Array) -> complex:
    """The vector from the first point to the furthest up to which they keep to a straight line."""
    steps, last = points - points[0], 1
    for further in range(2, len(steps)):
        length = abs(steps[further])
        if (
            length > _LONGEST_RUN
            or abs((steps[:further] / steps[further]).imag).max() * length > _WAVER
        ):
            break
        last = further
    return complex(steps[last])
