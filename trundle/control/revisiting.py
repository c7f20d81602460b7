"""Going back to look: a door may have opened again, a box or a person gone."""

from dataclasses import replace

import cv2
import numpy as np

from trundle.control.planner import Planner
from trundle.control.routes import SPACING
from trundle.geometry import Point
from trundle.grid import stamp_disc, without_specks
from trundle.kernels import Array
from trundle.perception.floor_plan import FloorPlan

_LEAST_AREA = 0.1  # m²
_VIEW = 0.8  # one look serves for what lies within this
_STAND_OFF = 0.15


def route_up_to_blockage(plan: FloorPlan, goals: Array) -> Array | None:
    """Toward the goals by ways that were once open, as far as they still are."""
    route = Planner(replace(plan, through_blockages=True)).route_to_nearest(goals)
    if route is None:
        return None
    near_reach = cv2.dilate(plan.reachable.view(np.uint8), np.ones((5, 5), np.uint8))
    shut = np.flatnonzero(plan.grid.look_up(near_reach, route) == 0)
    return route[: max(shut[0] - round(_STAND_OFF / SPACING), 2)] if len(shut) else route


def route_to_next_look(plan: FloorPlan, looked_from: list[Point]) -> Array | None:
    """To the nearest blockage that hides dirty floor and has not been looked at."""
    hidden = plan.once_open & ~plan.beyond_drops & ~plan.cleanable & ~plan.cleaned
    hidden = plan.within_scope(hidden & ~plan.reachable)
    hidden = without_specks(hidden, _LEAST_AREA / plan.grid.resolution**2)
    viewed = np.zeros_like(hidden)
    for x, y in looked_from:
        stamp_disc(viewed, plan.grid, x, y, _VIEW)
    still_shut = plan.blocked | (viewed & ~plan.reachable)
    return route_up_to_blockage(replace(plan, blocked=still_shut), hidden & ~viewed)
