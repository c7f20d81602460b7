"""The views that have been kept, and the graph of the poses that they were seen from."""

import cmath

import numpy as np

from trundle.core.geometry import Pose, between
from trundle.core.kernels import Array
from trundle.perception.mapping.slam.graph import PoseGraph
from trundle.perception.mapping.slam.submaps import Submap
from trundle.perception.mapping.slam.views import View

NEAR = 6.0  # metres along the graph's edges, over which errors stay too small to matter
_TURNING = 1.0  # how much looking another way counts, as metres


class Atlas:
    """The pose graph, and the view that was kept for each of its nodes."""

    def __init__(self) -> None:
        self.graph = PoseGraph()
        self.views: list[View] = []
        self._gazes: Array = np.empty(0, complex)

    def add(self, view: View, pose: Pose) -> int:
        """Add a node with its view, and return the node's index."""
        self.views.append(view)
        self._gazes = np.append(self._gazes, view.gaze)
        return self.graph.add_node(pose)

    def unlikeness(self, nodes: Array, view: View, pose: Pose) -> Array:
        """Each node's distance from `pose` in metres, plus a penalty for facing another way."""
        x, y, headings = self.graph.poses[nodes].T
        turned = self._gazes[nodes] * np.exp(1j * headings) - view.gaze * cmath.rect(1, pose.theta)
        unlikeness: Array = np.hypot(x - pose.x, y - pose.y) + _TURNING * np.abs(turned)
        return unlikeness

    def submap(self, nodes: Array, centre: int) -> Submap:
        """Those nodes' views, in the frame of the `centre` node."""
        poses = between(self.graph.poses[centre], self.graph.poses[nodes])
        return Submap([self.views[node] for node in nodes], map(Pose._make, poses.tolist()))
