"""A trained Q-network as the robot runs it: a few NumPy matrices, and how they were made."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from trundle.control.avoidance import observation
from trundle.core.errors import InputError, Place
from trundle.core.formats.archives import load_archive, save_archive
from trundle.core.kernels import Array

SHIPPED_POLICY = Path(__file__).parent / "policy.npz"


@dataclass(frozen=True, eq=False)
class Policy:
    """A duelling Q-network (Wang et al., 2016).

    Each layer is a weight matrix and a bias. The last gives the state's value, then each action's
    advantage.
    """

    layers: list[tuple[Array, Array]]
    provenance: dict[str, Any]

    @property
    def shape(self) -> tuple[int, ...]:
        """The widths of the hidden layers."""
        return tuple(len(bias) for _, bias in self.layers[:-1])

    def values(self, seen: Array) -> Array:
        """Each action's Q-value, for one observation or for a batch."""
        for weights, bias in self.layers[:-1]:
            seen = np.maximum(seen @ weights + bias, 0)
        weights, bias = self.layers[-1]
        value, advantages = np.split(seen @ weights + bias, [1], axis=-1)
        values: Array = value + advantages - advantages.mean(axis=-1, keepdims=True)
        return values

    def choose(self, seen: Array) -> Array:
        """The index of the best action, for one observation or for a batch."""
        choices: Array = self.values(seen).argmax(axis=-1)
        return choices

    def arrays(self, prefix: str = "") -> dict[str, Array]:
        """The weights and biases by name, for storing in an archive."""
        return {
            f"{prefix}{part}{index}": array
            for index, layer in enumerate(self.layers)
            for part, array in zip(("weights", "bias"), layer, strict=True)
        }

    @classmethod
    def from_arrays(cls, arrays: dict[str, Array], path: Path, prefix: str = "") -> "Policy":
        """A policy without provenance, from stored arrays. `path` is named if they are damaged."""
        count = sum(name.startswith(f"{prefix}weights") for name in arrays)
        nothing = np.empty(0)
        weights = [arrays.get(f"{prefix}weights{index}", nothing) for index in range(count)]
        biases = [arrays.get(f"{prefix}bias{index}", nothing) for index in range(count)]
        widths = [observation.SIZE, *(bias.size for bias in biases)]
        if (
            [matrix.shape for matrix in weights] != list(pairwise(widths))
            or any(bias.ndim != 1 for bias in biases)
            or widths[-1] != 1 + len(observation.ACTIONS)
        ):
            raise InputError.at(Place(str(path)), "is damaged: its layers do not fit together")
        layers = zip(weights, biases, strict=True)
        return cls([(w.astype(np.float32), b.astype(np.float32)) for w, b in layers], {})


def save_policy(policy: Policy, path: Path) -> None:
    """Write a policy and its provenance to an archive."""
    save_archive(path, "policy", policy.provenance, policy.arrays())


def load_policy(path: Path) -> Policy:
    """The policy in an archive, with its provenance. Raises `InputError` if it is damaged."""
    provenance, arrays = load_archive(path, "policy")
    return Policy(Policy.from_arrays(arrays, path).layers, provenance)
