import math

import cv2
import numpy as np
import pytest
import scipy

from benchmarks.rooms import PRECISION, RECALL, read_truth, score
from tests.support import SHARED, needs_shared_data
from trundle.core.formats.ros_map import FREE, load_ros_map
from trundle.core.grid import Grid
from trundle.perception.rooms.survey import survey
from trundle.perception.rooms.trapezoids import split_into_trapezoids

SIDE = 0.05


def drawn(floors, solids=(), degrees=0, side=SIDE):
    """A mask from boxes of (left, bottom, right, top) in metres."""
    floor = np.zeros((round(9 / side), round(13 / side)), bool)
    for boxes, value in ((floors, True), (solids, False)):
        for left, bottom, right, top in np.rint(np.array(boxes) / side).astype(int):
            floor[bottom:top, left:right] = value
    return scipy.ndimage.rotate(floor, degrees, order=0)


def area_of(ring):
    return cv2.contourArea(np.asarray(ring, np.float32), oriented=True)


# Two rooms of 20 m² and one of 9 m², off a corridor.
FLAT = [(1, 1, 6, 5), (6.1, 1, 11.1, 5), (1, 5.1, 9, 6.6), (9.1, 5.1, 12.1, 8.1)]
DOORS = [(2, 5, 2.9, 5.1), (7, 5, 7.9, 5.1), (9, 5.4, 9.1, 6.3)]
LEGS = [(x, y, x + 0.05, y + 0.05) for x in np.arange(7, 10, 0.45) for y in (2, 2.5, 3.4)]
FURNITURE = [(2.2, 2, 4.8, 4), (1, 1, 1.6, 3), (10.5, 1, 11.1, 3), *LEGS]


@pytest.mark.parametrize("degrees", [0, 8, 45, 117])
@pytest.mark.parametrize("side", [0.02, 0.05])
def test_doors_split_rooms_and_furniture_does_not(degrees, side):
    found = survey(drawn(FLAT + DOORS, FURNITURE, degrees, side), side)
    assert [room.area for room in found.rooms] == pytest.approx([18.8, 18.8, 12, 9], abs=0.5)
    assert [found.neighbours(label) for label in (1, 2, 3, 4)] == [[3], [3], [1, 2, 4], [3]]
    assert [math.dist(*door.posts) for door in found.doors] == pytest.approx([0.9] * 3, abs=0.12)
    for room in found.rooms:
        assert area_of(room.outline) == pytest.approx(room.area, rel=0.05)
        assert Grid(0, 0, side).look_up(found.labels, room.centre) == room.label


def test_wide_openings_are_shut_along_their_wall_and_the_corridor_stays_whole():
    bays = [(x, y, x + 2.9, y + 2) for x in (1, 4, 7) for y in (1, 4.6)]
    openings = [(x + 0.6, y, x + 2.7, y + 0.1) for x in (1, 4, 7) for y in (3, 4.5)]
    found = survey(drawn([*bays, *openings, (1, 3.1, 9.9, 4.5)]), SIDE)
    assert len(found.rooms) == 7
    assert found.neighbours(1) == [2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize("degrees", [0, 21])
def test_an_outline_has_the_rooms_corners_and_its_holes(degrees):
    (room,) = survey(drawn([(1, 1, 12, 8)], [(3, 3, 10, 6)], degrees), SIDE).rooms
    assert [len(ring) for ring in (room.outline, *room.holes)] == [4, 4]
    assert [area_of(room.outline), area_of(*room.holes)] == pytest.approx([77, -21], abs=0.7)


@pytest.mark.parametrize("degrees", [0, 33])
def test_trapezoids_tile_the_floor(degrees):
    floor = drawn([(1, 1, 12, 8)], [(3, 3, 10, 6)], degrees)
    corners = split_into_trapezoids(floor, Grid(0, 0, SIDE)).corners
    assert len(corners) == 4
    assert sum(map(area_of, corners)) == pytest.approx(56, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [0, 33])
def test_a_ray_reaches_all_floor_from_some_viewpoint(degrees):
    floor = drawn(FLAT + DOORS, FURNITURE, degrees)
    viewpoints = survey(floor, SIDE, "trapezoids").viewpoints
    # Turning a picture leaves stray cells along its walls; the promise is for the rest.
    unseen = np.argwhere(scipy.ndimage.binary_opening(floor, np.ones((3, 3)))) + 0.5
    for eye in viewpoints.points[:, ::-1] / SIDE:
        in_sight = np.arange(len(unseen))
        for share in np.linspace(0, 1, 800):
            cells = (eye + share * (unseen[in_sight] - eye)).astype(int)
            in_sight = in_sight[floor[tuple(cells.T)]]
        unseen = np.delete(unseen, in_sight, axis=0)
    assert len(unseen) == 0
    assert len(viewpoints.points) <= 20
    assert viewpoints.seen > 0.998


def test_the_measure_counts_a_split_against_recall_and_a_merger_against_precision():
    truth = np.ones((20, 41), bool)
    truth[:, 20] = False
    split = np.where(np.arange(41) < 10, 1, np.where(np.arange(41) < 20, 2, 3)) * truth
    assert score(split, truth) == (0.75, 1, 2, 3)
    assert score(truth.astype(int), truth) == (1, 0.5, 2, 1)


@pytest.mark.slow
@needs_shared_data
def test_furnished_buildings_are_split_as_people_drew_them():
    scores = []
    for name in ("Freiburg52_scan", "lab_a_scan", "lab_c_scan", "office_e"):
        ros_map = load_ros_map(path := SHARED / "rooms" / f"{name}.yaml")
        labels = survey(ros_map.cells == FREE, ros_map.resolution).labels
        scores.append(score(labels[::-1], read_truth(path))[:2])
    assert (np.mean(scores, axis=0) >= (RECALL, PRECISION)).all()
