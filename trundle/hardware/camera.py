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

USUAL_RATE = 4.0  # pictures a second, by default

Pixels = Annotated[int, Field(ge=16, le=2048)]
Radial = Annotated[float, Field(ge=-10, le=10)]
Tangential = Annotated[float, Field(ge=-0.05, le=0.05)]
# When undistortion stops iterating: after 50 rounds, or within 1e-4 pixels.
_UNTIL_EXACT = cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 50, 1e-4


class Distortion(Section):
    """Lens distortion in the Brown-Conrady model: radial (k) and tangential (p) coefficients."""

    k1: Radial = 0.0
    k2: Radial = 0.0
    p1: Tangential = 0.0
    p2: Tangential = 0.0

    @property
    def coefficients(self) -> Array:
        """The coefficients in OpenCV's order: k1, k2, p1, p2."""
        return np.array([self.k1, self.k2, self.p1, self.p2])

    @property
    def reach(self) -> float:
        """The image radius, in focal lengths, at which the radial distortion folds back."""
        radii = np.linspace(0, 10, 2000)
        drawn = radii * (1 + self.k1 * radii**2 + self.k2 * radii**4)
        return float(drawn[np.argmax(np.diff(drawn, append=0) <= 0)])


@sensor
class Camera(Sensor):
    """A camera that looks level. `field_of_view` is across the picture, without distortion."""

    key = "image"
    can_fail = False

    kind: Literal["camera"]
    at: Position = (0.0, 0.0)
    facing: Direction = 0.0
    height: Annotated[Size, Field(le=5)] = 0.3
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
        """The camera's pose in the robot's frame."""
        return Pose(*self.at, self.facing)

    @property
    def focal_length(self) -> float:
        """The horizontal focal length, in pixels."""
        return self.size[0] / 2 / math.tan(self.field_of_view / 2)

    @property
    def matrix(self) -> Array:
        """The 3 x 3 intrinsic matrix, in pixels, as OpenCV takes it."""
        focal, (x, y) = self.focal_length, np.multiply(self.centre, self.size) - 0.5
        return np.array([[focal, 0, x], [0, focal * self.aspect, y], [0, 0, 1]])

    def slopes(self) -> Array:
        """Each pixel's ray, by row and column: metres to the right and down at 1 m ahead."""
        columns, rows = self.size
        pixels = np.dstack(np.meshgrid(np.arange(columns), np.arange(rows))).reshape(-1, 1, 2)
        matrix, lens = self.matrix, self.distortion.coefficients
        straight = cv2.undistortImagePoints(pixels.astype(float), matrix, lens, None, _UNTIL_EXACT)
        slopes: Array = (straight.reshape(rows, columns, 2) - matrix[:2, 2]) / matrix.diagonal()[:2]
        return slopes.astype(np.float32)
