"""Where to look from next, in a search."""

import numpy as np

from trundle.apps.marbles.search import Ground
from trundle.control.planning.planner import planner_for
from trundle.control.planning.tour import order_places
from trundle.core.kernels import Array
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.rooms.viewpoints import choose_viewpoints

_SPACING = 4  # cells between the places that are tried first


def route_to_viewpoint(costmap: Costmap, ground: Ground) -> Array | None:
    """To the first on the shortest tour of viewpoints from which the unsearched floor is seen.
    None if no more of it can be."""
    grid, cells = ground.grid, np.moveaxis(np.indices(ground.clear.shape), 0, -1)
    roomy = costmap.reachable & costmap.with_gap(costmap.body.comfortable_gap / 2)
    stands = (ground.clear == 1) & costmap.grid.look_up(roomy, grid.centres(cells))
    tried = np.argwhere((stands & ground.unsearched)[::_SPACING, ::_SPACING]) * _SPACING
    candidates = np.vstack([grid.centres(tried), costmap.pose.point])
    viewpoints = choose_viewpoints(
        ground.clear, ground.unsearched, stands, grid, candidates, ground.sight
    )
    if not len(viewpoints):
        return None
    planner = planner_for(costmap)
    lengths = planner.distances(np.vstack([viewpoints, costmap.pose.point]))
    order = order_places(lengths[:-1, :-1], lengths[-1, :-1], np.zeros(len(viewpoints)))
    return planner.link(np.array(costmap.pose.point), viewpoints[order[0]])
