"""Fitting the undisturbed magnetic field to readings of which many are disturbed.

Level (horizontal) fields are complex numbers. A reading is the Earth's field, rotated back by the
heading, plus the robot's hard-iron offset. The two separate as the robot turns, so no manual
calibration is needed.
"""

from typing import NamedTuple

import numpy as np

from trundle.core.kernels import Array

_APART = 1.0  # between the `turns` of two readings that can tell the iron from the Earth: 60 deg
_STRIDES = (5, 11, 23, 47)  # index steps between the readings that are paired
_LEAST_SHARE = 0.3  # of the readings, that must agree
_LEAST_SPREAD = 0.4  # standard deviation of their `turns`
_LEAST_LEVEL = 5.0  # microtesla; near a pole, or behind a shield, a compass shows nothing


class FieldSurvey(NamedTuple):
    """Magnetometer readings, in microtesla.

    `turns` are exp(-i heading), which rotate the map frame into the robot frame.
    """

    levels: Array
    verticals: Array
    turns: Array


class FieldModel(NamedTuple):
    """The undisturbed field, in microtesla: the Earth's, and the robot's hard-iron offset."""

    north: complex  # the Earth's level field, in the map's frame
    iron: complex
    vertical: float  # of both, as no turn can tell them apart


def agreeing(model: FieldModel | tuple[Array, ...], survey: FieldSurvey, tolerance: float) -> Array:
    """Which readings a model explains. Columns of models give a row for each."""
    north, iron, vertical = model
    level = np.abs(north * survey.turns + iron - survey.levels)
    agree: Array = np.hypot(level, vertical - survey.verticals) < tolerance
    return agree


def fit_field(survey: FieldSurvey, tolerance: float) -> FieldModel | None:
    """The model that most readings agree with, or None if they do not determine one.

    Each pair of readings proposes a model, as in RANSAC (Fischler and Bolles, 1981).
    """
    levels, verticals, turns = survey
    first = np.tile(np.arange(len(turns)), len(_STRIDES))
    second = (first + np.repeat(_STRIDES, len(turns))) % len(turns)
    telling = np.abs(turns[first] - turns[second]) > _APART
    if not telling.any():
        return None
    first, second = first[telling, None], second[telling, None]
    north = (levels[first] - levels[second]) / (turns[first] - turns[second])
    proposals = north, levels[first] - north * turns[first], verticals[first]
    votes = agreeing(proposals, survey, tolerance)
    agreed = votes[votes.sum(axis=1).argmax()]
    for _ in range(2):
        if agreed.mean() < _LEAST_SHARE or turns[agreed].std() < _LEAST_SPREAD:
            return None
        slope, intercept = np.polyfit(turns[agreed], levels[agreed], 1).tolist()
        model = FieldModel(slope, intercept, float(verticals[agreed].mean()))
        agreed = agreeing(model, survey, tolerance)
    return model if abs(model.north) > _LEAST_LEVEL else None
