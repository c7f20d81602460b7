"""Telling furniture that has moved since the last run from a way that is shut for now."""

import numpy as np

from trundle.kernels import Array
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.occupancy import KNOWN_FREE


def overtaken(plan: FloorPlan) -> Array:
    """Floor that was open by the old map alone: this run has neither seen nor reached it. A room
    that is mostly cut off is left out, for its door is shut and it is still to be cleaned."""
    unconfirmed: Array = plan.once_open & ~plan.reachable & (plan.log_odds > KNOWN_FREE - 0.01)
    if plan.rooms is None:
        return unconfirmed
    labels = plan.rooms.labels_over(plan.grid, unconfirmed.shape)
    was_open, is_open = (
        np.bincount(labels[mask], minlength=len(plan.rooms.rooms) + 1)
        for mask in (plan.once_open, plan.once_open & plan.reachable)
    )
    gone: Array = unconfirmed & (2 * is_open > was_open)[labels]
    return gone
