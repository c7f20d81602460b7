"""order.png: the rooms, how rich each is, and the learned walk from one of them."""

from itertools import pairwise

import numpy as np

from trundle.apps.marbles.buildings import Building
from trundle.apps.marbles.files import LearnedOrder
from trundle.core.formats.ros_map import OCCUPIED
from trundle.core.geometry import Pose
from trundle.core.grid import Grid, distance_from
from trundle.core.kernels import Array
from trundle.storage.pictures.canvas import Canvas, Colour, rgb
from trundle.storage.pictures.page import DOCK, DRIVING, UNSEEN, WALL, framed

_POOR, _RICH, _DOOR = rgb("f7fafd"), rgb("7fb2e5"), rgb("9aa3b2")
_MAP = Pose()


def draw_order(order: LearnedOrder, building: Building, start: int) -> Array:
    """The image of the rooms, tinted by marbles, with the walk from the room at index `start`."""
    layout, ros_map = building.layout, building.ros_map
    corners = layout.grid.centres(np.array([(0, 0), layout.labels.shape]))
    canvas = Canvas(corners, UNSEEN, margin=0.1, longest_side=900)
    most = max(room.marbles for room in order.rooms)
    for label, room in enumerate(order.rooms, start=1):
        tint = _between(_POOR, _RICH, room.marbles / most)
        canvas.fill(layout.floor & (layout.labels == label), layout.grid, _MAP, tint)
    walls = distance_from(ros_map.cells == OCCUPIED) * ros_map.resolution * canvas.scale <= 1
    canvas.fill(walls, Grid(0, 0, ros_map.resolution), ros_map.origin, WALL)
    places = np.array([room.at for room in order.rooms])
    for here, neighbours in enumerate(building.graph.neighbours):
        for there in neighbours:
            canvas.line(places[[here, there]], _MAP, _DOOR)
    walk = order.rooms[start].walk
    for here, there in pairwise(walk):
        canvas.line(places[[here - 1, there - 1]], _MAP, DRIVING, thickness=4)
    canvas.disc(order.rooms[start].at, _MAP, 20 / canvas.scale, DOCK)
    for number, room in enumerate(order.rooms, start=1):
        canvas.label(f"{number}: {room.marbles:.1f}", room.at, _MAP)
    legend = [
        ("room: usual marbles", [_POOR, _between(_POOR, _RICH, 0.5), _RICH]),
        ("neighbours", [_DOOR]),
        ("learned walk", [DRIVING]),
        ("its start", [DOCK]),
    ]
    return framed(canvas, f"{order.room_order}: {' > '.join(map(str, walk))}", legend)


def _between(one: Colour, other: Colour, share: float) -> Colour:
    blue, green, red = (round(a + share * (b - a)) for a, b in zip(one, other, strict=True))
    return blue, green, red
