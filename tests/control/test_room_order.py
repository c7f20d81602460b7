from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from benchmarks.tours import excess, plan_of
from trundle.control.planning.room_order import order_rooms
from trundle.control.planning.tour import order_places
from trundle.core.geometry import Pose
from trundle.perception.rooms.room_map import Room


@pytest.mark.parametrize("count", [1, 2, 4, 7])
def test_no_order_of_a_few_places_is_shorter(count):
    lengths = np.random.default_rng(count).uniform(1, 9, (count + 1, count + 1))

    def length(order):
        return sum(lengths[leg] for leg in pairwise([count, *order, count]))

    order = order_places(lengths[:-1, :-1], lengths[-1, :-1], lengths[:-1, -1])
    assert length(order) == pytest.approx(min(map(length, permutations(range(count)))))


def test_many_places_along_a_line_are_taken_in_turn():
    places = np.random.default_rng(0).permutation(30).astype(float)
    order = order_places(np.abs(places[:, None] - places), places + 1, 30 - places)
    assert places[order].tolist() == list(range(30))


def comb():
    """Six bays side by side, 10 cm apart, which open onto corridors at alternate ends."""
    free = np.zeros((200, 190), bool)
    free[:20] = free[-20:] = free[:, :20] = True
    for bay in range(6):
        free[20 + 2 * (bay % 2) : 178 + 2 * (bay % 2), 22 + 28 * bay : 48 + 28 * bay] = True
    return replace(plan_of(free, 0.05), pose=Pose(0.7, 5.0), dock=(0.7, 6.0))


def test_rooms_are_ordered_by_routes_and_not_as_the_crow_flies():
    rooms = [Room(f"{n}", n + 1, 1.0, (1.95 + 1.4 * n, 4.0 + 0.3 * n)) for n in range(6)]
    assert excess(comb(), rooms) > 0.3
    assert excess(comb(), order_rooms(comb(), rooms)) < 0.005


def test_a_room_that_is_cut_off_still_has_its_turn():
    rooms = [Room("far", 1, 1.0, (40.0, 40.0)), Room("near", 2, 1.0, (1.95, 4.0))]
    assert set(order_rooms(comb(), rooms)) == set(rooms)
