"""A duelling network (Wang et al., 2016) that learns by double DQN (van Hasselt et al., 2016)."""

import copy
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor, nn

from trundle.control.avoidance import observation
from trundle.control.avoidance.policy import Policy
from trundle.core.kernels import Array
from trundle.learning.replay import Transitions

_TARGET_FOLLOWS = 0.01  # share of the way that the target moves to the network at each update
_AVERAGE_FOLLOWS = 0.002  # the same, for the averaged network


class Network(nn.Module):
    """The duelling Q-network of a `Policy`, as a trainable torch module."""

    def __init__(self, policy: Policy) -> None:
        super().__init__()
        self.weights = nn.ParameterList(torch.tensor(weights) for weights, _ in policy.layers)
        self.biases = nn.ParameterList(torch.tensor(bias) for _, bias in policy.layers)
        self._layers = list(zip(self.weights, self.biases, strict=True))

    def forward(self, seen: Tensor) -> Tensor:
        for weights, bias in self._layers[:-1]:
            seen = torch.addmm(bias, seen, weights).relu_()
        weights, bias = self._layers[-1]
        heads = torch.addmm(bias, seen, weights)
        return heads[:, :1] + heads[:, 1:] - heads[:, 1:].mean(dim=1, keepdim=True)

    def export(self) -> Policy:
        """A `Policy` with a copy of the present weights, which runs without torch."""
        layers = [(w.detach().numpy().copy(), b.detach().numpy().copy()) for w, b in self._layers]
        return Policy(layers, {})


def untrained_policy(hidden: Sequence[int], rng: np.random.Generator) -> Policy:
    """A policy with those hidden widths, random weights and zero biases."""

    def layer(inputs: int, outputs: int) -> tuple[Array, Array]:
        weights = rng.uniform(-1, 1, (inputs, outputs)) / np.sqrt(inputs)
        return weights.astype(np.float32), np.zeros(outputs, np.float32)

    widths = [observation.SIZE, *hidden, 1 + len(observation.ACTIONS)]
    return Policy([layer(*sizes) for sizes in pairwise(widths)], {})


class Learner:
    """A double DQN learner: the online network, its target, and a moving average of it.

    `average` trails the network further than the target does. It is the one to ship: a Q-network's
    choices flicker from one update to the next, and its average's do not.
    """

    def __init__(self, start: Policy) -> None:
        torch.set_num_threads(1)  # at this size a second thread gains little, and a run repeats
        self.network = Network(start)
        self._target = copy.deepcopy(self.network).requires_grad_(False)
        self.average = copy.deepcopy(self._target)
        self._optimiser = torch.optim.Adam(self.network.parameters(), fused=True)
        self._own = list(self.network.parameters())
        self._followers = [
            (list(self._target.parameters()), _TARGET_FOLLOWS),
            (list(self.average.parameters()), _AVERAGE_FOLLOWS),
        ]

    @torch.no_grad()
    def choose(self, seen: Array) -> Array:
        """The online network's greedy action for each row of observations."""
        choices: Array = self.network(torch.from_numpy(seen)).argmax(dim=1).numpy()
        return choices

    def learn(self, batch: Transitions, learning_rate: float) -> None:
        """Take one Adam step on the batch's Huber loss, then update the target and the average."""
        seen, returns, discounts, later = (
            torch.from_numpy(part).float()
            for part in (batch.seen, batch.returns, batch.discounts, batch.seen_later)
        )
        with torch.no_grad():
            best = self.network(later).argmax(dim=1, keepdim=True)
            worth = returns + discounts * self._target(later).gather(1, best)[:, 0]
        guess = self.network(seen).gather(1, torch.from_numpy(batch.actions)[:, None])[:, 0]
        self._optimiser.param_groups[0]["lr"] = learning_rate
        self._optimiser.zero_grad()
        nn.functional.smooth_l1_loss(guess, worth).backward()  # type: ignore[no-untyped-call]
        self._optimiser.step()
        with torch.no_grad():
            for parameters, share in self._followers:
                for follower, leader in zip(parameters, self._own, strict=True):
                    follower.lerp_(leader, share)
