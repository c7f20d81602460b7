"""Virtual fences: lines on the map that the robot treats as walls, though no sensor sees them."""

import numpy as np

from trundle.core.formats.shapes import is_within
from trundle.core.geometry import Point, Pose, closed
from trundle.core.kernels import Array
from trundle.perception.home.markings import Markings
from trundle.perception.mapping.segments import points_along

_SPACING = 0.03  # metres between a fence's points


class Fences:
    """The fences that people have marked, and the `enclosure`: a ring that a mission stays in."""

    def __init__(self, markings: Markings | None = None) -> None:
        self.markings = markings or Markings()
        self.redraw(None)

    def redraw(self, enclosure: Array | None) -> None:
        """Lay the `lines` out again, from the markings and this ring."""
        self.enclosure = enclosure
        self.lines = self.markings.fences + ([] if enclosure is None else [closed(enclosure)])
        self._zones = [(zone.name, zone.outline(Pose())) for zone in self.markings.keep_out]

    @property
    def points(self) -> Array:
        """Points along every fence, at most 3 cm apart, in the map frame."""
        sides = [np.stack([line[:-1], line[1:]], axis=1) for line in self.lines]
        return points_along(np.vstack(sides), _SPACING)[0] if sides else np.empty((0, 2))

    def keep_out_at(self, point: Point) -> str | None:
        """A phrase that names the keep-out zone at a point, or None if there is none."""
        for name, ring in self._zones:
            if is_within(ring, point):
                return f"the keep-out zone '{name}'" if name else "a keep-out zone"
        return None

    def encloses(self, point: Point) -> bool:
        """Whether a point of the map is inside the enclosure. True if there is no enclosure."""
        return self.enclosure is None or is_within(self.enclosure, point)
