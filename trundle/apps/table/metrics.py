"""How well a table's outline was learnt, and how far inside its edge a fence kept the robot."""

import numpy as np

from trundle.apps.table.outline import lattice_over, least_rectangle, size_of
from trundle.apps.table.samples import depths
from trundle.apps.table.table import Table
from trundle.apps.table.trail import as_numbers
from trundle.core.geometry import Pose
from trundle.core.grid import filled
from trundle.core.kernels import Array
from trundle.core.units import Length, Share
from trundle.scenarios.metrics import Metric, measure
from trundle.sim.referee import aligned


@measure
class TableOutline(Metric):
    """The learnt outline's error against the table's true top, and the least gap to its edge."""

    outline_iou: Share
    outline_iou_from_start: Share
    table_size_error_m: Length
    fenced_edge_gap_m: Length

    reads = ("table",)

    def finish(self) -> None:
        table: Table = self.blackboard.table
        top, track = self.robot.world.top, self.referee.track
        if top is None or table.outline is None or table.closure is None:
            return

        def true_centres(times: Array) -> Array:
            return np.asarray(np.interp(times, track[:, 0], as_numbers(track[:, 1:3])))

        # The frames are aligned by the routes, as for the pose: the outline has no say in it.
        frame = aligned(table.closure.track.centres, true_centres(table.closure.times))[0]
        self.outline_iou = overlap(frame.transform(table.outline), top)
        self.outline_iou_from_start = overlap(Pose(*track[0, 1:4]).transform(table.outline), top)
        errors = np.subtract(size_of(table.outline), least_rectangle(top)[:2])
        self.table_size_error_m = float(abs(errors).max())
        if table.fenced_at:
            least = depths(as_numbers(top), true_centres(np.array(table.fenced_at))).min()
            self.fenced_edge_gap_m = float(least - self.robot.profile.body.radius)


def overlap(one: Array, other: Array) -> float:
    """The intersection over union of two polygons, from 0 to 1."""
    grid, shape = lattice_over(np.vstack([one, other]), margin=0.02)
    first, second = filled([one], grid, shape), filled([other], grid, shape)
    return float((first & second).sum() / (first | second).sum())
