"""Ray casting for a level camera: a tiled floor, upright walls, and spheres lit from above.

Colours are BGR, 0 to 255. A slope is how far right or down a ray is for each metre ahead, and a
depth is a distance ahead.
"""

import cmath
import math
from collections.abc import Iterable

import numpy as np

from trundle.core.geometry import Pose
from trundle.core.kernels import Array, kernel
from trundle.hardware.camera import Camera
from trundle.sim.features import Props
from trundle.sim.lidar import to_circles
from trundle.sim.outlines import Outlines, cast_ray
from trundle.sim.world import World

_WALL_HEIGHT, _REACH = 2.5, 60.0  # metres; the reach is how far a ray is cast
_FLOOR, _WALL, _CEILING = (150.0, 150.0, 150.0), (165.0, 185.0, 200.0), (225.0, 215.0, 205.0)
_LIGHT = 0.48, 0.36, 0.8  # the unit vector toward the light, in the world frame
_AMBIENT, _GLOSS = 0.3, 130.0  # the share of light in shadow; a highlight's peak, of 255


class Renderer:
    """A ray caster for one camera, with each pixel's ray worked out in advance."""

    def __init__(self, camera: Camera) -> None:
        self._camera = camera
        self._right, self._down = np.moveaxis(camera.slopes(), 2, 0).copy()
        # Walls are upright, so a fan of level rays finds them for every row.
        self._fan = np.linspace(self._right.min(), self._right.max(), 3 * camera.size[0] // 2)
        halves = (self._fan[1:] + self._fan[:-1]) / 2
        self._rays = np.searchsorted(halves, self._right).astype(np.uint16)
        self._columns = self._right.min(axis=0), self._right.max(axis=0)
        self._rows = self._down.min(axis=1), self._down.max(axis=1)

    def picture(self, world: World, eye: Pose, props: Iterable[Props], legs: Array) -> Array:
        """The noise-free image from the world-frame pose `eye`. `legs` are rows x, y, radius."""
        right, down, rays, height = self._right, self._down, self._rays, self._camera.height
        depths, shades = _find_walls(world.visible, legs, eye, self._fan)
        picture = _paint_room(right, down, rays, depths, shades, eye, height)
        sun_ahead, sun_left = Pose(theta=eye.theta).to_local(*_LIGHT[:2])
        sun, pixel = (sun_ahead, -sun_left, -_LIGHT[2]), 1 / self._camera.focal_length
        near = [
            (*eye.to_local(x, y), radius, some.colour)
            for some in props
            for x, y, radius in some.spheres.tolist()
        ]
        for ahead, left, radius, colour in sorted(near, key=lambda at: -math.hypot(*at[:2])):
            if -radius < ahead < depths.max() + radius:
                centre = ahead, -left, height - radius
                rows = _span(*self._rows, ahead, centre[2], radius)
                box = rows, _span(*self._columns, ahead, -left, radius)
                _paint_sphere(
                    picture, box, right, down, rays, depths, centre, radius, colour, sun, pixel
                )
        return picture


@kernel
def _span(
    lowest: Array, highest: Array, ahead: float, aside: float, radius: float
) -> tuple[int, int]:
    """The range of rows or columns that a sphere may cover, given the slope limits of each."""
    middle = math.atan2(aside, ahead)
    half = math.asin(min(radius / math.hypot(ahead, aside), 1.0)) + 0.01
    low, high = math.tan(max(middle - half, -1.57)), math.tan(min(middle + half, 1.57))
    within = np.flatnonzero((highest >= low) & (lowest <= high))
    return (within[0], within[-1] + 1) if len(within) else (0, 0)


@kernel
def _find_walls(walls: Outlines, legs: Array, eye: Pose, fan: Array) -> tuple[Array, Array]:
    """For each slope of the fan, the depth of the first wall and how brightly it is lit."""
    depths, shades = np.empty(len(fan)), np.empty(len(fan))
    hits = np.empty(len(fan), np.complex128)
    for ray in range(len(fan)):
        bearing = -math.atan(fan[ray])
        angle = eye.theta + bearing
        to_leg = to_circles(legs, eye.x, eye.y, angle)
        distance = min(cast_ray(walls, eye.x, eye.y, angle, _REACH), to_leg, _REACH)
        depths[ray], hits[ray] = distance * math.cos(bearing), cmath.rect(distance, angle)
    steps = hits[1:] - hits[:-1]
    for ray in range(len(fan)):
        before, after = steps[max(ray - 1, 0)], steps[min(ray, len(steps) - 1)]
        along = before if abs(before) < abs(after) else after  # the other may leap off a corner
        lit = (along.imag * _LIGHT[0] - along.real * _LIGHT[1]) / (abs(along) + 1e-9)
        shades[ray] = 0.7 + 0.45 * lit
    return depths, shades


@kernel
def _paint_room(
    right: Array, down: Array, rays: Array, depths: Array, shades: Array, eye: Pose, height: float
) -> Array:
    picture = np.empty((right.shape[0], right.shape[1], 3), np.uint8)
    cos, sin = math.cos(eye.theta), math.sin(eye.theta)
    for row in range(right.shape[0]):
        for column in range(right.shape[1]):
            ray = rays[row, column]
            above_floor = height - down[row, column] * depths[ray]  # where it meets the wall
            if above_floor < 0:
                depth, slope = height / down[row, column], right[row, column]
                x, y = eye.x + depth * (cos + slope * sin), eye.y + depth * (sin - slope * cos)
                colour, shade = _FLOOR, 1.0 - 0.2 * ((math.floor(x) + math.floor(y)) & 1)
            elif above_floor > _WALL_HEIGHT:
                colour, shade = _CEILING, 1.0
            else:
                colour, shade = _WALL, shades[ray] * (0.85 + 0.08 * above_floor)
            picture[row, column, 0] = shade * colour[0]
            picture[row, column, 1] = shade * colour[1]
            picture[row, column, 2] = shade * colour[2]
    return picture


@kernel
def _paint_sphere(
    picture: Array,
    box: tuple[tuple[int, int], tuple[int, int]],
    right: Array,
    down: Array,
    rays: Array,
    depths: Array,
    centre: tuple[float, float, float],
    radius: float,
    colour: tuple[float, float, float],
    sun: tuple[float, float, float],
    pixel: float,
) -> None:
    """Paint a sphere over what is farther off.

    `centre` and `sun` are in the camera's frame: ahead, right and down.
    """
    x, y, z = centre
    squared = x * x + y * y + z * z
    blur = pixel * math.sqrt(squared)  # a pixel's width out there, over which the rim fades
    for row in range(*box[0]):
        for column in range(*box[1]):
            u, v = right[row, column], down[row, column]
            toward, stretch = x + u * y + v * z, 1 + u * u + v * v
            if toward <= 0 or toward**2 < (squared - (radius + blur / 2) ** 2) * stretch:
                continue
            miss = math.sqrt(max(squared - toward**2 / stretch, 0.0))
            depth = (toward - math.sqrt(max(radius**2 - miss**2, 0.0) * stretch)) / stretch
            if not 0 < depth < depths[rays[row, column]]:
                continue
            out = (depth - x) / radius, (depth * u - y) / radius, (depth * v - z) / radius
            lit = out[0] * sun[0] + out[1] * sun[1] + out[2] * sun[2]
            facing = -(out[0] + out[1] * u + out[2] * v)
            mirrored = (2 * lit * facing + sun[0] + sun[1] * u + sun[2] * v) / math.sqrt(stretch)
            shade = _AMBIENT + (1 - _AMBIENT) * max(lit, 0.0)
            gleam = _GLOSS * max(mirrored, 0.0) ** 16 if lit > 0 else 0.0
            cover = min(0.5 + (radius - miss) / blur, 1.0)
            for channel in range(3):
                own = min(shade * colour[channel] + gleam, 255.0)
                picture[row, column, channel] += cover * (own - picture[row, column, channel])
