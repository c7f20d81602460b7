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
_VIEW = 0.7  # one look serves for what lies within this
_STAND_OFF = 0.15


def route_up_to_blockage(plan: FloorPlan, goals: Array) -> tuple[Array, Point] | None:
    """Toward the goals by ways that were once open, as far as they still are; and where they
    are shut, or the goal if they are not."""
    route = Planner(replace(plan, through_blockages=True)).route_to_nearest(goals)
    if route is None:
        return None
    near_reach = cv2.dilate(plan.reachable.view(np.uint8), np.ones((5, 5), np.uint8))
    shut = np.flatnonzero(plan.grid.look_up(near_reach, route) == 0)
    end = shut[0] if len(shut) else len(route) - 1
    return route[: max(end - round(_STAND_OFF / SPACING), 2)], (route[end, 0], route[end, 1])


def next_look(plan: FloorPlan, looked_at: list[Point]) -> tuple[Array, Point] | None:
    """The way to the nearest blockage that hides dirty floor and has not been looked at."""
    hidden = plan.once_open & ~plan.reachable & ~plan.cleaned & ~plan.beyond_drops
    hidden = without_specks(hidden & ~plan.cleanable, _LEAST_AREA / plan.grid.resolution**2)
    blocked = plan.blocked.copy()
    for x, y in looked_at:
        stamp_disc(blocked, plan.grid, x, y, _VIEW)
    return route_up_to_blockage(replace(plan, blocked=blocked & ~plan.reachable), hidden & ~blocked)
