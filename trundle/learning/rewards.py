"""The shaped reward, for episodes and for hand-offs kept from runs alike. Lengths are in radii."""

import numpy as np

from trundle.core.kernels import Array

_ARRIVAL, _COLLISION = 2.0, -5.0  # rewards at an episode's end
_PER_RADIUS_GAINED = 0.2
_PER_DECISION = -0.015
_PER_CHANGE = -0.01  # against dithering between left and right
_AT_A_TOUCH, _CLOSE = -0.3, 0.35  # the reward at no gap; the gap in radii at which it fades out
_MOST_GAINED = 1.0  # radii in one decision, either way


def reward(gained: Array, gaps: Array, changed: Array, arrived: Array, collided: Array) -> Array:
    """Each robot's reward for one decision.

    `gained` is by how much the path to the goal has shortened, `gaps` is the clearance, and
    `changed` says whether the action differs from the last.
    """
    crowding = np.clip(1 - gaps / _CLOSE, 0, 1)
    total: Array = (
        _PER_RADIUS_GAINED * np.clip(gained, -_MOST_GAINED, _MOST_GAINED)
        + _PER_DECISION
        + _PER_CHANGE * changed
        + _AT_A_TOUCH * crowding**2
        + _ARRIVAL * arrived
        + _COLLISION * collided
    )
    return total
