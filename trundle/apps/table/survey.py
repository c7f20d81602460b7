"""From a trail round a table to its outline."""

from typing import NamedTuple

import numpy as np

from trundle.apps.table.closing import Closure, close_loop
from trundle.apps.table.network import TableNetwork
from trundle.apps.table.outline import lattice_over, outline_of
from trundle.apps.table.rim import rim_through
from trundle.apps.table.samples import Samples, depths, training_samples
from trundle.apps.table.trail import Trail, as_numbers, as_points
from trundle.core.grid import Grid
from trundle.core.kernels import Array

_BEYOND_RIM = 0.08  # metres round the rim over which the network is evaluated
_LAPS_AGREE = 0.008  # the greatest residual, in metres, of two laps that agree
# metres beyond the rim; the share of on-table readings allowed further out
_ASTRAY, _MOST_ASTRAY = 0.005, 0.005


class TableSurvey(NamedTuple):
    """A table's learnt outline, with what it was learnt from.

    `probability` lies on the `grid`, and the `outline` is where it is a half.
    """

    closure: Closure
    edge_points: Array
    samples: Samples
    misclassified: float
    grid: Grid
    probability: Array
    outline: Array


def survey_table(trail: Trail) -> TableSurvey | None:
    """Close a trail's loop and learn the outline; None unless it holds two laps that agree."""
    closure = close_loop(trail)
    edge_points = trail.edge_points(closure.track)
    rim = rim_through(edge_points)
    on_table = trail.sensed(closure.track)[~trail.off]
    if closure.residual > _LAPS_AGREE or np.mean(depths(rim, on_table) < -_ASTRAY) > _MOST_ASTRAY:
        return None
    samples = training_samples(trail, closure.track, rim)
    network = TableNetwork(samples)
    grid, shape = lattice_over(as_points(rim), _BEYOND_RIM)
    cells = as_numbers(grid.centres(np.argwhere(np.ones(shape))))
    probability = network.probability(cells.reshape(shape))
    if (outline := outline_of(probability > 0.5, grid)) is None:
        return None
    return TableSurvey(
        closure, edge_points, samples, network.misclassified, grid, probability, outline
    )
