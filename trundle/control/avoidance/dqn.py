"""A local planner that steers by a deep Q-network (Mnih et al., 2015)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trundle.control.avoidance import observation
from trundle.control.avoidance.local_planner import Situation
from trundle.control.avoidance.policy import Policy
from trundle.core.geometry import Twist
from trundle.core.kernels import Array
from trundle.hardware.profile import Profile


class Decision(NamedTuple):
    """One choice by the network: the situation, its observation and the action's index."""

    situation: Situation
    seen: Array
    action: int


class DqnPlanner:
    """A local planner that holds the policy's best action for one decision period at a time."""

    def __init__(
        self,
        policy: Policy,
        profile: Profile,
        on_decision: Callable[[Decision], None] = lambda _: None,
    ) -> None:
        self._policy, self._radius, self._on_decision = policy, profile.body.radius, on_decision
        self._units, self._twists = observation.speed_units(profile), observation.twists_of(profile)
        self._period, self._ticks = observation.ticks_per_decision(profile), 0
        self._action = observation.STOP

    def steer(self, situation: Situation) -> Twist:
        """The velocity for this tick, in m/s and rad/s."""
        if self._ticks % self._period == 0:
            seen = observation.observe(
                situation.points / self._radius,
                situation.goal / self._radius,
                np.array(situation.velocity) / self._units,
                self._action,
            )
            self._action = int(self._policy.choose(seen))
            self._on_decision(Decision(situation, seen, self._action))
        self._ticks += 1
        return Twist(*self._twists[self._action].tolist())
