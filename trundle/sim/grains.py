"""Dirt as grains. The more of them lie under the head, the smaller the share that a pass lifts."""

import math

import numpy as np

from trundle.core.geometry import Point, on_circle
from trundle.core.kernels import Array, kernel
from trundle.sim.world import Heap

# A grain that lies alone under the head is lifted at this rate; among n, at 1 / sqrt(n) of it.
LIFT_RATE = 8.0  # per second
_DUST = -1  # the owner of a grain that is in no heap


class Grains:
    """The grains of dirt that are still on the floor, in heaps or as dust."""

    def __init__(self, head_radius: float, rng: np.random.Generator) -> None:
        self._head_radius, self._rng = head_radius, rng
        self._places = np.empty(0, complex)
        self._owners = np.empty(0, int)  # the heap that each is of
        self.heaps: list[Heap] = []
        self.dust = 0
        self.lifted_a_second = 0.0  # in the last tick
        self._brushed: list[float] = []  # how long the head has been over each heap

    def spill(self, heap: Heap) -> None:
        """Add a heap's grains, spread uniformly over its disc."""
        distances = heap.radius * np.sqrt(self._rng.random(heap.grains))
        around = on_circle(1.0, self._rng.uniform(0, math.tau, heap.grains))
        self._add(around * distances[:, None] + heap.centre, len(self.heaps))
        self.heaps.append(heap)
        self._brushed.append(0.0)

    def strew(self, count: int, places: Array) -> None:
        """Add `count` grains of dust, each at a random one of those world-frame points."""
        if len(places):
            self._add(self._rng.choice(places, count), _DUST)
            self.dust += count

    def brush(self, at: Point | None, dt: float) -> None:
        """Lift grains for `dt` seconds with the head at a world-frame point; None is brush off."""
        self.lifted_a_second = 0.0
        if at is None or not (self.heaps or self.dust):
            return
        for index, heap in enumerate(self.heaps):
            self._brushed[index] += dt * (
                math.dist(at, heap.centre) < heap.radius + self._head_radius
            )
        under = _within(self._places, complex(*at), self._head_radius)
        if len(under):
            share = -math.expm1(-LIFT_RATE * dt / math.sqrt(len(under)))
            gone = under[self._rng.random(len(under)) < share]
            self._places, self._owners = (
                np.delete(self._places, gone),
                np.delete(self._owners, gone),
            )
            self.lifted_a_second = len(gone) / dt

    def measures(self) -> dict[str, object]:
        """The report's dirt figures: the share removed, and each heap's grains and brush time."""
        total = self.dust + sum(heap.grains for heap in self.heaps)
        left = np.bincount(self._owners[self._owners != _DUST], minlength=len(self.heaps)).tolist()
        return {
            "dirt_removed": 1 - len(self._places) / total if total else None,
            "heaps": [
                {"grains": heap.grains, "left": grains, "seconds": round(seconds, 2)}
                for heap, grains, seconds in zip(self.heaps, left, self._brushed, strict=True)
            ],
        }

    def _add(self, places: Array, owner: int) -> None:
        self._places = np.concatenate([self._places, places @ (1, 1j)])
        self._owners = np.concatenate([self._owners, np.full(len(places), owner)])


@kernel
def _within(places: Array, centre: complex, radius: float) -> Array:
    """The indices of the places that lie in a disc."""
    found, count = np.empty(len(places), np.int64), 0
    for index in range(len(places)):
        off = places[index] - centre
        if abs(off.real) <= radius and abs(off) <= radius:  # the first test is far quicker
            found[count], count = index, count + 1
    return found[:count]
