"""The space that a hyperparameter search ranges over."""

import itertools
import random
from typing import Annotated, Any, Literal

from optuna.trial import Trial
from pydantic import Field

from trundle.core.formats.schema import FormatVersion, Section
from trundle.learning.hyperparameters import (
    Discount,
    EpsilonDecay,
    Hyperparameters,
    LearningRate,
    Shape,
)

_NUMBERS = ("learning_rate", "discount", "epsilon_decay")


class Search(Section):
    """The settings of a search: its sampler, the steps of each trial, and the values to try.

    A grid tries the listed values. TPE tries any number from the least to the greatest.
    """

    format: FormatVersion = 1
    sampler: Literal["tpe", "grid"] = "tpe"
    seed: int = Field(default=0, ge=0)
    steps: Annotated[int, Field(ge=1)] = 300_000
    learning_rate: list[LearningRate] = Field(default=[3e-4, 1e-3, 3e-3])
    discount: list[Discount] = Field(default=[0.95, 0.99])
    epsilon_decay: list[EpsilonDecay] = Field(default=[0.1, 0.5])
    shape: list[Shape] = Field(default=[(64, 64), (192, 128)])

    def grid(self) -> list[dict[str, Any]]:
        """Every combination of the listed values, shuffled so that a part is a fair sample."""
        axes = {name: sorted(set(getattr(self, name))) for name in _NUMBERS}
        axes["shape"] = self._shapes()
        points = [dict(zip(axes, at, strict=True)) for at in itertools.product(*axes.values())]
        random.Random(self.seed).shuffle(points)
        return points

    def hyperparameters_for(self, trial: Trial) -> Hyperparameters:
        """The hyperparameters that an Optuna trial suggests from within this search's ranges."""
        chosen: dict[str, Any] = {"seed": self.seed, "steps": self.steps}
        for name in _NUMBERS:
            values = getattr(self, name)
            log = name == "learning_rate"
            chosen[name] = trial.suggest_float(name, min(values), max(values), log=log)
        return Hyperparameters(shape=trial.suggest_categorical("shape", self._shapes()), **chosen)  # type: ignore[arg-type]

    def _shapes(self) -> list[str]:
        return ["x".join(map(str, widths)) for widths in sorted(set(self.shape))]
