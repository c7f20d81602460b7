"""A small neural network that gives the probability that a point is on the table."""

import warnings

import numpy as np

from trundle.apps.table.samples import Samples
from trundle.apps.table.trail import as_points
from trundle.core.kernels import Array

_LAYERS = (32, 16)  # of ReLUs, whose folds can make corners, hollow ones too
_MOST_STEPS = 400  # iterations of L-BFGS
_WEIGHT_DECAY = 1e-3
_SPREAD = 2.0  # the standard deviation to which the inputs are scaled


class TableNetwork:
    """A multilayer perceptron, trained on the samples when it is made.

    `misclassified` is the share of those samples that it gets wrong.
    """

    def __init__(self, samples: Samples) -> None:
        from sklearn.exceptions import ConvergenceWarning  # slow to import
        from sklearn.neural_network import MLPClassifier

        self._middle, self._unit = samples.points.mean(), samples.points.std() / _SPREAD
        self._network = MLPClassifier(
            _LAYERS, solver="lbfgs", alpha=_WEIGHT_DECAY, max_iter=_MOST_STEPS, random_state=0
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self._network.fit(self._inputs(samples.points), samples.is_inside)
        answers = self.probability(samples.points) > 0.5
        self.misclassified = float(np.mean(answers != samples.is_inside))

    def probability(self, points: Array) -> Array:
        """The probability that each point, a complex number in metres, is on the table."""
        found: Array = self._network.predict_proba(self._inputs(points.ravel()))[:, 1]
        return found.reshape(points.shape)

    def _inputs(self, points: Array) -> Array:
        return as_points((points - self._middle) / self._unit)
