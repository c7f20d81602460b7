"""What stands between the start and the goal at each level.

The start is the origin, and the goal lies on the x axis. Lengths are metres for a robot of
RADIUS; a course scales them to its robot.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from trundle.core.formats.shapes import rectangle
from trundle.core.geometry import Point, Pose, on_circle
from trundle.core.kernels import Array

RADIUS = 0.17  # metres; the body radius for which layouts are drawn
_WALL = 0.08  # metres thick
_ROUND = np.linspace(0, math.tau, 12, endpoint=False)  # the angles of a round thing's corners


@dataclass
class Layout:
    """A room from `right` to `left` in y and `behind` to `beyond` in x, and what is in it."""

    rng: np.random.Generator
    distance: float
    behind: float
    beyond: float
    right: float
    left: float
    polygons: list[Array] = field(default_factory=list)
    walks: list[tuple[Point, Point]] = field(default_factory=list)

    def between(self, low: float, high: float) -> float:
        """A uniform random number from `low` to `high`."""
        return low + (high - low) * self.rng.random()

    def midway(self) -> float:
        """A random x between the start and the goal, at least 0.7 m from each."""
        return self.between(0.7, self.distance - 0.7)

    def add_block(self, x: float, length: float, right: float, left: float) -> None:
        """Add a rectangle that is centred on `x`, `length` long, and spans `right` to `left`."""
        self.polygons.append(rectangle(length, left - right) + np.array([x, (left + right) / 2]))

    def add_furniture(self, x: float, y: float, legs: float = 0.0) -> None:
        """Add a box or a round thing or, with probability `legs`, a chair's or table's legs."""
        frame = Pose(x, y, self.between(0, math.tau))
        if self.rng.random() < legs:
            corners = frame.transform(rectangle(self.between(0.35, 0.9), self.between(0.35, 0.7)))
            self.polygons += [corner + rectangle(0.035, 0.035) for corner in corners]
        elif self.rng.random() < 0.35:
            self.polygons.append(frame.transform(on_circle(self.between(0.05, 0.3), _ROUND)))
        else:
            box = rectangle(self.between(0.15, 0.7), self.between(0.15, 0.5))
            self.polygons.append(frame.transform(box))

    def scatter(self, count: int, legs: float) -> None:
        """Add `count` pieces: one on the straight line to the goal, and the others round about."""
        self.add_furniture(self.midway(), self.between(-0.2, 0.2))
        for _ in range(count - 1):
            x, y = self.between(-0.2, self.distance + 0.2), self.between(-1.3, 1.3)
            if min(math.hypot(x, y), math.hypot(x - self.distance, y)) < 0.55:
                x = self.midway()
            self.add_furniture(x, y, legs)


def _one_or_two(layout: Layout) -> None:
    layout.scatter(int(layout.rng.integers(1, 3)), legs=0.0)


def _beside_a_wall(layout: Layout) -> None:
    """Put a wall along the route, and a block whose gap to it is seldom wide enough."""
    layout.right = -RADIUS - layout.between(0.06, 0.35)
    near_side = layout.right + layout.between(0.0, 0.4) * (layout.rng.random() < 0.7)
    far_side = max(near_side, -0.1) + layout.between(0.2, 0.7)
    layout.add_block(layout.midway(), layout.between(0.15, 0.6), near_side, far_side)
    if layout.rng.random() < 0.4:  # a corridor
        layout.left = far_side + 2 * RADIUS + layout.between(0.16, 0.5)


def _narrow_gap(layout: Layout) -> None:
    x, depth = layout.midway(), layout.between(_WALL, 0.5)
    middle, half = layout.between(0.2, 0.8), RADIUS + layout.between(0.06, 0.15)
    layout.left = max(layout.left, middle + half + 0.1)
    layout.add_block(x, depth, layout.right, middle - half)
    layout.add_block(x, depth, middle + half, layout.left)


def _clutter(layout: Layout) -> None:
    layout.scatter(int(layout.rng.integers(7, 13)), legs=0.25)


def _walls_end(layout: Layout) -> None:
    """Put a wall across the route. Half end in a hook, so that the path first leads away."""
    x, end = layout.midway(), layout.between(0.5, 1.4)
    layout.left = end + layout.between(0.6, 1.2)
    layout.add_block(x, _WALL, layout.right, end)
    if layout.rng.random() < 0.5:
        hook = layout.between(0.2, 0.7)
        layout.add_block(x - hook / 2, hook, end - _WALL, end)


def _walkers(layout: Layout) -> None:
    layout.scatter(int(layout.rng.integers(2, 5)), legs=0.25)
    for _ in range(layout.rng.integers(1, 4)):
        crossing = Pose(layout.midway(), layout.between(-0.5, 0.5), layout.between(0, math.tau))
        ends = (crossing.to_world(side * layout.between(0.7, 1.5), 0.0) for side in (1, -1))
        layout.walks.append((next(ends), next(ends)))


LEVELS: dict[str, list[Callable[[Layout], None]]] = {
    "easy": [_one_or_two],
    "medium": [_beside_a_wall, _narrow_gap],
    "hard": [_clutter, _walls_end, _walkers],
}


def lay_out(furnish: Callable[[Layout], None], rng: np.random.Generator) -> Layout:
    """A room of random size with a goal 1.6 to 3.4 m ahead, filled by `furnish`."""
    distance, behind, beyond, right, left = rng.uniform(
        (1.6, 0.4, 0.4, 1.0, 1.0), (3.4, 1.5, 1.5, 2.2, 2.2)
    ).tolist()
    layout = Layout(rng, distance, -behind, distance + beyond, -right, left)
    furnish(layout)
    return layout
