"""Closing loops during a mission.

The robot drives by matching scans to its grid map, which is quick but cannot mend the past. Some of
the scans go to the mapper too, in the background. If that closes a loop which the grid has left
open, there is a `correction` for all that the robot remembers.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Pose, between, composed
from trundle.core.jobs import Job, Jobs
from trundle.core.kernels import Array
from trundle.perception.mapping.slam.alignment import Prior
from trundle.perception.mapping.slam.correction import Correction
from trundle.perception.mapping.slam.graph import PoseGraph
from trundle.perception.mapping.slam.mapper import Mapper, Placing
from trundle.perception.scans import Beams

_SPACING, _BATCH = 0.5, 4  # metres between the scans that are handed on; and how many at a time
_SHIFT, _TURN = 0.02, 0.02  # standard deviations of the step between two, in metres and radians
_GAP = 0.08  # metres: a smaller residual is not worth rebuilding the map
_ARM = 2.0  # metres: a turn counts as the shift that it makes this far off


class _Keyframe(NamedTuple):
    """A scan, and the step to it from an earlier keyframe: as a rule, the last."""

    beams: Beams
    after: int
    step: Pose


class LoopClosing:
    """Feeds scans to graph SLAM in the background, and offers a correction when a loop closes."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._worker = jobs, _Worker()
        self._job: Job[tuple[list[Placing], PoseGraph | None]] | None = None
        self._waiting: list[_Keyframe] = []
        self._times: list[float] = []
        self._believed: list[Pose] = []
        self._placings: list[Placing] = []
        self._founders: list[int] = []  # for each node, the keyframe that made it
        self._newest: dict[int, int] = {}  # and the last that fell to it
        self._beams: dict[int, Beams] = {}  # of those two
        self._graph: PoseGraph | None = None  # as of a closure that the grid does not have
        self._known = 0  # how many keyframes that graph had
        self._was_moved = False

    @property
    def has_correction(self) -> bool:
        """Whether a loop has closed that the grid map does not yet reflect."""
        return self._graph is not None

    def note_jump(self) -> None:
        """Record that the pose has jumped, so the next scan does not follow on from the last."""
        self._was_moved = True

    def note(self, time: float, beams: Beams, pose: Pose) -> None:
        """Offer a scan taken from `pose` in the map frame. One is kept about every half metre."""
        if self._job and self._job.done():
            self._take(*self._job.result())
        believed, count = self._believed, len(self._believed)
        if count and not self._was_moved and pose.distance_to(believed[-1].point) < _SPACING:
            return
        after = count - 1
        if count and self._was_moved:
            after = min(
                range(count), key=lambda keyframe: pose.distance_to(believed[keyframe].point)
            )
        step = believed[after].inverse().compose(pose) if count else pose
        self._beams[count] = Beams(*(part.astype(np.float32) for part in beams))
        self._waiting.append(_Keyframe(beams, after, step))
        self._times.append(time)
        believed.append(pose)
        self._was_moved = False
        if self._job is None and len(self._waiting) >= _BATCH:
            self._job = self._jobs.submit(partial(self._worker.work_through, self._waiting))
            self._waiting = []

    def correction(self) -> Correction:
        """The pending correction. Call it only while `has_correction` is true."""
        assert self._graph
        nodes, offsets = zip(*self._placings[: self._known], strict=True)
        believed = np.array(self._believed)
        placed = composed(self._graph.poses[list(nodes)], np.array(offsets))
        rest = composed(placed[-1], between(believed[len(placed) - 1], believed[len(placed) :]))
        return Correction(
            np.array(self._times), believed, np.vstack([placed, rest]), dict(self._beams)
        )

    def apply(self, correction: Correction) -> None:
        """Move the stored poses by a correction that the map has taken, and mark it as done."""
        poses = correction.poses(np.array(self._believed), np.array(self._times))
        self._believed, self._graph = [Pose(*pose) for pose in poses.tolist()], None

    def _take(self, placings: list[Placing], graph: PoseGraph | None) -> None:
        for keyframe, (node, _) in enumerate(placings, start=len(self._placings)):
            if node == len(self._founders):
                self._founders.append(keyframe)
            else:
                self._beams.pop(self._newest.get(node, -1), None)
                self._newest[node] = keyframe
        self._job = None
        self._placings += placings
        if graph and _is_at_odds(graph, np.array(self._believed)[self._founders]):
            self._graph, self._known = graph, len(self._placings)


class _Worker:
    """The SLAM state that only background jobs touch, one at a time."""

    def __init__(self) -> None:
        self._mapper = Mapper()
        self._placings: list[Placing] = []

    def work_through(self, keyframes: list[_Keyframe]) -> tuple[list[Placing], PoseGraph | None]:
        """Map the keyframes. Returns their placings, and the graph if a loop has been closed."""
        mapper, closed = self._mapper, self._mapper.loops.closed
        for beams, after, step in keyframes:
            if after != len(self._placings) - 1:
                mapper.resume_at(self._placings[after])
            self._placings.append(mapper.add(beams, Prior(step, _SHIFT, _TURN)))
        graph = mapper.atlas.graph.copy() if mapper.loops.closed > closed else None
        return self._placings[-len(keyframes) :], graph


def _is_at_odds(graph: PoseGraph, believed: Array) -> bool:
    """Whether an edge that holds in the graph is violated by the robot's own pose estimates."""
    errors = graph.errors(believed)
    gaps = np.hypot(errors[:, 0], errors[:, 1]) + _ARM * np.abs(errors[:, 2])
    return bool(((gaps > _GAP) & graph.objects_to(believed) & ~graph.objects_to(graph.poses)).any())
