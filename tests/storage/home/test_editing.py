"""Changing what is marked in a home of three rooms in a row, each 2 m square."""

import numpy as np
import pytest

from trundle.core.errors import InputError
from trundle.core.grid import Grid
from trundle.perception.home.arranging import arranged
from trundle.perception.rooms.room_map import Room, RoomMap
from trundle.storage.home.editing import Draft, Unfit

LABELS = np.tile(np.repeat([1, 2, 3], 20), (20, 1))
ROOMS = tuple(Room(f"room {n}", n, 4.0, (2.0 * n - 1, 1.0)) for n in (1, 2, 3))
FOUND = RoomMap(Grid(0.0, 0.0, 0.1), LABELS, LABELS > 0, ROOMS)
TEXT = """# Ours
home: flat
rooms:
  - name: hall   # by the door
    at: [50 cm, 1 m]
  - {name: room 2, at: [3, 1]}
"""


@pytest.fixture
def draft():
    return Draft(TEXT, "home.yaml", FOUND)


def areas(draft):
    return {room.name: round(room.area, 1) for room in arranged(FOUND, draft.markings).rooms}


def test_a_rename_changes_the_name_alone_or_lists_a_room_that_was_not(draft):
    draft.rename("Hall", " Küche: #1 ")
    assert draft.text == TEXT.replace("hall", '"Küche: #1"')
    draft.rename("room 3", "den")
    assert draft.text.endswith("[3, 1]}\n  - {name: den, at: [5.00, 1.00]}\n")


def test_merged_rooms_are_renamed_together_and_can_be_separated(draft):
    draft.merge("room 3", into="room 2")
    draft.rename("room 2", "loft")
    assert areas(draft) == {"hall": 4, "loft": 8}
    draft.separate("loft")
    assert areas(draft) == {"hall": 4, "loft": 4, "loft (2)": 4}


@pytest.mark.parametrize("ends", [[(3.5, 0), (3.5, 2)], [(3.5, 2), (3.5, 0)]])
def test_a_split_gives_two_rooms_whichever_way_it_is_drawn_and_deleting_it_one(draft, ends):
    draft.split(*ends)
    assert areas(draft) == {"hall": 4, "room 2": 3, "room 2 (2)": 1, "room 3": 4}
    draft.remove("splits", [list(end) for end in ends])
    assert draft.text == TEXT + "\nsplits:\n"


def test_deleting_one_split_leaves_the_names_that_another_gave(draft):
    draft.split((1.5, 0), (1.5, 2))
    draft.split((4, 0.5), (6, 0.5))
    draft.remove("splits", [[1.5, 0], [1.5, 2]])
    assert areas(draft) == {"hall": 4, "room 2": 4, "room 3": 3, "room 3 (2)": 1}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda d: d.rename("hall", " "), "cannot be empty"),
        (lambda d: d.rename("hall", "a,b"), "hold a comma"),
        (lambda d: d.rename("hall", "a\nb"), "one line"),
        (lambda d: d.rename("hall", "x" * 61), "60 characters at most"),
        (lambda d: d.rename("hall", "Room 3"), "merge the two"),
        (lambda d: d.rename("hal", "x"), "Did you mean 'hall'"),
        (lambda d: d.merge("hall", "Hall"), "two different rooms"),
        (lambda d: d.separate("hall"), "not made of merged rooms"),
        (lambda d: d.split((9, 0), (9, 2)), "middle of the line"),
        (lambda d: d.split((0.1, 0), (0.1, 2)), "0.25 m² of 'hall'"),
        (lambda d: d.split((1, 1), (1, 1)), "two points are the same"),
        (lambda d: d.add_wall((1, 1), (1.001, 1)), "two different ends"),
        (lambda d: d.add_wall((1, 1), (900, 1)), "200"),
        (lambda d: d.add_box("zones", "", (1, 1), (1, 1), 0), "cannot be empty"),
        (lambda d: d.remove("zones", {"name": "gone"}), "no longer in home.yaml"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused(draft, change, words):
    with pytest.raises(Unfit, match=words):
        change(draft)


def test_fences_need_no_rooms_but_names_do():
    draft = Draft("home: new\n", "home.yaml", None)
    draft.add_box("keep_out", "", (1, -0.001), (0.5, 0.25), 12.34)
    assert draft.text.endswith("  - {at: [1.00, 0.00], box: [0.50, 0.25], angle: 12.3 deg}\n")
    with pytest.raises(Unfit, match="found no rooms yet"):
        draft.rename("room 1", "hall")


def test_what_an_alias_shares_is_left_to_an_editor():
    text = "splits: &both\n  - [[1, 0], [1, 2]]\nvirtual_walls: *both\n"
    with pytest.raises(InputError, match="only an editor can change"):
        Draft(text, "home.yaml", FOUND).add_wall((0, 0), (1, 1))
