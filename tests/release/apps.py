"""What each app adds to the promises, and so what is excused once it has been deleted.

It is kept here because it has to outlast the app and its tests.
"""

import re
from typing import NamedTuple

from tests.support import REPOSITORY

FOLDER = REPOSITORY / "trundle/apps"


class App(NamedTuple):
    name: str
    names: dict[str, list[str]]  # by the word that their lines in surface.txt begin with
    samples: tuple[str, ...] = ()  # its files among the stored samples
    replaces: tuple[str, ...] = ()  # subtrees of the core's that it hides with its own

    @property
    def in_the_reference(self):
        """Its rows in docs/behaviours.md."""
        kinds = ("mission", "subtree", "action", "condition")
        return [*self.replaces, *(name for kind in kinds for name in self.names.get(kind, ()))]

    def among(self, lines):
        """Those lines of the surface that are its names, or their parameters and inner keys."""
        heads = (re.escape(f"{kind} {name}") for kind in self.names for name in self.names[kind])
        return set(filter(re.compile(f"({'|'.join(heads)})($|[ .=])").match, lines))


APPS = [
    App(
        "light",
        {
            "action": [
                "go_to_start",
                "learn_to_seek_light",
                "mark_out_arena",
                "recall_light_table",
                "seek_light",
            ],
            "key": [
                "light_table",
                "scenario.expect.light_path_ratio",
                "scenario.expect.light_reached",
            ],
            "mission": ["seek-light"],
            "world": ["light-arena"],
        },
        samples=("light-table.yaml",),
    ),
    App(
        "marbles",
        {
            "action": [
                "begin_search",
                "confirm_collected",
                "give_up_marble",
                "go_to_marble",
                "go_to_viewpoint",
                "order_rooms",
                "pick_up_marble",
                "sweep_camera",
            ],
            "condition": ["marble_sighted", "room_searched"],
            "key": [
                "mission.strew.marbles",
                "room_order",
                "scenario.expect.marbles",
                "scenario.expect.marbles_collected",
                "world.marbles",
                "world.rooms.marbles",
            ],
            "mission": ["collect-marbles"],
            "robot": ["marble-hunter"],
            "subtree": ["search-room"],
            "world": ["gallery"],
        },
        samples=("order.yaml",),
    ),
    App(
        "sonar",
        {
            "action": ["forget_walls", "go_to_lookout", "keep_within_walls"],
            "condition": ["wall_was_furniture"],
            "robot": ["sonar-vacuum"],
            "subtree": ["sound-out-room"],
        },
        replaces=("clean-without-lidar",),
    ),
    App(
        "table",
        {
            "action": [
                "back_off",
                "begin_lap",
                "drive_to_edge",
                "drive_to_fence",
                "feel_into_corner",
                "give_up_at_edge",
                "keep_inside_fence",
                "learn_table",
                "note_edge",
                "place_fence",
                "recall_fence",
                "turn_along_edge",
                "turn_at_random",
            ],
            "condition": [
                "at_edge",
                "fence_is_stale",
                "has_fence",
                "has_gone_round",
                "opposite_corners_off",
            ],
            "key": [
                "fence",
                "scenario.expect.fenced_edge_gap_m",
                "scenario.expect.outline_iou",
                "scenario.expect.outline_iou_from_start",
                "scenario.expect.table_size_error_m",
            ],
            "mission": ["map-table", "roam-table"],
            "robot": ["tabletop"],
            "subtree": ["go-round-table"],
            "world": ["corner-desk", "desk", "round-desk"],
        },
        samples=("fence.yaml",),
    ),
]
PRESENT = [app for app in APPS if (FOLDER / app.name / "__init__.py").is_file()]
ABSENT = [app for app in APPS if app not in PRESENT]
