"""Sonars. Each hears the nearest thing in its cone, glass and low things too."""

import math

import numpy as np

from trundle.hardware.backend import Readings
from trundle.hardware.sensors import Sonars
from trundle.sim.body import Body
from trundle.sim.lidar import to_circles
from trundle.sim.outlines import cast_ray

_RAYS = 15
_BETWEEN_PINGS = 0.06


class SimulatedSonars:
    def __init__(self, spec: Sonars, chance: np.random.Generator) -> None:
        self._spec, self._chance = spec, chance
        self._pings, self._pinged_at = 0, -math.inf

    def sense(self, body: Body, readings: Readings) -> None:
        if readings.time - self._pinged_at >= _BETWEEN_PINGS - 1e-9:
            number = self._pings % len(self._spec.at)
            self._pings, self._pinged_at = self._pings + 1, readings.time
            readings.sonars = {number: self.ping(body, number)}

    def ping(self, body: Body, number: int) -> float:
        spec = self._spec
        x, y, heading = body.pose.compose(spec.mounts[number])
        nearest = min(
            min(
                cast_ray(body.world.solids, x, y, angle, spec.max_range),
                to_circles(body.circles, x, y, angle),
            )
            for angle in (heading + spec.cone * np.linspace(-0.5, 0.5, _RAYS)).tolist()
        )
        heard = max(nearest + self._chance.normal(0, spec.noise), spec.min_range)
        return heard if heard <= spec.max_range else math.inf
