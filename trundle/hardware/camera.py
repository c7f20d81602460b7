"""A camera as a profile describes it: where it is mounted, and OpenCV's model of its lens."""

import math
from typing import Annotated, Literal, Self

import cv2
import numpy as np
from pydantic import Field, model_validator

from trundle.core.formats.schema import Section
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.core.units import Direction, Frequency, Position, Share, Size
from trundle.hardware.parts import Sensor, sensor

USUAL_RATE = 4.0

Pixels = Annotated[int, Field(ge=16, le=2048)]
Radial = Annotated[float, Field(ge=-10, le=10)]
Tangential = Annotated[float, Field(ge=-0.05, le=0.05)]
_UNTIL_EXACT = cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 50, 1e-4


class Distortion(Section):
    """Radial (k) and tangential (p), as Brown and Conrady have it."""

    k1: Radial = 0.0
    k2: Radial = 0.0
    p1: Tangential = 0.0
    p2: Tangential = 0.0

    @property
    def coefficients(self) -> Array:
        return np.array([self.k1, self.k2, self.p1, self.p2])

    @property
    def reach(self) -> float:
        """How far from the axis, in focal lengths, it draws anything before it turns back."""
        slopes = np.linspace(0, 10, 2000)
        drawn = slopes * (1 + self.k1 * slopes**2 + self.k2 * slopes**4)
        return float(drawn[np.argmax(np.diff(drawn, append=0) <= 0)])


@sensor
class Camera(Sensor):
    """It looks level. `field_of_view` is across the picture, as it would be without distortion."""

    key = "image"
    can_fail = False

    kind: Literal["camera"]
    at: Position = (0.0, 0.0)
    facing: Direction = 0.0
    height: Annotated[Size, Field(le=2)] = 0.3
    size: tuple[Pixels, Pixels] = (320, 240)
    field_of_view: Annotated[Direction, Field(ge=0.1, le=2.4)] = 1.047
    aspect: float = Field(default=1.0, ge=0.25, le=4)  # the focal length down over that across
    centre: tuple[Share, Share] = (0.5, 0.5)  # where the axis meets the picture, from its top left
    distortion: Distortion = Distortion(k1=0.25, k2=-0.12, p1=-0.00028, p2=-0.00005)
    rate: Annotated[Frequency, Field(ge=1, le=60)] = USUAL_RATE
    noise: Share = 0.02  # of the full scale, in each colour of each pixel

    @model_validator(mode="after")
    def _lens_fills_the_picture(self) -> Self:
        corner = np.maximum(self.centre, np.subtract(1, self.centre)) * self.size / (1, self.aspect)
        if math.hypot(*corner) / self.focal_length > self.distortion.reach:
            cause = "this `distortion` folds back before the corners of such a `field_of_view`"
            raise ValueError(f"{cause}; for none, say `distortion: {{}}`")
        return self

    @property
    def mount(self) -> Pose:
        return Pose(*self.at, self.facing)

    @property
    def focal_length(self) -> float:
        """In pixels."""
        return self.size[0] / 2 / math.tan(self.field_of_view / 2)

    @property
    def matrix(self) -> Array:
        focal, (x, y) = self.focal_length, np.multiply(self.centre, self.size) - 0.5
        return np.array([[focal, 0, x], [0, focal * self.aspect, y], [0, 0, 1]])

    def slopes(self) -> Array:
        """For each row and column: how far right, and how far down, its ray is 1 m ahead."""
        columns, rows = self.size
        pixels = np.dstack(np.meshgrid(np.arange(columns), np.arange(rows))).reshape(-1, 1, 2)
        matrix, lens = self.matrix, self.distortion.coefficients
        straight = cv2.undistortImagePoints(pixels.astype(float), matrix, lens, None, _UNTIL_EXACT)
        slopes: Array = (straight.reshape(rows, columns, 2) - matrix[:2, 2]) / matrix.diagonal()[:2]
        return slopes.astype(np.float32)
