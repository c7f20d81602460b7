"""Learning to drive toward a light, by Q-learning (Watkins, 1989) on its direction."""

import math
from statistics import fmean
from typing import Literal

import numpy as np

from trundle.core.geometry import Twist
from trundle.learning.q_learning import QTable

Credit = Literal["sensed", "commanded"]

DIRECTIONS = (
    "ahead", "ahead left", "left", "behind left", "behind", "behind right", "right", "ahead right",
)  # fmt: skip
ACTIONS = {"straight": Twist(0.3, 0.0), "left": Twist(0.3, 0.54), "right": Twist(0.3, -0.54)}
PERIOD = 0.5  # seconds between decisions

_AHEAD, _BEHIND = DIRECTIONS.index("ahead"), DIRECTIONS.index("behind")
_ALPHA, _GAMMA = 0.3, 0.5  # learning rate and discount
# Boltzmann exploration: the first temperature, its factor per episode, and its floor
_FIRST_TEMPERATURE, _COOLING, _COLDEST = 5.0, 0.65, 1e-9
_NOTICEABLE = ACTIONS["left"].angular / 2  # rad/s that count as turning


def direction_of(bearing: float) -> int:
    """The index in DIRECTIONS of a bearing, given in radians in the robot frame."""
    return round(bearing / math.tau * len(DIRECTIONS)) % len(DIRECTIONS)


def reward(before: float, after: float, turn_rate: float) -> int:
    """The reward, -1, 0 or 1, for what happened between two decisions.

    `before` and `after` are the light's bearings in radians, and `turn_rate` is in rad/s. The
    bearings alone would not show a turn toward a light that is close, so the right action would be
    unlearnt there.
    """
    toward, direction = turn_rate * math.copysign(1.0, before), direction_of(after)
    if toward > _NOTICEABLE or direction == _AHEAD:
        return 1
    return -1 if toward < -_NOTICEABLE or direction == _BEHIND else 0


class LightLessons:
    """The Q-table, and the number of episodes that it has been trained on."""

    def __init__(self) -> None:
        self.table, self.episodes = QTable[int](len(ACTIONS), _ALPHA, _GAMMA), 0

    @property
    def temperature(self) -> float:
        """The temperature of Boltzmann exploration, which falls with each episode."""
        return max(_FIRST_TEMPERATURE * _COOLING**self.episodes, _COLDEST)


class LightSeeker:
    """The agent for one episode. It sees only the light's bearing and its own turn rate.

    Steering lags, so a decision's reward is partly due to the decision before it. `credit` says
    which action gets the reward: the one "commanded", or the one nearest the "sensed" turn rate.
    With None, it neither learns nor explores.
    """

    def __init__(
        self, lessons: LightLessons, credit: Credit | None, rng: np.random.Generator
    ) -> None:
        self._lessons, self._credit, self._rng = lessons, credit, rng
        self._bearing: float | None = None
        self._action, self._since = 0, PERIOD
        self._turn_rates: list[float] = []

    @property
    def action(self) -> str:
        """The name of the action in force, a key of ACTIONS."""
        return list(ACTIONS)[self._action]

    def steer(self, bearing: float, turn_rate: float, dt: float) -> Twist:
        """This tick's velocity, from the light's bearing in radians and the turn rate in rad/s.

        A new action is chosen every PERIOD.
        """
        self._since += dt
        self._turn_rates.append(turn_rate)
        if self._since >= PERIOD - dt / 2:
            self._decide(bearing)
            self._bearing, self._since, self._turn_rates = bearing, 0.0, []
        return ACTIONS[self.action]

    def _decide(self, bearing: float) -> None:
        table, direction, before = self._lessons.table, direction_of(bearing), self._bearing
        if self._credit is None:
            self._action = table.best(direction)
            return
        if before is not None:
            turn_rate = fmean(self._turn_rates)
            action = _nearest_action(turn_rate) if self._credit == "sensed" else self._action
            table.learn(direction_of(before), action, reward(before, bearing, turn_rate), direction)
        self._action = table.boltzmann(direction, self._lessons.temperature, self._rng)


def _nearest_action(turn_rate: float) -> int:
    return int(np.argmin([abs(twist.angular - turn_rate) for twist in ACTIONS.values()]))
