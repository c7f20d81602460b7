"""Following the robot from scan to scan, on odometry that may slip, stall or be missing."""

import math
from collections import deque
from statistics import median

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.perception.mapping.slam.alignment import Alignment, Prior, Target
from trundle.perception.mapping.slam.search import Window, search
from trundle.perception.mapping.slam.submaps import Submap
from trundle.perception.mapping.slam.views import View

# Shares of pieces that meet, below which to search near; search wide; keep the prior.
_GOOD_FIT, _POOR_FIT, _NO_FIT = 0.88, 0.55, 0.2
_SEARCHED = 5.0  # standard deviations round the prior
_WIDEST_SHIFT, _WIDEST_TURN = 1.5, math.radians(100)  # the largest search window: metres, radians
_CONFLICT_COST, _PRIOR_COST, _CLEARLY_BETTER = 2.0, 0.025, 0.02  # in fit
_GRIPPED = 1500.0  # a match with this much information every way can judge the odometry
# Metres in a step worth learning from; steps kept; steps needed.
_TELLING_STEP, _MEMORY, _ENOUGH = 0.04, 200, 20


def track(submap: Submap, view: View, prior: Prior) -> Alignment:
    """A view's alignment with a submap, by ICP from the prior.

    While the fit is poor the odometry may be wrong, so wider windows are searched.
    """
    target = Target(submap.pieces)
    best = target.align(view.pieces, prior)
    shift, turn = _SEARCHED * prior.shift, min(_SEARCHED * prior.turn, _WIDEST_TURN)

    seen = Submap([view], [Pose()])

    def merit(found: Alignment) -> float:
        evidence = found.fit - _CONFLICT_COST * submap.conflict(seen, found.pose)
        return evidence - _PRIOR_COST * math.log1p(prior.squared_mahalanobis(found.pose))

    for enough, window in (
        (_GOOD_FIT, Window(prior.pose, min(shift, _WIDEST_SHIFT), turn)),
        (_POOR_FIT, Window(prior.pose, _WIDEST_SHIFT, _WIDEST_TURN)),
    ):
        if best.fit < enough:
            for peak in search(submap, view.pieces, window, count=3):
                rival = target.align(view.pieces, prior, peak.pose)
                if (
                    rival.fit > best.fit - 0.2
                    and Prior(best.pose, 0.03, 0.01).squared_mahalanobis(rival.pose) > 1
                ):
                    best = rival if merit(rival) > merit(best) + _CLEARLY_BETTER else best
    return best if best.fit > _NO_FIT else Alignment(prior.pose, np.zeros((3, 3)), 0.0)


class Odometer:
    """A model of odometry whose quality is unknown.

    Its scale and its spread are learnt where scans fix the pose, for use in corridors where they do
    not.
    """

    def __init__(self) -> None:
        self._scales: deque[float] = deque(maxlen=_MEMORY)
        self._errors: deque[float] = deque(maxlen=_MEMORY)
        self._told: Pose | None = None
        self._expected = self._last_step = Pose()

    def expect(self, told: Pose | None) -> Prior:
        """The prior for a step that odometry reports. With None, the last step is repeated."""
        self._told, last, expected = told, self._last_step, self._expected
        if told is None:
            return Prior(last, 0.3, 0.4)
        is_known = len(self._scales) >= _ENOUGH
        scale, spread = (median(self._scales), median(self._errors)) if is_known else (1.0, 0.06)
        step = self._expected = Pose(scale * told.x, scale * told.y, told.theta)
        # A reading that came late is made up for by the next, which is then as wrong.
        shift = 0.01 + 2 * spread * _effort(step) + expected.distance_to(last.point)
        turn = 0.05 + 0.15 * _effort(step) + abs(wrap(expected.theta - last.theta))
        return Prior(step, shift, turn)

    def learn(self, step: Pose, found: Alignment) -> None:
        """Update the scale and the spread from the `step` that scan matching found."""
        told, self._last_step = self._told, step
        is_gripped = np.linalg.eigvalsh(found.information[:2, :2])[0] > _GRIPPED
        if told and is_gripped and (length := math.hypot(*told.point)) > _TELLING_STEP:
            self._scales.append(math.hypot(*step.point) / length)
            self._errors.append(self._expected.distance_to(step.point) / _effort(told))


def _effort(step: Pose) -> float:
    return math.hypot(*step.point) + abs(step.theta)
