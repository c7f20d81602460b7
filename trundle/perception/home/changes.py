"""Telling furniture that has moved since the last run from a way that is shut for now."""

import numpy as np

from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.mapping.occupancy import KNOWN_FREE


def overtaken(costmap: Costmap) -> Array:
    """Floor that was open by the old map alone: this run has neither seen nor reached it. A room
    that is mostly cut off is left out, for its door is shut and it is still to be cleaned."""
    unconfirmed: Array = (
        costmap.once_open & ~costmap.reachable & (costmap.log_odds > KNOWN_FREE - 0.01)
    )
    if costmap.rooms is None:
        return unconfirmed
    labels = costmap.rooms.labels_over(costmap.grid, unconfirmed.shape)
    was_open, is_open = (
        np.bincount(labels[mask], minlength=len(costmap.rooms.rooms) + 1)
        for mask in (costmap.once_open, costmap.once_open & costmap.reachable)
    )
    gone: Array = unconfirmed & (2 * is_open > was_open)[labels]
    return gone
