"""Mending a bag's header stamps by the times at which its recorder received the messages."""

import numpy as np

from trundle.core.kernels import Array

_LONGEST_DELAY = 0.5  # seconds between a message's stamp and its arrival


def mended(stamps: Array, received: Array) -> Array:
    """The stamps, with each that was left at zero replaced by its arrival less the usual delay."""
    is_set = stamps != 0
    if not is_set.any():
        return received
    guesses = received - np.median((received - stamps)[is_set])
    is_meant = abs(guesses) < _LONGEST_DELAY  # a simulator's clock does start at zero
    return np.where(is_set | is_meant, stamps, guesses)


def clock_gap(scans: Array, odometry: Array) -> float:
    """Seconds to add to the odometry's stamps if another computer's clock gave them; usually 0.

    Both arguments are rows of stamp and time received.
    """
    gap = float(np.median(np.diff(odometry)) - np.median(np.diff(scans)))
    helps = uncovered(scans[:, 0], odometry[:, 0] + gap) < uncovered(scans[:, 0], odometry[:, 0])
    return gap if abs(gap) > _LONGEST_DELAY and helps else 0.0


def uncovered(stamps: Array, times: Array) -> int:
    """How many stamps lie well before the first of the times, or after the last."""
    first, last = times.min() - _LONGEST_DELAY, times.max() + _LONGEST_DELAY
    return int(np.count_nonzero((stamps < first) | (stamps > last)))
