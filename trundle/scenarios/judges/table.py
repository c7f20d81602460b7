"""How well a table's outline was learnt, and how far inside its edge a fence kept the robot."""

from typing import Any

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.grid import filled
from trundle.core.kernels import Array
from trundle.perception.beliefs import Beliefs
from trundle.perception.table.finding import Table
from trundle.perception.table.outline import lattice_over, least_rectangle, size_of
from trundle.perception.table.samples import depths
from trundle.perception.table.trail import as_numbers
from trundle.scenarios.judge import Judge
from trundle.sim.referee import Referee, aligned

_KEYS = ("outline_iou", "outline_iou_from_start", "table_size_error_m", "fenced_edge_gap_m")


class TableJudge(Judge):
    kind = Table

    def measures(self, beliefs: Beliefs, referee: Referee) -> dict[str, Any]:
        table, top, track = beliefs.about(Table), referee.body.world.top, referee.track
        found: dict[str, Any] = dict.fromkeys(_KEYS)
        if top is None or table.outline is None or table.closure is None:
            return found

        def true_centres(times: Array) -> Array:
            return np.asarray(np.interp(times, track[:, 0], as_numbers(track[:, 1:3])))

        # The frames are aligned by the routes, as for the pose: the outline has no say in it.
        frame = aligned(table.closure.track.centres, true_centres(table.closure.times))[0]
        found["outline_iou"] = overlap(frame.transform(table.outline), top)
        found["outline_iou_from_start"] = overlap(
            Pose(*track[0, 1:4]).transform(table.outline), top
        )
        errors = np.subtract(size_of(table.outline), least_rectangle(top)[:2])
        found["table_size_error_m"] = float(abs(errors).max())
        if table.fenced_at:
            least = depths(as_numbers(top), true_centres(np.array(table.fenced_at))).min()
            found["fenced_edge_gap_m"] = float(least - beliefs.profile.body.radius)
        return found


def overlap(one: Array, other: Array) -> float:
    """Intersection over union."""
    grid, shape = lattice_over(np.vstack([one, other]), margin=0.02)
    first, second = filled([one], grid, shape), filled([other], grid, shape)
    return float((first & second).sum() / (first | second).sum())
