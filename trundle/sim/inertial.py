"""The two halves of an IMU: a gyro that samples faster than the tick, and a magnetometer."""

import math

import numpy as np

from trundle.core.geometry import Pose
from trundle.hardware.backend import Readings
from trundle.hardware.sensors import Gyro, Magnetometer
from trundle.sim.body import Body
from trundle.sim.parts import SimulatedPart, simulated

EARTH_FIELD = 0.0, 20.0, -44.0  # microtesla east, north and up; the world's x is east

_RATE_DIGITS, _FIELD_DIGITS = 4, 1  # decimals of rad/s and microtesla: about an MPU-9250's count


@simulated
class SimulatedGyro(SimulatedPart[Gyro]):
    """A yaw-rate gyro, in rad/s, with white noise and a bias that drifts as a random walk."""

    def __init__(self, spec: Gyro, rng: np.random.Generator) -> None:
        super().__init__(spec, rng)
        self._bias = rng.uniform(-spec.bias, spec.bias)

    def sense(self, body: Body, readings: Readings) -> None:
        spec, dt = self.spec, body.profile.dt
        count = max(round(spec.rate * dt), 1)
        wander, *jolts = self.rng.standard_normal(1 + count).tolist()
        self._bias += wander * spec.drift * math.sqrt(dt / 60)
        # The profile's noise is that of a tick's mean, so sampling faster makes no better gyro.
        true, noise = body.velocity.angular + self._bias, spec.noise * math.sqrt(count)
        rates = [round(true + noise * jolt, _RATE_DIGITS) for jolt in jolts]
        readings.turn_rate = round(sum(rates) / count, _RATE_DIGITS + 1)
        readings.gyro_samples = tuple(
            [((count - 1 - number) * dt / count, rate) for number, rate in enumerate(rates)]
        )


@simulated
class SimulatedMagnetometer(SimulatedPart[Magnetometer]):
    """A three-axis magnetometer, in microtesla, with a fixed hard-iron offset and white noise."""

    def __init__(self, spec: Magnetometer, rng: np.random.Generator) -> None:
        super().__init__(spec, rng)
        self._hard_iron = rng.uniform(-spec.offset, spec.offset, 3)
        self._due = 0.0

    def sense(self, body: Body, readings: Readings) -> None:
        if readings.time >= self._due - 1e-9:
            self._due += 1 / self.spec.rate
            field = self._hard_iron + self.spec.noise * self.rng.standard_normal(3)
            x, y, z = (field + field_at(body)).round(_FIELD_DIGITS).tolist()
            readings.magnetic_field = x, y, z


def field_at(body: Body) -> tuple[float, float, float]:
    """The Earth's field plus every magnet's, in microtesla in the robot frame."""
    east, north, up = EARTH_FIELD
    for magnet in body.world.magnets:
        dx, dy, depth = body.pose.x - magnet.at[0], body.pose.y - magnet.at[1], magnet.depth
        squared = dx * dx + dy * dy + depth * depth
        scale = magnet.strength * depth**3 / (2 * squared**2.5)  # of an upright dipole
        east, north = east + scale * 3 * depth * dx, north + scale * 3 * depth * dy
        up += scale * (3 * depth * depth - squared)
    return (*Pose(theta=body.pose.theta).to_local(east, north), up)
