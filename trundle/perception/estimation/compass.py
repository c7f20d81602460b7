"""The magnetometer as a check on the heading, wherever the field is the Earth's alone."""

import cmath
import math
from collections import deque

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.hardware.sensors import Magnetometer
from trundle.perception.estimation.magnetism import FieldModel, FieldSurvey, agreeing, fit_field

_STEP, _SWING = 0.1, 0.3  # metres or radians over which readings are averaged into one
_UNEVENNESS = 0.4  # microtesla by which the field of an undisturbed room varies
_GATE = 3.0  # standard deviations
_LASTING = 4.0  # an error stays with the place, so a reading counts for less than its noise says
_WARY_FOR = 3  # readings after a disturbed one: the fringe of a disturbance passes the tests
_SURVEYED, _REFIT_EVERY = 300, 60  # readings
_CLEARLY_BETTER = 1.5  # times as many readings that a new model must explain to replace the old


class Compass:
    """A self-calibrating compass that rejects disturbed readings.

    `disturbance` names the test that the last reading failed, if it failed one.
    """

    def __init__(self, spec: Magnetometer) -> None:
        self._spec, self._last = spec, Pose()
        self._heard: list[tuple[complex, float, complex]] = []
        self._survey = deque[tuple[complex, float, complex]](maxlen=_SURVEYED)
        self._taken = self._wary = 0
        self.model: FieldModel | None = None
        self.disturbance: str | None = None

    def update(
        self, field: tuple[float, float, float], pose: Pose, heading_spread: float
    ) -> tuple[float, float] | None:
        """Take in a reading in microtesla.

        Returns a heading correction and its standard deviation, in radians, or None if there is no
        new one.
        """
        self._heard.append((complex(*field[:2]), field[2], cmath.rect(1, -pose.theta)))
        swung = abs(wrap(pose.theta - self._last.theta))
        if pose.distance_to(self._last.point) < _STEP and swung < _SWING:
            return None
        heard, self._heard, self._last = self._heard, [], pose
        level, vertical, turn = (sum(part) / len(heard) for part in zip(*heard, strict=True))
        self._learn(level, vertical, turn)
        if self.model is None:
            return None
        noise = math.hypot(self._spec.noise / math.sqrt(len(heard)), _UNEVENNESS)
        return self._gate(self.model, level, vertical, turn, noise, heading_spread)

    def turn_map(self, angle: float) -> None:
        """Rotate north by `angle` radians, when the heading in the map is reset by that much."""
        shift, self._heard = cmath.rect(1, angle), []
        turned = ((level, vertical, turn / shift) for level, vertical, turn in self._survey)
        self._survey = deque(turned, _SURVEYED)
        if self.model:
            self.model = self.model._replace(north=self.model.north * shift)

    def _learn(self, level: complex, vertical: float, turn: complex) -> None:
        """Add a reading and refit now and then.

        A model is kept while it serves, since each new one absorbs the heading's error so far.
        """
        self._survey.append((level, vertical, turn))
        self._taken += 1
        if self._taken % _REFIT_EVERY:
            return
        survey = FieldSurvey(*map(np.array, zip(*self._survey, strict=True)))
        tolerance = _GATE * math.hypot(self._spec.noise / 2, _UNEVENNESS)
        explained = agreeing(self.model, survey, tolerance).mean() if self.model else 0.0
        rival = fit_field(survey, tolerance) if _CLEARLY_BETTER * explained < 1 else None
        if rival and agreeing(rival, survey, tolerance).mean() > _CLEARLY_BETTER * explained:
            self.model = rival

    def _gate(
        self,
        model: FieldModel,
        level: complex,
        up: float,
        turn: complex,
        noise: float,
        heading_deviation: float,
    ) -> tuple[float, float] | None:
        """The innovation and its standard deviation, or None near a disturbance.

        Strength and dip are tested first, as they do not depend on the heading.
        """
        read, expected = level - model.iron, model.north * turn
        strength, dip = cmath.polar(complex(abs(read), up))
        usual_strength, usual_dip = cmath.polar(complex(abs(expected), model.vertical))
        innovation, spread = cmath.phase(expected * read.conjugate()), noise / abs(model.north)
        failed = {
            "strength": abs(strength - usual_strength) > _GATE * noise,
            "dip": abs(dip - usual_dip) * usual_strength > _GATE * noise,
            "direction": abs(innovation) > _GATE * math.hypot(spread, heading_deviation),
        }
        self.disturbance = next((test for test, has_failed in failed.items() if has_failed), None)
        self._wary = _WARY_FOR if self.disturbance else max(self._wary - 1, 0)
        return None if self._wary else (innovation, _LASTING * spread)
