"""Finding marbles in one camera picture."""

import math
from functools import cached_property

from trundle.apps.marbles.circles import blue_in, find_circles
from trundle.apps.marbles.lens import Circle, Lens
from trundle.core.geometry import Point
from trundle.core.kernels import Array
from trundle.hardware.camera import Camera

RADIUS = 0.5  # of a marble, in metres
# allowed error of a centre's height: metres, and camera tilt
_OFF_THE_FLOOR, _TILT = 0.06, math.radians(2)
_HIDING = RADIUS / 2  # metres off the line of sight within which one marble hides another
_PROBES = -0.3, 0.0, 0.3  # metres to the left of a centre at which blue is looked for


class View:
    """One undistorted picture, and the marbles that it shows.

    Points are in the camera's frame: metres ahead, and to the left.
    """

    def __init__(self, picture: Array, camera: Camera, lens: Lens) -> None:
        self._lens, self._up = lens, RADIUS - camera.height
        self._picture = lens.undistort(picture)
        self._blue = blue_in(self._picture)

    @cached_property
    def circles(self) -> list[Circle]:
        """The blue circles whose size and place suit a marble on the floor."""
        return list(find_circles(self._picture, self._blue, self._lens.covered, self._is_on_floor))

    @cached_property
    def marbles(self) -> list[Point]:
        """The centre of each marble that is seen, in the camera's frame."""
        return [self._lens.locate(circle, 2 * RADIUS)[:2] for circle in self.circles]

    def shows_nothing_at(self, point: Point) -> bool:
        """Whether a marble there would be in the picture, and yet there is no blue."""
        pixels = [self._lens.pixel(point[0], point[1] + left, self._up) for left in _PROBES]
        return all(pixel and not self._blue[pixel] for pixel in pixels)

    def shows_one_behind(self, point: Point, least: float) -> bool:
        """Whether a marble shows `least` metres or more behind where one would hide it."""
        distance = math.hypot(*point)
        return any(
            further > distance + least
            and math.dist(point, (ahead * distance / further, left * distance / further)) < _HIDING
            for ahead, left in self.marbles
            for further in [math.hypot(ahead, left)]
        )

    def _is_on_floor(self, circle: Circle) -> bool:
        ahead, left, up = self._lens.locate(circle, 2 * RADIUS)
        return abs(up - self._up) < _OFF_THE_FLOOR + _TILT * math.hypot(ahead, left)
