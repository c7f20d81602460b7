"""Ray casting for a level camera: a tiled floor, upright walls, and marbles lit from above.

Colours are BGR, 0 to 255. A slope is how far right or down a ray is for each metre ahead, and a
depth is a distance ahead.
"""

import math

import numpy as np

from trundle.geometry import Pose
from trundle.hardware.camera import Camera
from trundle.kernels import Array, kernel
from trundle.sim.lidar import to_circles
from trundle.sim.marbles import RADIUS
from trundle.sim.outlines import Outlines, cast_ray
from trundle.sim.world import World

_WALL_HEIGHT, _REACH = 2.5, 60.0
_FLOOR, _WALL, _CEILING = (150.0, 150.0, 150.0), (165.0, 185.0, 200.0), (225.0, 215.0, 205.0)
_MARBLE = 235.0, 45.0, 25.0
_LIGHT = 0.48, 0.36, 0.8  # the way to it, in the world
_AMBIENT, _GLOSS = 0.3, 130.0


class Renderer:
    def __init__(self, camera: Camera) -> None:
        self._camera = camera
        self._right, self._down = np.moveaxis(camera.slopes(), 2, 0).copy()
        # Walls are upright, so a fan of level rays finds them for every row.
        self._fan = np.linspace(self._right.min(), self._right.max(), 2 * camera.size[0])
        self._ray = np.searchsorted(self._fan[:-1], self._right).astype(np.int32)

    def light(self, world: World, eye: Pose, marbles: Array, legs: Array) -> Array:
        """What falls on each pixel. `marbles` are points, and `legs` are circles."""
        right, down, height = self._right, self._down, self._camera.height
        depths, shades = _find_walls(world.visible, legs, eye, self._fan)
        light = _paint_room(right, down, self._ray, depths, shades, eye, height)
        sun = np.array([*Pose(theta=eye.theta).to_inner(*_LIGHT[:2]), _LIGHT[2]]) * (1, -1, -1)
        near = [eye.to_inner(x, y) for x, y in marbles.tolist()]
        for ahead, left in sorted(near, key=lambda at: -math.hypot(*at)):
            if ahead > -RADIUS:
                centre, pixel = (ahead, -left, height - RADIUS), 1 / self._camera.focal_length
                _paint_marble(light, right, down, self._ray, depths, centre, sun, pixel)
        return light


@kernel
def _find_walls(walls: Outlines, legs: Array, eye: Pose, fan: Array) -> tuple[Array, Array]:
    """For each slope of the fan, the depth of the first wall and how brightly it is lit."""
    depths, shades = np.empty(len(fan)), np.empty(len(fan))
    last_x, last_y = eye.x, eye.y
    for ray in range(len(fan)):
        bearing = -math.atan(fan[ray])
        angle = eye.theta + bearing
        to_leg = to_circles(legs, eye.x, eye.y, angle)
        distance = min(cast_ray(walls, eye.x, eye.y, angle, _REACH), to_leg, _REACH)
        x, y = eye.x + distance * math.cos(angle), eye.y + distance * math.sin(angle)
        along_x, along_y = x - last_x, y - last_y
        lit = (along_y * _LIGHT[0] - along_x * _LIGHT[1]) / (math.hypot(along_x, along_y) + 1e-9)
        depths[ray], shades[ray] = distance * math.cos(bearing), 0.7 + 0.45 * lit
        last_x, last_y = x, y
    return depths, shades


@kernel
def _paint_room(
    right: Array, down: Array, rays: Array, depths: Array, shades: Array, eye: Pose, height: float
) -> Array:
    light = np.empty((right.shape[0], right.shape[1], 3), np.float32)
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
            light[row, column, 0] = shade * colour[0]
            light[row, column, 1] = shade * colour[1]
            light[row, column, 2] = shade * colour[2]
    return light


@kernel
def _paint_marble(
    light: Array,
    right: Array,
    down: Array,
    rays: Array,
    depths: Array,
    centre: tuple[float, float, float],
    sun: Array,
    pixel: float,
) -> None:
    """Over what is farther off. `centre` and `sun` are ahead, right and down of the camera."""
    x, y, z = centre
    squared = x * x + y * y + z * z
    blur = pixel * math.sqrt(squared)  # a pixel's width out there, over which the rim fades
    for row in range(right.shape[0]):
        for column in range(right.shape[1]):
            u, v = right[row, column], down[row, column]
            toward, stretch = x + u * y + v * z, 1 + u * u + v * v
            if toward <= 0 or toward**2 < (squared - (RADIUS + blur / 2) ** 2) * stretch:
                continue
            miss = math.sqrt(max(squared - toward**2 / stretch, 0.0))
            depth = (toward - math.sqrt(max(RADIUS**2 - miss**2, 0.0) * stretch)) / stretch
            if not 0 < depth < depths[rays[row, column]]:
                continue
            out = (depth - x) / RADIUS, (depth * u - y) / RADIUS, (depth * v - z) / RADIUS
            lit = out[0] * sun[0] + out[1] * sun[1] + out[2] * sun[2]
            facing = -(out[0] + out[1] * u + out[2] * v)
            mirrored = (2 * lit * facing + sun[0] + sun[1] * u + sun[2] * v) / math.sqrt(stretch)
            shade = _AMBIENT + (1 - _AMBIENT) * max(lit, 0.0)
            gleam = _GLOSS * max(mirrored, 0.0) ** 16 if lit > 0 else 0.0
            cover = min(0.5 + (RADIUS - miss) / blur, 1.0)
            for channel in range(3):
                own = shade * _MARBLE[channel] + gleam
                light[row, column, channel] += cover * (own - light[row, column, channel])
