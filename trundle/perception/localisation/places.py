"""The places in a whole map that one scan might have been taken from: a correlative search
(Olson, 2009), whose peaks are refined by the scan matcher."""

import numpy as np

from trundle.core.geometry import Pose, wrapped
from trundle.core.grid import Grid
from trundle.core.kernels import Array, kernel
from trundle.perception.localisation.field import probes_of
from trundle.perception.localisation.matching import match_scan
from trundle.perception.mapping.costmap import Costmap
from trundle.perception.scans import Beams

_STRIDE = 5  # cells between the places that are tried
_HEADINGS = np.radians(np.arange(0, 360, 3))
_RANGE = 6.0  # metres: further hits are not scored
_PEAKS, _FINALISTS = 4000, 60  # best scores that are kept; distinct ones that are refined
_DISTINCT = 0.3  # metres or radians between poses that count as different places


def likely_places(costmap: Costmap, hits: Array, beams: Beams) -> Array:
    """Distinct poses in the map at which a scan may have been taken, as rows of x, y and heading.

    `hits` is the occupancy map's layer.
    """
    ends = probes_of(beams)[:, 2:4]
    ends, roomy = ends[np.hypot(*ends.T) < _RANGE], costmap.seen & costmap.with_gap(-0.07)
    places = costmap.grid.centres(np.argwhere(roomy[::_STRIDE, ::_STRIDE]) * _STRIDE)
    field = np.exp(-0.5 * (costmap.clearance / (_STRIDE * costmap.grid.resolution)) ** 2)
    offsets = [Pose(theta=heading).transform(ends) for heading in _HEADINGS]
    scores = np.array([_scores(field, costmap.grid, places, turned) for turned in offsets]).ravel()
    best = np.argpartition(-scores, _PEAKS)[:_PEAKS] if len(scores) > _PEAKS else scores.argsort()
    heading, place = np.divmod(best[np.argsort(-scores[best], kind="stable")], max(len(places), 1))
    guesses = _distinct(np.column_stack([places[place], _HEADINGS[heading]]))
    matches = [match_scan(hits, costmap.grid, beams, Pose(*guess)) for guess in guesses.tolist()]
    return _distinct(np.array([match.pose for match in matches if match]).reshape(-1, 3))


def is_near(poses: Array, pose: Array) -> Array:
    """Which poses stand for the same place as that one."""
    turned = wrapped(poses[:, 2] - pose[2])
    near: Array = np.maximum(np.hypot(*(poses[:, :2] - pose[:2]).T), np.abs(turned)) < _DISTINCT
    return near


def _distinct(best_first: Array) -> Array:
    kept: list[Array] = []
    while len(best_first) and len(kept) < _FINALISTS:
        kept.append(best_first[0])
        best_first = best_first[~is_near(best_first, best_first[0])]
    return np.array(kept).reshape(-1, 3)


@kernel
def _scores(field: Array, grid: Grid, places: Array, offsets: Array) -> Array:
    scores = np.zeros(len(places), np.float32)
    for index in range(len(places)):
        for beam in range(len(offsets)):
            row = int((places[index, 1] + offsets[beam, 1] - grid.y) / grid.resolution)
            column = int((places[index, 0] + offsets[beam, 0] - grid.x) / grid.resolution)
            if 0 <= row < field.shape[0] and 0 <= column < field.shape[1]:
                scores[index] += field[row, column]
    return scores
