"""home.png: a remembered home, with the coordinates in which home.yaml is written."""

import math

import numpy as np

from trundle.core.geometry import Pose, closed
from trundle.core.kernels import Array
from trundle.perception.home.arranging import arranged
from trundle.perception.home.markings import Markings
from trundle.perception.home.memory import Memory
from trundle.perception.mapping.occupancy import FREE_BELOW, OCCUPIED_ABOVE
from trundle.storage.pictures.canvas import Canvas, rgb
from trundle.storage.pictures.page import (
    CLEANING,
    DOCK,
    FENCE,
    FLOOR,
    HAZARD,
    ROOM_TINTS,
    UNSEEN,
    WALL,
    Legend,
    as_png,
    framed,
)

DIRT, RULE = rgb("9a6b2f"), rgb("c3c8d0")

_LEGEND: Legend = [
    ("rooms", ROOM_TINTS[:3]),
    ("other floor", [FLOOR]),
    ("wall or furniture", [WALL]),
    ("drop", [HAZARD]),
    ("often dirty", [DIRT]),
    ("keep out; virtual wall", [FENCE]),
    ("zone", [CLEANING]),
    ("dock", [DOCK]),
]


def picture_of(memory: Memory, markings: Markings) -> bytes:
    """A PNG of the remembered map, rooms, dirt, drops and dock, with what people have marked."""
    grid, frame, free = memory.grid, Pose(), memory.log_odds < FREE_BELOW
    rooms = memory.rooms and arranged(memory.rooms, markings)
    floor = rooms.floor_over(grid, free.shape) if rooms else free
    extent = np.vstack([grid.centres(np.argwhere(floor[::4, ::4]) * 4), memory.pose.point])
    canvas = Canvas(extent, UNSEEN, margin=0.9)
    canvas.fill(free, grid, frame, FLOOR)
    if rooms:
        tints = (rooms.labels_over(grid, free.shape) - 1) % len(ROOM_TINTS)
        for index, tint in enumerate(ROOM_TINTS):
            canvas.fill(floor & free & (tints == index), grid, frame, tint)
    _draw_rules(canvas, extent.min(axis=0) - 0.6, extent.max(axis=0) + 0.6)
    canvas.fill(memory.log_odds > OCCUPIED_ABOVE, grid, frame, WALL)
    for x, y, amount in memory.dirt:
        canvas.disc((x, y), frame, min(0.12 * math.sqrt(max(amount, 0.0)), 0.12), DIRT)
    for x, y in memory.drops:
        canvas.disc((x, y), frame, 0.025, HAZARD)
    for line in markings.fences:
        canvas.line(line, frame, FENCE, thickness=3)
    for zone in markings.zones:
        canvas.line(closed(ring := zone.outline(frame)), frame, CLEANING, thickness=2)
        canvas.label(zone.name, (ring[:, 0].mean(), ring[:, 1].max()), frame)
    if memory.berth:
        canvas.disc(memory.berth.point, frame, 0.1, DOCK)
    for room in rooms.rooms if rooms else ():
        canvas.label(room.name, room.centre, frame)
    title = f"{markings.home or 'home'}: x to the right and y upward, in metres"
    return as_png(framed(canvas, title, _LEGEND))


def _draw_rules(canvas: Canvas, low: Array, high: Array) -> None:
    step = math.ceil(60 / canvas.scale)
    for axis in (0, 1):
        for value in range(math.ceil(low[axis] / step) * step, math.floor(high[axis]) + 1, step):
            ends = np.array([low, high])
            ends[:, axis] = value
            canvas.line(ends, Pose(), RULE)
            canvas.label(str(value), (ends[0, 0], ends[0, 1]), Pose())
