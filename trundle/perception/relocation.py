"""Finding the robot in its own map from one scan: a correlative search (Olson, 2009), whose
best places are refined by the scan matcher and must leave one clear winner."""

import math

import numpy as np

from trundle.geometry import Pose, wrap
from trundle.grid import Grid
from trundle.kernels import Array, kernel
from trundle.perception.floor_plan import FloorPlan
from trundle.perception.matching import match_scan
from trundle.perception.scans import Beams

_STRIDE = 4  # cells between the places that are tried
_HEADING_STEP = math.radians(2.5)
_GYRO_DOUBT = math.radians(15)
_SEARCH_BEAMS, _SEARCH_RANGE = 60, 6.0
_FINALISTS = 12
_DISTINCT = 0.3
_GOOD_FIT, _CLEAR_LEAD = 0.55, 0.1


def find_pose(plan: FloorPlan, hits: Array, beams: Beams) -> Pose | None:
    """Where the beams were seen from, or None if no place fits or several do.

    A gyro keeps its heading while the robot is carried, so that heading is tried first.
    """
    is_hit = beams.noise < math.inf
    beams = Beams(*(part[is_hit] for part in beams))
    near = beams.ends[np.hypot(*beams.ends.T) < _SEARCH_RANGE]
    roomy = plan.seen & plan.with_gap(-0.05)
    places = plan.grid.centres(np.argwhere(roomy[::_STRIDE, ::_STRIDE]) * _STRIDE)
    if len(near) < _SEARCH_BEAMS or not len(places):
        return None
    for doubt in (_GYRO_DOUBT, math.pi):
        headings = plan.pose.theta + np.arange(-doubt, doubt, _HEADING_STEP)
        guesses = _best_guesses(plan, places, headings, near[:: len(near) // _SEARCH_BEAMS])
        matches = (match_scan(hits, plan.grid, beams, guess) for guess in guesses)
        fits = sorted(((_fit(plan, beams, m.pose), m.pose) for m in matches if m), reverse=True)
        if fits and fits[0][0] >= _GOOD_FIT:
            best, pose = fits[0]
            rivals = [fit for fit, other in fits if _apart(pose, other)]
            return pose if best - max(rivals, default=0.0) >= _CLEAR_LEAD else None
    return None


def _apart(a: Pose, b: Pose) -> bool:
    return a.distance_to(b.point) > _DISTINCT or abs(wrap(a.theta - b.theta)) > _DISTINCT


def _best_guesses(plan: FloorPlan, places: Array, headings: Array, ends: Array) -> list[Pose]:
    likelihood = np.exp(-0.5 * (plan.clearance / (_STRIDE * plan.grid.resolution)) ** 2)
    scores = np.array(
        [_scores(likelihood, plan.grid, places, Pose(theta=h).transform(ends)) for h in headings]
    )
    guesses: list[Pose] = []
    for index in np.argsort(-scores, axis=None)[:2000]:
        heading, place = divmod(int(index), len(places))
        guess = Pose(float(places[place, 0]), float(places[place, 1]), float(headings[heading]))
        if len(guesses) < _FINALISTS and all(_apart(guess, other) for other in guesses):
            guesses.append(guess)
    return guesses


def _fit(plan: FloorPlan, beams: Beams, pose: Pose) -> float:
    """The share of beams that end on a mapped surface without passing through another."""
    ends = pose.transform(beams.ends)
    on_surface = plan.grid.look_up(plan.clearance, ends) < 0.03 + 2 * beams.noise
    on_the_way = pose.transform(np.linspace(0, 0.85, 50)[:, None, None] * beams.ends)
    through = plan.grid.look_up(plan.occupied, on_the_way).any(axis=0)
    return float(np.mean(on_surface & ~through))


@kernel
def _scores(likelihood: Array, grid: Grid, places: Array, offsets: Array) -> Array:
    scores = np.zeros(len(places), np.float32)
    for index in range(len(places)):
        for beam in range(len(offsets)):
            row = int((places[index, 1] + offsets[beam, 1] - grid.y) / grid.resolution)
            column = int((places[index, 0] + offsets[beam, 0] - grid.x) / grid.resolution)
            if 0 <= row < likelihood.shape[0] and 0 <= column < likelihood.shape[1]:
                scores[index] += likelihood[row, column]
    return scores
