"""Somewhere in a world to drive straight."""

import math
from dataclasses import replace

import numpy as np

from trundle.core.geometry import Pose
from trundle.sim.space import Space, distance_to
from trundle.sim.world import World

_GAP = 0.15


def with_open_start(world: World, radius: float, length: float, seed: int) -> World:
    """The world with a start, drawn by the seed, that has so much open floor ahead of it."""
    rng, places, edges = np.random.default_rng(seed), Space(world, radius).places, world.edges
    for _ in range(100_000):
        x, y = rng.choice(places).tolist()
        start = Pose(x, y, rng.uniform(-math.pi, math.pi))
        line = (start.to_world(ahead, 0.0) for ahead in np.linspace(0, length, 21).tolist())
        if all(distance_to(edges, point) > radius + _GAP for point in line):
            return replace(world, start=start)
    raise ValueError(f"{world.name} has no {length:g} m of open floor")
