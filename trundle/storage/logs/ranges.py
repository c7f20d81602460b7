"""Telling returns from the numbers that lasers give for having had none."""

import math

import numpy as np

from trundle.core.kernels import Array

# Just above its reach, whichever it is set to, a SICK has error codes such as 51.06 and 81.91.
_SICK_CODES = (8.183, 8.192), (32.7, 32.77), (50.0, 52.0), (80.0, 82.0)
# The longest range is a code if it is _PILE times as common as each of the _NEIGHBOURS below it.
_NEIGHBOURS, _PILE = 10, 5
_FURTHEST = 1000.0  # metres; no return is this long


def reach_of(scans: list[Array], stated: float) -> float:
    """The range in metres from which readings mean no return; infinite if none of them does."""
    ranges = np.concatenate(scans)
    values, counts = np.unique(ranges[(ranges > 0) & (ranges < _FURTHEST)], return_counts=True)
    if not len(values):
        return stated
    for low, high in _SICK_CODES:
        if low <= values[-1] <= high:
            return min(stated, low)
    # Real ranges thin out toward the longest. A pile on that very value is a code.
    is_piled = len(counts) > 1 and counts[-1] > _PILE * counts[-1 - _NEIGHBOURS : -1].max()
    return min(stated, float(values[-1])) if is_piled else stated


def returns_only(ranges: Array, reach: float, least: float = 0.0) -> Array:
    """The ranges, with infinity for each that is not a return from `least` up to `reach` metres."""
    is_return = (ranges > 0) & (ranges >= least) & (ranges < min(reach, _FURTHEST))
    return np.where(is_return, ranges, math.inf)


def max_range_of(scans: list[Array], reach: float) -> float:
    """The laser's reach in metres, or failing that its longest return."""
    if reach < _FURTHEST:
        return reach
    return max(float(ranges[ranges < math.inf].max(initial=0.0)) for ranges in scans)
