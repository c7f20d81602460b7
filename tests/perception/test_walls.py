import math

import cv2
import numpy as np
import pytest

from trundle.core.geometry import Pose, on_circle
from trundle.core.grid import Grid
from trundle.perception.clusters import NOISE, dbscan, members
from trundle.perception.mapping.segments import points_along
from trundle.perception.mapping.walls import find_walls, main_direction, wall_cells
from trundle.perception.obstacles import find_obstacles

# A room of 5 x 4 m with a doorway in its lower wall.
CORNERS = np.array([[0.5, -2], [2.5, -2], [2.5, 2], [-2.5, 2], [-2.5, -2], [-0.5, -2]])
WALLS = np.stack([CORNERS[:-1], CORNERS[1:]], axis=1)


def mapped(points, resolution, noise=0.0):
    grid = Grid(-4.0, -4.0, resolution)
    occupied = np.zeros((round(8 / resolution),) * 2, bool)
    hits = points + np.random.default_rng(0).normal(0, noise, points.shape)
    occupied[tuple(grid.cells(hits).T)] = True
    return occupied, grid


@pytest.mark.parametrize("resolution", [0.02, 0.035, 0.05])
@pytest.mark.parametrize("degrees", [0, 1.3, 27, 45, 71])
@pytest.mark.parametrize("noise", [0.004, 0.03])
def test_each_wall_is_one_segment(resolution, degrees, noise):
    truth = Pose(0.01, 0.01, math.radians(degrees)).transform(WALLS)
    walls = find_walls(*mapped(points_along(truth, 0.004)[0], resolution, noise))
    assert len(walls) == len(truth)
    for wall in truth:
        errors = [np.abs(walls - ends).max(axis=(1, 2)).min() for ends in (wall, wall[::-1])]
        assert min(errors) < 0.15
    assert abs((math.degrees(main_direction(walls)) - degrees + 45) % 90 - 45) < 0.4


def test_a_curved_wall_is_followed():
    occupied, grid = mapped(on_circle(3.5, np.linspace(0, math.tau, 4000)), 0.02, 0.01)
    on_walls = wall_cells(occupied, find_walls(occupied, grid), grid)
    assert on_walls.sum() > 0.9 * occupied.sum()


def test_what_is_no_wall_is_an_obstacle():
    bin_ = on_circle(0.15, np.linspace(0, math.tau, 200)) + np.array([1.0, 0.5])
    occupied, grid = mapped(np.vstack([points_along(WALLS, 0.004)[0], bin_]), 0.02, 0.005)
    occupied[grid.cell((-1, -1))] = True
    walls = find_walls(occupied, grid)
    assert np.array_equal(walls, find_walls(occupied, grid))
    others = occupied & ~wall_cells(occupied, walls, grid)
    (obstacle,) = find_obstacles(grid.centres(np.argwhere(others)))
    assert (*obstacle.centre, obstacle.radius) == pytest.approx((1.0, 0.5, 0.17), abs=0.02)


def test_a_solid_block_gives_its_faces():
    occupied = cv2.rectangle(np.zeros((100, 100), np.uint8), (20, 20), (80, 60), 1, -1) > 0
    assert len(find_walls(occupied, Grid(0, 0, 0.05))) == 4


@pytest.mark.parametrize("cells", [0, 1])
def test_a_bare_map_has_neither(cells):
    occupied, grid = mapped(np.zeros((cells, 2)), 0.05)
    walls = find_walls(occupied, grid)
    assert walls.shape == (0, 2, 2)
    assert find_obstacles(grid.centres(np.argwhere(occupied))) == []


def test_dbscan_grows_only_through_dense_points():
    points = np.array([0, 0.1, 0.2, 0.3, 1.25, 2.2, 2.3, 2.4, 2.5, 9])[:, None]
    labels = dbscan(points, radius=1.0, least_points=4)
    assert labels[0] != labels[8]
    assert labels[4] in (labels[0], labels[8])
    assert labels[9] == NOISE
    assert sorted(map(len, members(labels))) == [4, 5]
