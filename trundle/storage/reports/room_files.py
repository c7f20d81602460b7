"""What `trundle rooms` leaves: labels.png, rooms.json and rooms.png."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from trundle.core.formats.files import write_file
from trundle.core.formats.ros_map import RosMap
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.perception.rooms.survey import LayoutSurvey, Method
from trundle.storage.pictures.page import as_png
from trundle.storage.reports.room_picture import draw_rooms

ROOMS_FORMAT = 1  # the version of rooms.json's layout
MOST_ROOMS = 65_535  # that 16 bits can label


def write_rooms(
    found: LayoutSurvey, ros_map: RosMap, method: Method, title: str, folder: Path
) -> None:
    """Write labels.png, rooms.png and rooms.json, whose points are in metres in the map frame."""
    pictures = {
        "labels.png": found.labels[::-1].astype(np.uint16),
        "rooms.png": draw_rooms(found, ros_map, title),
    }
    for name, pixels in pictures.items():
        write_file(folder / name, as_png(pixels))
    description = {"format": ROOMS_FORMAT, "method": method, **_described(found, ros_map.origin)}
    write_file(folder / "rooms.json", json.dumps(description, indent=2) + "\n")


def _described(found: LayoutSurvey, origin: Pose) -> dict[str, Any]:
    def placed(points: Array) -> Any:
        return origin.transform(points).round(3).tolist()

    description: dict[str, Any] = {
        "rooms": [
            {
                "label": room.label,
                "area": round(room.area, 3),
                "centre": placed(room.centre),
                "neighbours": found.neighbours(room.label),
                "doors": [n for n, door in enumerate(found.doors) if room.label in door.rooms],
                "outline": placed(room.outline),
                "holes": [placed(hole) for hole in room.holes],
            }
            for room in found.rooms
        ],
        "doors": [
            {
                "rooms": door.rooms,
                "centre": placed(np.mean(door.posts, axis=0)),
                "width": round(math.dist(*door.posts), 3),
                "posts": placed(np.array(door.posts)),
            }
            for door in found.doors
        ],
    }
    if found.viewpoints:
        description["viewpoints"] = placed(found.viewpoints.points)
        description["seen"] = round(found.viewpoints.seen, 5)
    return description
