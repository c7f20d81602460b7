"""The charging dock: a small block against a wall, with contacts and infrared beams."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trundle.core.geometry import Point, Pose, wrap
from trundle.core.kernels import Array
from trundle.hardware.backend import LEFT_BEAM, NEAR_FIELD, RIGHT_BEAM

DEPTH, WIDTH = 0.08, 0.16  # metres: out from the wall, and along it
CONTACT_DISTANCE, CONTACT_ANGLE = 0.02, math.radians(10)  # metres, radians off the berth
# The beams' reach in metres, and their spread and overlap in radians to each side of the axis.
BEAM_RANGE, BEAM_SPREAD, BEAM_OVERLAP = 2.0, math.radians(40), math.radians(2)
NEAR_FIELD_RANGE = 0.5  # metres from the dock's back, in every direction


@dataclass(frozen=True)
class Dock:
    """A charging dock in the world frame.

    `back` is the middle of the side against the wall, heading out into the room. `charges` and
    `shines` say whether its contacts and its beams work.
    """

    back: Pose
    charges: bool = True
    shines: bool = True

    @property
    def outline(self) -> Array:
        """The housing's four corners, in the world frame."""
        half = WIDTH / 2
        return self.back.transform(np.array([[0, -half], [DEPTH, -half], [DEPTH, half], [0, half]]))

    @cached_property
    def emitter(self) -> Point:
        """The world-frame point, just before the front face, that a receiver must have in view."""
        return self.back.to_world(DEPTH + 0.001, 0.0)

    def berth(self, radius: float) -> Pose:
        """The world-frame pose of a docked robot of that radius: nose in, 2 mm from touching."""
        return self.back.compose(Pose(DEPTH + radius + 0.002, 0.0, math.pi))

    def connects(self, pose: Pose, radius: float) -> bool:
        """Whether the contacts are live and a robot at that pose is on them, within tolerance."""
        return (
            self.charges
            and abs(wrap(pose.theta - self.back.theta - math.pi)) <= CONTACT_ANGLE
            and pose.distance_to(self.berth(radius).point) <= CONTACT_DISTANCE
        )

    def beams_at(self, point: Point) -> int:
        """The bit mask of the beams that reach a world-frame point, if nothing is in their way."""
        out, across = self.back.to_local(*point)
        # The beams fan out from the back of the housing.
        distance, bearing = math.hypot(out, across), math.atan2(across, out)
        beams = NEAR_FIELD if distance < NEAR_FIELD_RANGE else 0
        if distance < BEAM_RANGE and abs(bearing) < BEAM_SPREAD:
            beams |= LEFT_BEAM if bearing < BEAM_OVERLAP else 0
            beams |= RIGHT_BEAM if bearing > -BEAM_OVERLAP else 0
        return beams if self.shines else 0
