"""Simulated external positioning: GPS and motion capture."""

import math

import numpy as np

from trundle.core.geometry import Pose, wrap
from trundle.hardware.backend import GpsFix, Readings
from trundle.hardware.sensors import Gps, PoseFeed
from trundle.sim.body import Body
from trundle.sim.parts import SimulatedPart, simulated

_ORIGIN = 35.0, -106.0  # degrees north and east of the world's origin; its x points east
_METRES_PER_DEGREE = 111_195.0  # of latitude
_WANDER_SECONDS = 30.0  # the correlation time of the GPS's slow error


@simulated
class SimulatedGps(SimulatedPart[Gps]):
    """A GPS receiver. Half of its error's variance is white noise, and half drifts slowly."""

    def __init__(self, spec: Gps, rng: np.random.Generator) -> None:
        super().__init__(spec, rng)
        self._wander, self._fixes = rng.standard_normal(2), 0

    def sense(self, body: Body, readings: Readings) -> None:
        if readings.time < self._fixes / self.spec.rate:
            return
        self._fixes += 1
        memory = math.exp(-1 / (self.spec.rate * _WANDER_SECONDS))
        jolt, fresh = self.rng.standard_normal((2, 2))
        self._wander = memory * self._wander + math.sqrt(1 - memory**2) * jolt
        error = (self._wander + fresh) * self.spec.noise / math.sqrt(2)
        east, north = ((body.pose.point + error) / _METRES_PER_DEGREE).tolist()
        latitude, longitude = _ORIGIN
        readings.gps = GpsFix(latitude + north, longitude + east / math.cos(math.radians(latitude)))


@simulated
class SimulatedPoseFeed(SimulatedPart[PoseFeed]):
    """A motion-capture feed: the true world-frame pose with Gaussian noise, in every tick."""

    def sense(self, body: Body, readings: Readings) -> None:
        spreads = self.spec.noise, self.spec.noise, self.spec.heading_noise
        x, y, theta = self.rng.normal(body.pose, spreads).tolist()
        readings.outside_pose = Pose(x, y, wrap(theta))
