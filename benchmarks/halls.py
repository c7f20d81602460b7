"""Plain flats of any size, with boxes, that another simulator can be given too."""

import math
from typing import NamedTuple

import numpy as np

from trundle.core.geometry import Point
from trundle.sim.shapes import Furniture
from trundle.sim.world import World
from trundle.sim.world_file import Stance, Start, WorldFile

LENGTH, WIDTH, BOXES = 10.0, 8.0, 10
OPEN_SPOT, OPEN_RADIUS = (2.0, 4.0), 1.2  # before the dock


class Box(NamedTuple):
    at: Point
    sides: Point
    angle: float


def boxes(seed: int) -> list[Box]:
    """For one flat. They leave a way between them, and room to circle on the open spot."""
    rng, found = np.random.default_rng(seed), list[Box]()
    while len(found) < BOXES:
        x, y = rng.uniform(1.1, (LENGTH - 1.1, WIDTH - 1.1)).tolist()
        is_apart = all(math.dist((x, y), box.at) > 1.8 for box in found)
        if is_apart and math.dist((x, y), OPEN_SPOT) > OPEN_RADIUS + 0.7:
            length, width = rng.uniform(0.3, 0.9, 2).tolist()
            found.append(Box((x, y), (length, width), rng.uniform(0, math.pi)))
    return found


def flats(columns: int = 1, rows: int = 1, start: Start | None = None) -> World:
    """So many side by side, with a door between neighbours."""
    right, top = columns * LENGTH, rows * WIDTH
    walls = [[(n * LENGTH, 0.0), (n * LENGTH, top)] for n in range(columns + 1)]
    walls += [[(0.0, n * WIDTH), (right, n * WIDTH)] for n in range(rows + 1)]
    corners = [(column * LENGTH, row * WIDTH) for row in range(rows) for column in range(columns)]
    doors = [(x, y + WIDTH / 2) for x, y in corners if x] + [
        (x + LENGTH / 2, y) for x, y in corners if y
    ]
    furniture = [
        Furniture(at=(x + box.at[0], y + box.at[1]), box=box.sides, angle=box.angle)
        for seed, (x, y) in enumerate(corners)
        for box in boxes(seed)
    ]
    return WorldFile.model_validate(
        {
            "world": f"{len(corners)} flats",
            "walls": walls,
            "doors": [{"at": at, "width": 0.9} for at in doors],
            "furniture": furniture,
            "dock": Stance(at=(0.05, OPEN_SPOT[1]), facing=0),
            "start": start,
        }
    ).build()
