"""rooms.png: a map's rooms, outlines, doors and viewpoints, the same way up as its own picture."""

import cv2
import numpy as np

from trundle.core.formats.ros_map import FREE, OCCUPIED, RosMap
from trundle.core.geometry import Pose, closed
from trundle.core.grid import Grid, bounding_box
from trundle.core.kernels import Array
from trundle.perception.rooms.survey import LayoutSurvey
from trundle.storage.pictures.canvas import Canvas
from trundle.storage.pictures.page import (
    CLEANING,
    DOCK,
    FLOOR,
    MISSED,
    ROOM_TINTS,
    UNSEEN,
    WALL,
    framed,
)

OUTLINE, DOOR, VIEWPOINT = CLEANING, MISSED, DOCK

_RIM = np.ones((5, 5), np.uint8)  # some maps call all that is outside the building occupied
_ROOM_FOR_AREA = 95  # pixels across a room, from which its label has the area too


def draw_rooms(found: LayoutSurvey, ros_map: RosMap, title: str) -> Array:
    """The picture of the rooms, tinted and outlined, with their viewpoints or else their doors."""
    box = bounding_box(found.labels > 0, round(0.5 / ros_map.resolution))
    grid, frame = Grid(0, 0, ros_map.resolution).starting_at(box[0].start, box[1].start), Pose()
    cells, tints = ros_map.cells[box], _tints(found)[found.labels[box]]
    canvas = Canvas(grid.centres(np.array([(0, 0), cells.shape])), UNSEEN, margin=0.1)
    free = cells == FREE
    for index, colour in enumerate([*ROOM_TINTS, FLOOR]):
        canvas.fill(free & (tints == index), grid, frame, colour)
    near_floor = cv2.dilate(free.view(np.uint8), _RIM).view(bool)
    canvas.fill(near_floor & (cells == OCCUPIED), grid, frame, WALL)
    for room in found.rooms:
        for ring in (room.outline, *room.holes):
            canvas.line(closed(ring), frame, OUTLINE)
    legend = [("rooms", ROOM_TINTS[:3]), ("other floor", [FLOOR]), ("wall or furniture", [WALL])]
    if found.viewpoints:
        for x, y in found.viewpoints.points:
            canvas.disc((x, y), frame, 5 / canvas.scale, VIEWPOINT)
        return framed(canvas, title, [*legend, ("outline", [OUTLINE]), ("viewpoint", [VIEWPOINT])])
    for door in found.doors:
        canvas.line(np.array(door.posts), frame, DOOR, thickness=3)
    for room in found.rooms:
        has_room = room.area**0.5 * canvas.scale > _ROOM_FOR_AREA
        text = f"{room.label}: {room.area:.1f} m2" if has_room else f"{room.label}"
        canvas.label(text, (room.centre[0], room.centre[1]), frame)
    return framed(canvas, title, [*legend, ("outline", [OUTLINE]), ("door", [DOOR])])


def _tints(found: LayoutSurvey) -> Array:
    """For each label, the index of a tint that its neighbours lack; one past the last for 0."""
    count = len(ROOM_TINTS)
    tints = np.full(len(found.rooms) + 1, count)
    for room in found.rooms:
        taken = set(tints[found.neighbours(room.label)])
        in_turn = [(room.label + step) % count for step in range(count)]
        tints[room.label] = min(in_turn, key=taken.__contains__)
    return tints
