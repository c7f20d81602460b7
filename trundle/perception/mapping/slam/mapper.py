"""The SLAM front end: scans in, poses out.

Each scan is aligned with the views round it, and becomes a node of the graph only if it adds to
them. So the graph grows with the area and not with time.
"""

from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, composed
from trundle.core.kernels import Array
from trundle.perception.mapping.slam.alignment import Alignment, Prior, Target
from trundle.perception.mapping.slam.atlas import NEAR, Atlas
from trundle.perception.mapping.slam.loops import Closure, LoopFinder
from trundle.perception.mapping.slam.tracking import track
from trundle.perception.mapping.slam.views import View
from trundle.perception.scans import Beams

# Metres between nodes: usually; and where the view is new.
_NODE_SPACING, _LEAST_SPACING = 0.35, 0.08
_LOCAL_VIEWS, _TIES = 10, 4  # views that a scan is tracked on; neighbours tried for edges
_FAMILIAR = 0.75  # a view that fits worse shows something new
# Such an edge's least fit; its prior in metres and radians.
_TIE_FIT, _TIE_SHIFT, _TIE_TURN = 0.3, 0.1, 0.03
_NOWHERE = 1e-2 * np.eye(3)  # a little information, which keeps an edge's matrix invertible


class Placing(NamedTuple):
    """A pose in the frame of a node, with which it moves when a loop closes."""

    node: int
    offset: Pose


class Mapper:
    """Graph SLAM over a stream of scans.

    The first motion is from the origin, and is taken as it is.
    """

    def __init__(self) -> None:
        self.atlas = Atlas()
        self.loops = LoopFinder(self.atlas)
        self._placing = Placing(0, Pose())
        self.last_match = Alignment(Pose(), np.zeros((3, 3)), 0.0)
        self._near: Array = np.zeros(1, int)

    def poses_of(self, placings: list[Placing]) -> Array:
        """The current pose of each placing in the map frame, as rows of x, y and heading."""
        nodes, offsets = zip(*placings, strict=True)
        return composed(self.atlas.graph.poses[list(nodes)], np.array(offsets))

    def resume_at(self, placing: Placing) -> None:
        """Take the next motion from there, and not from the last scan."""
        self._placing = placing
        self._near = np.flatnonzero(self.atlas.graph.distances_from(placing.node) < NEAR)

    def add(self, beams: Beams, motion: Prior) -> Placing:
        """Add a scan, and return where it was taken.

        `motion` is the prior on the step from the last scan.
        """
        view, atlas = View.of(beams), self.atlas
        if not atlas.views:
            return Placing(atlas.add(view, motion.pose), Pose())
        anchor, offset = self._placing
        frame, prior = atlas.graph.pose(anchor), motion._replace(pose=offset.compose(motion.pose))
        local = self._most_alike(view, frame.compose(prior.pose))[0][:_LOCAL_VIEWS]
        found = self.last_match = track(atlas.submap(local, anchor), view, prior)
        pose = frame.compose(found.pose)
        nodes, unlikeness = self._most_alike(view, pose)
        if unlikeness[0] < (_NODE_SPACING if found.fit > _FAMILIAR else _LEAST_SPACING):
            nearest = int(nodes[0])
            self.resume_at(Placing(nearest, atlas.graph.pose(nearest).inverse().compose(pose)))
            return self._placing
        node = atlas.add(view, pose)
        ties = (self._tie(int(other), node) for other in nodes[:_TIES] if other != anchor)
        step = Closure(
            (anchor, node), found.pose, found.information + prior.information_at(found.pose)
        )
        atlas.graph.add_edges([step, *filter(None, ties)])
        self.loops.visit(node, atlas.graph.distances_from(node))
        self.resume_at(Placing(node, Pose()))
        return self._placing

    def _most_alike(self, view: View, pose: Pose) -> tuple[Array, Array]:
        unlikeness = self.atlas.unlikeness(self._near, view, pose)
        order = np.argsort(unlikeness, kind="stable")
        return self._near[order], unlikeness[order]

    def _tie(self, other: int, node: int) -> Closure | None:
        """An edge from matching two views alone, which owes nothing to the poses of others."""
        graph, views = self.atlas.graph, self.atlas.views
        prior = Prior(graph.pose(other).inverse().compose(graph.pose(node)), _TIE_SHIFT, _TIE_TURN)
        found = Target(views[other].pieces).align(views[node].pieces, prior)
        if found.fit < _TIE_FIT or prior.squared_mahalanobis(found.pose) > 1:
            return None
        return Closure((other, node), found.pose, found.information + _NOWHERE)
