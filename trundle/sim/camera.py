"""A simulated camera that renders images, each exposed at one instant."""

from collections.abc import Iterable

import cv2
import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.hardware.backend import Readings
from trundle.hardware.camera import Camera
from trundle.sim.body import Body
from trundle.sim.features import Props
from trundle.sim.parts import SimulatedPart, simulated
from trundle.sim.rendering import Renderer
from trundle.sim.world import World

_NOISE_PICTURES = 4  # how many pictures' worth of noise is drawn in advance


@simulated
class SimulatedCamera(SimulatedPart[Camera]):
    """A camera that gives rendered images with Gaussian pixel noise, at the profile's rate."""

    def __init__(self, spec: Camera, rng: np.random.Generator) -> None:
        super().__init__(spec, rng)
        self._renderer = Renderer(spec)
        self._taken = 0
        # Fresh noise would cost more than the picture, so each takes a random stretch of this.
        length = _NOISE_PICTURES * 3 * spec.size[0] * spec.size[1]
        self._noise = rng.normal(0, 255 * spec.noise, length).round().astype(np.int16)

    def sense(self, body: Body, readings: Readings) -> None:
        if readings.time * self.spec.rate >= self._taken - 1e-9:
            self._taken += 1
            readings.image = self.picture(body.world, body.pose, body.props.values(), body.legs)

    def picture(self, world: World, robot: Pose, props: Iterable[Props], legs: Array) -> Array:
        """The noisy BGR image that the camera takes with the robot at that world-frame pose."""
        clean = self._renderer.picture(world, robot.compose(self.spec.mount), props, legs)
        first = self.rng.integers(len(self._noise) - clean.size)
        noise = self._noise[first : first + clean.size].reshape(clean.shape)
        return cv2.add(clean, noise, dtype=cv2.CV_8U)
