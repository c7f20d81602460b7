"""A pose graph (Lu and Milios, 1997), solved by sparse Gauss-Newton with a Cauchy weight, so that
an edge which the others contradict ceases to count."""

import copy

import numpy as np
import scipy

from trundle.core.geometry import Pose, between, wrapped
from trundle.core.kernels import Array

# `measured` is the second node's pose in the first's frame; `information` is in that frame too.
EDGE = np.dtype([("nodes", int, 2), ("measured", float, 3), ("information", float, (3, 3))])

_DOUBTFUL = 9.0  # the squared error, in standard deviations, at which an edge counts half
# The most iterations; the first one's step in metres or radians that ends them.
_ROUNDS, _SETTLED = 12, 0.002
_LEAST_LENGTH = 0.05  # metres added to each edge's length, so that none is zero


class PoseGraph:
    """Poses in the map frame, joined by measured relative poses.

    The first node is fixed. `poses` and `edges` are replaced, and never changed in place.
    """

    def __init__(self) -> None:
        self.poses: Array = np.empty((0, 3))
        self.edges: Array = np.empty(0, EDGE)

    def pose(self, node: int) -> Pose:
        """A node's pose in the map frame."""
        return Pose(*self.poses[node].tolist())

    def copy(self) -> "PoseGraph":
        """A cheap copy that later changes to this graph do not affect."""
        return copy.copy(self)

    def add_node(self, pose: Pose) -> int:
        """Add a node, and return its index."""
        self.poses = np.concatenate([self.poses, [pose]])
        return len(self.poses) - 1

    def add_edges(self, edges: list[tuple[tuple[int, int], Pose, Array]]) -> None:
        """Add edges: two nodes, the second's pose in the first's frame, and its information."""
        self.edges = np.concatenate([self.edges, np.array(edges, EDGE)])

    def distances_from(self, node: int) -> Array:
        """How far it is to each node along the edges, and so how far errors may have added up."""
        lengths = np.hypot(*self.edges["measured"][:, :2].T) + _LEAST_LENGTH
        links = scipy.sparse.csr_array((lengths, self.edges["nodes"].T), (len(self.poses),) * 2)
        distances: Array = scipy.sparse.csgraph.dijkstra(links, directed=False, indices=node)
        return distances

    def errors(self, poses: Array) -> Array:
        """Each edge's residual in x, y and heading, if the nodes stood at `poses`."""
        first, second = poses[self.edges["nodes"].T]
        errors: Array = between(first, second) - self.edges["measured"]
        errors[:, 2] = wrapped(errors[:, 2])
        return errors

    def objects_to(self, poses: Array) -> Array:
        """The mask of the edges whose residual at `poses` is over 6 standard deviations."""
        return self._squares(self.errors(poses)) > 4 * _DOUBTFUL

    @property
    def strain(self) -> float:
        """The total Cauchy cost of the residuals, which `relax` minimises."""
        return float(_DOUBTFUL * np.log1p(self._squares(self.errors(self.poses)) / _DOUBTFUL).sum())

    def relax(self, trusted: int = 0) -> None:
        """Optimise the poses to fit the edges.

        The newest `trusted` edges count in full, however far off they are: at first, a true closure
        is as far off as a false one.
        """
        for done in range(_ROUNDS if len(self.edges) else 0):
            errors = self.errors(self.poses)
            weights = 1 / (1 + self._squares(errors) / _DOUBTFUL)
            weights[len(weights) - trusted :] = 1.0
            step = self._step(errors, weights)
            self.poses = self.poses + step
            if np.abs(step).max() < _SETTLED * 2**done:
                break

    def _squares(self, errors: Array) -> Array:
        squares: Array = np.einsum("ei,eij,ej->e", errors, self.edges["information"], errors)
        return squares

    def _step(self, errors: Array, weights: Array) -> Array:
        nodes, size = self.edges["nodes"], self.poses.size
        jacobians = _jacobians(*self.poses[nodes.T])
        weighted = jacobians.transpose(0, 2, 1) @ (
            self.edges["information"] * weights[:, None, None]
        )
        unknowns = (3 * nodes[:, :, None] + np.arange(3)).reshape(-1, 6)
        rows, columns = np.repeat(unknowns, 6, axis=1).ravel(), np.tile(unknowns, 6).ravel()
        normal = scipy.sparse.csc_array(
            ((weighted @ jacobians).ravel(), (rows, columns)), (size,) * 2
        )
        pull = np.bincount(unknowns.ravel(), -(weighted @ errors[:, :, None]).ravel(), size)
        factors = scipy.sparse.linalg.splu(
            normal[3:, 3:], "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        return np.concatenate([np.zeros(3), factors.solve(pull[3:])]).reshape(-1, 3)


def _jacobians(first: Array, second: Array) -> Array:
    """The 3 x 6 Jacobian of `between` for each pair of poses."""
    cos, sin, (x, y, _) = np.cos(first[:, 2]), np.sin(first[:, 2]), between(first, second).T
    nought, one = np.zeros_like(cos), np.ones_like(cos)
    jacobians = [
        [-cos, -sin, y, cos, sin, nought],
        [sin, -cos, -x, -sin, cos, nought],
        [nought, nought, -one, nought, nought, one],
    ]
    return np.array(jacobians).transpose(2, 0, 1)
