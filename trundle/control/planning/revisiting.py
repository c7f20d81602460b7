"""Paths back to blockages, to check whether a door has opened or a box or a person has gone."""

from dataclasses import replace

import cv2
import numpy as np

from trundle.control.planning.paths import SPACING
from trundle.control.planning.planner import planner_for
from trundle.core.geometry import Point
from trundle.core.grid import distance_from, stamp_disc, without_specks
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap

_LEAST_AREA = 0.1  # m² of hidden floor that is worth a look
_LEAST_CUT_OFF = 0.25  # m² of room for the body's centre that are worth another bump
_VIEW = 0.8  # metres: one look serves for all that lies within this
_STAND_OFF = 0.15  # metres short of a blockage at which the path ends


def route_up_to_blockage(costmap: Costmap, goals: Array) -> Array | None:
    """A path toward the mask `goals` over once-open floor, ending where it is now blocked."""
    route = planner_for(replace(costmap, through_blockages=True)).route_to_nearest(goals)
    if route is None:
        return None
    near_reach = cv2.dilate(costmap.reachable.view(np.uint8), np.ones((5, 5), np.uint8))
    shut = np.flatnonzero(costmap.grid.look_up(near_reach, route) == 0)
    return route[: max(shut[0] - round(_STAND_OFF / SPACING), 2)] if len(shut) else route


def route_to_next_look(costmap: Costmap, looked_from: list[Point]) -> Array | None:
    """A path to the nearest blockage that hides dirty floor and has not been looked at."""
    hidden = costmap.was_open & ~costmap.beyond_drops & ~costmap.cleanable & ~costmap.cleaned
    hidden = costmap.within_scope(hidden & ~costmap.reachable)
    hidden = without_specks(hidden, _LEAST_AREA / costmap.grid.resolution**2)
    viewed = np.zeros_like(hidden)
    for x, y in looked_from:
        stamp_disc(viewed, costmap.grid, x, y, _VIEW)
    still_shut = costmap.blocked | (viewed & ~costmap.reachable)
    return route_up_to_blockage(replace(costmap, blocked=still_shut), hidden & ~viewed)


def beside_cut_off_floor(costmap: Costmap) -> Array:
    """The mask of the cells next to floor that has been seen, has room, and cannot be reached."""
    unreached = costmap.passable & ~costmap.reachable
    worthwhile = without_specks(unreached, _LEAST_CUT_OFF / costmap.grid.resolution**2)
    return distance_from(worthwhile) * costmap.grid.resolution < 2 * costmap.body.radius
