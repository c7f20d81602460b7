"""The hyperparameters of a DQN training, and their schedules."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from trundle.core.formats.schema import Section
from trundle.core.units import Share

_LEAST_EPSILON, _LAST_LEARNING_RATE = 0.02, 0.1  # the latter is a share of the first rate


def _widths(given: object) -> object:
    return given.lower().split("x") if isinstance(given, str) else given


LearningRate = Annotated[float, Field(gt=0, le=1)]
Discount = Annotated[float, Field(gt=0, lt=1)]
EpsilonDecay = Annotated[Share, Field(gt=0)]
Shape = Annotated[
    tuple[Annotated[int, Field(ge=1, le=1024)], ...],
    Field(min_length=1, max_length=6),
    BeforeValidator(_widths),
]


class Hyperparameters(Section):
    """The settings of a training. `shape` has the widths of the hidden layers.

    `epsilon_decay` is the share of the steps over which exploring falls to its least.
    """

    seed: int = Field(default=0, ge=0)
    steps: int = Field(default=1_000_000, ge=1)
    learning_rate: LearningRate = 1e-3
    discount: Discount = 0.98
    epsilon_decay: EpsilonDecay = 0.15
    shape: Shape = (192, 128)

    def epsilon_at(self, step: int) -> float:
        """The probability of a random action at that step: it decays exponentially, 1 to 0.02."""
        return float(_LEAST_EPSILON ** min(step / (self.epsilon_decay * self.steps), 1.0))

    def learning_rate_at(self, step: int) -> float:
        """The learning rate at that step: it falls linearly to a tenth of `learning_rate`."""
        return self.learning_rate * (1 - (1 - _LAST_LEARNING_RATE) * min(step / self.steps, 1.0))
