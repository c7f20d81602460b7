import numpy as np
import pytest

from tests.scanning import beams_from
from tests.support import ROOM, VACUUM
from trundle.core.formats.shapes import rectangle
from trundle.core.geometry import Pose
from trundle.core.jobs import Promise
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.perception.mapping.structure import EMPTY, OBSTACLE, WALL
from trundle.sim.world import Thing

EYE = Pose(0.8, 1.2)


class AtOnce:
    def submit(self, work):
        value = work()
        return Promise(lambda: value, lambda: True)


class Watch:
    def __init__(self, world):
        self.room, self.chart, self.time = world, LayeredMap(VACUUM, AtOnce()), 0.0
        self.structure = self.chart.structure

    def look(self, seconds, *things):
        world = self.room.adding(list(things))
        for _ in range(2 * seconds):
            self.time += 0.5
            eye = EYE._replace(theta=self.time)
            self.chart.add(self.time, beams_from(world, eye), eye, np.empty((0, 2)))
        return eye.transform(beams_from(world, eye).hits)

    def at(self, x, y):
        """The solid cell's kind and reputation, of those round a point."""
        structure, near = self.structure, np.array([(x + dx, y) for dx in (-0.04, 0.0, 0.04)])
        layers = (structure.kinds, structure.reputation)
        return max(
            zip(*(structure.grid.look_up(k.cells, near).tolist() for k in layers), strict=True)
        )


def box(x, width):
    return Thing("box", [Pose(x + 0.1, 1.2).transform(rectangle(0.2, width))])


@pytest.fixture
def watch(bench):
    watch = Watch(bench.world(ROOM))
    watch.look(40)
    return watch


def far_wall(watch):
    return watch.at(2.95, 1.2)


def test_confirming_raises_a_reputation(bench):
    watch = Watch(bench.world(ROOM))
    watch.look(8)
    _, early = far_wall(watch)
    watch.look(30)
    assert far_wall(watch) > (WALL, early)
    assert watch.at(2.0, 1.2)[0] == EMPTY


def test_a_hidden_wall_keeps_its_reputation_and_a_box_is_an_obstacle_until_it_goes(watch):
    before = far_wall(watch)
    hits = watch.look(15, box(2.0, 0.3))
    assert far_wall(watch) == before
    assert watch.at(2.0, 1.2)[0] == OBSTACLE
    in_front = hits[hits[:, 0] > 1.0]
    nearest = watch.structure.nearest_obstacle(in_front, (2.9, 0.1))
    assert nearest.centre == pytest.approx((2.0, 1.2), abs=0.05)
    watch.look(15)
    assert watch.at(2.0, 1.2)[0] == EMPTY


def test_a_wall_is_no_obstacle(watch):
    hits = watch.look(1)
    on_far_wall = hits[(hits[:, 0] > 2.8) & (np.abs(hits[:, 1] - 1.2) < 0.5)]
    assert watch.structure.nearest_obstacle(on_far_wall, EYE.point) is None


def test_a_straight_thing_put_on_open_floor_is_an_obstacle_first(watch):
    watch.look(9, box(2.0, 1.0))
    assert watch.at(2.0, 1.2)[0] == OBSTACLE


def test_a_wall_seen_as_an_obstacle_loses_less_than_one_seen_as_empty(watch):
    structure, beams = watch.structure, beams_from(watch.room, EYE)
    _, full = far_wall(watch)
    structure.walls = np.empty((0, 2, 2))
    structure.score_scan(beams, EYE)
    _, as_obstacle = far_wall(watch)
    watch.chart.occupancy.log_odds.cells[:] = -1.0
    structure.score_scan(beams, EYE)
    kind, as_empty = far_wall(watch)
    assert kind == WALL
    assert 0 < full - as_obstacle < as_obstacle - as_empty
