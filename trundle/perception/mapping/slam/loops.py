"""Loop detection: recent views are searched for round nodes that are near on the floor but far
along the graph."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.core.grid import thinned
from trundle.core.kernels import Array
from trundle.perception.mapping.slam.alignment import Prior, Target
from trundle.perception.mapping.slam.atlas import NEAR, Atlas
from trundle.perception.mapping.slam.search import Window, search
from trundle.perception.mapping.slam.submaps import Submap

_EVERY = 3  # new nodes from one attempt to the next
_IN_SIGHT = 3.0  # metres to a candidate node, before allowing for drift
# Metres of graph that make up the two submaps; views in each.
_RECENT, _AROUND, _MOST_VIEWS = 4.0, 8.0, 16
# The window grows by this share of the loop's length, up to these metres.
_DRIFT, _WIDEST = 0.04, 25.0
_TWIST, _WIDEST_TURN = math.radians(0.2), math.radians(35)  # and by this angle a metre
_LEAST_SCORE, _LEAST_FIT, _MOST_CONFLICT = 0.4, 0.4, 0.2  # limits on a match, each from 0 to 1
_CLEAR_LEAD, _LEAST_LEAD = 0.08, 0.04  # the best score's lead over the next: always enough; least
_LEAST_GRIP = 0.06  # how well a match is held in its weakest direction, beside its strongest
_SLIGHT = 0.25  # metres: a closure that moves the robot further waits for a second that agrees
_SECOND_LOOK = 1.0  # metres along the graph between two closures that confirm each other
_AGREEMENT, _TURN_AGREEMENT = 0.25, math.radians(3)  # metres and radians within which they agree
_MOST_STRAIN = 60.0  # the rise in the graph's cost at which a closure is undone


class Closure(NamedTuple):
    """An edge, as `PoseGraph` takes them."""

    nodes: tuple[int, int]
    measured: Pose
    information: Array


class LoopFinder:
    """Finds and verifies loop closures, and adds them to the graph. `closed` counts them."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._unconfirmed: list[Closure] = []
        self.closed = 0

    def visit(self, node: int, distances: Array) -> bool:
        """Try to close a loop at a new node. The others lie at `distances` along the graph."""
        old = self._candidate(node, distances) if node % _EVERY == 0 else None
        closure = None if old is None else self._recognise(old, node, distances)
        if closure is None:
            return False
        self._unconfirmed = [c for c in self._unconfirmed if distances[c.nodes[1]] < 4 * NEAR]
        seconds = [other for other in self._unconfirmed if self._agree(other, closure, distances)]
        moved = self._atlas.graph.pose(node).distance_to(self._implied(closure, node).point)
        if moved > _SLIGHT and not seconds:
            self._unconfirmed.append(closure)
            return False
        self._unconfirmed = []
        return self._close([*seconds, closure])

    def _candidate(self, node: int, distances: Array) -> int | None:
        atlas, everyone = self._atlas, np.arange(len(distances))
        apart = atlas.unlikeness(everyone, atlas.views[node], atlas.graph.pose(node))
        reach = _IN_SIGHT + np.minimum(_DRIFT * distances, _WIDEST)
        candidates = everyone[(distances > NEAR + 2 * apart) & (apart < reach)]
        return int(candidates[apart[candidates].argmin()]) if len(candidates) else None

    def _recognise(self, old: int, node: int, distances: Array) -> Closure | None:
        atlas, way_round = self._atlas, float(distances[old])
        shift = 0.5 + min(_DRIFT * way_round, _WIDEST)
        turn = min(0.08 + _TWIST * way_round, _WIDEST_TURN)
        from_old = atlas.graph.distances_from(old)
        then = self._submap((from_old < _AROUND + shift) & (from_old < distances - _RECENT), old)
        now = self._submap(distances < _RECENT, node)
        expected = atlas.graph.pose(old).inverse().compose(atlas.graph.pose(node))
        peaks = search(then, now.pieces, Window(expected, shift, turn), count=2)
        if not peaks or not _stands_out(peaks[0].score, peaks[1].score):
            return None
        pieces = now.pieces[thinned(now.pieces, 0.1, 600)]
        found = Target(then.pieces).align(pieces, Prior(peaks[0].pose, 1.0, 1.0))
        weakest, strongest = np.linalg.eigvalsh(found.information[:2, :2])
        if found.fit < _LEAST_FIT or weakest < _LEAST_GRIP * strongest:
            return None
        if then.conflict(now, found.pose) > _MOST_CONFLICT:
            return None
        return Closure((old, node), found.pose, found.information / 4)

    def _submap(self, chosen: Array, centre: int) -> Submap:
        nodes = np.flatnonzero(chosen)
        return self._atlas.submap(
            np.append(nodes[:: len(nodes) // _MOST_VIEWS + 1], centre), centre
        )

    def _implied(self, closure: Closure, node: int) -> Pose:
        """Where the closure would put a node near its own."""
        old, new = map(self._atlas.graph.pose, closure.nodes)
        onward = new.inverse().compose(self._atlas.graph.pose(node))
        return old.compose(closure.measured).compose(onward)

    def _agree(self, earlier: Closure, later: Closure, distances: Array) -> bool:
        a, b = (self._implied(closure, later.nodes[1]) for closure in (earlier, later))
        return bool(
            distances[earlier.nodes[1]] > _SECOND_LOOK
            and a.distance_to(b.point) < _AGREEMENT
            and abs(wrap(a.theta - b.theta)) < _TURN_AGREEMENT
        )

    def _close(self, closures: list[Closure]) -> bool:
        """Add them, unless the rest of the graph would have to bend too far to suit."""
        graph = self._atlas.graph
        if len(closures) > 1:
            graph.relax()  # or slack that it already had would hide the strain
        poses, edges, strain = graph.poses, graph.edges, graph.strain
        graph.add_edges(list(closures))
        graph.relax(trusted=len(closures))
        if graph.strain - strain > _MOST_STRAIN:
            graph.poses, graph.edges = poses, edges
            return False
        self.closed += 1
        return True


def _stands_out(best: float, second: float) -> bool:
    """Whether the best score is good and leads the second.

    In a corridor the walls fit everywhere, and only the few doors make a difference.
    """
    return best >= _LEAST_SCORE and best - second >= min(_CLEAR_LEAD, _LEAST_LEAD + (1 - best) / 4)
