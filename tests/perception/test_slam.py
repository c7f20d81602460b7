import math

import numpy as np
import pytest

from tests.scanning import AHEAD, RING, beams_from, by_bad_odometry, round_the_ring
from trundle.core.geometry import Pose, between
from trundle.core.grid import Grid
from trundle.perception.mapping.slam.alignment import Prior
from trundle.perception.mapping.slam.correction import Correction
from trundle.perception.mapping.slam.graph import PoseGraph
from trundle.perception.mapping.slam.mapper import Mapper
from trundle.perception.mapping.slam.search import Window, search
from trundle.perception.mapping.slam.submaps import Submap
from trundle.perception.mapping.slam.views import View

SURE = np.diag([2500.0, 2500.0, 10_000.0])


def submap(world, pose):
    return Submap([View.of(beams_from(world, pose))], [Pose()])


def mapped(world, poses, told, reach=12.0):
    mapper, placings = Mapper(), []
    for index, pose in enumerate(poses):
        step = told[max(index - 1, 0)].inverse().compose(told[index])
        placings.append(mapper.add(beams_from(world, pose, AHEAD, reach), Prior(step, 0.1, 0.1)))
    errors = between(between(np.array(poses[0]), np.array(poses)), mapper.poses_of(placings))
    return mapper, np.hypot(errors[:, 0], errors[:, 1])


def drifted_circle():
    """Forty steps that truly come full circle, each measured a little too far to the left."""
    graph, step = PoseGraph(), Pose(1.0, 0.0, math.tau / 40 + 0.005)
    graph.add_node(Pose())
    for node in range(40):
        graph.add_edges([((node, graph.add_node(graph.pose(node).compose(step))), step, SURE)])
    return graph


def test_a_closure_pulls_the_ends_together_and_leaves_the_first_node():
    graph = drifted_circle()
    assert graph.pose(40).distance_to((0, 0)) > 1
    graph.add_edges([((0, 40), Pose(), SURE)])
    graph.relax(trusted=1)
    assert graph.pose(0) == Pose()
    assert graph.pose(40).distance_to((0, 0)) < 0.01
    assert graph.pose(20).distance_to((0, 0)) == pytest.approx(1 / math.sin(math.pi / 40), abs=0.03)


def test_a_false_edge_hardly_bends_the_graph():
    graph = drifted_circle()
    graph.add_edges([((0, 40), Pose(), SURE)])
    graph.relax(trusted=1)
    before = graph.poses
    graph.add_edges([((5, 25), Pose(), SURE)])
    graph.relax()
    assert np.abs(graph.poses - before).max() < 0.25  # of the 12.7 m that it asks for
    assert graph.objects_to(graph.poses).tolist() == [False] * 41 + [True]


def test_the_search_finds_a_pose_that_is_metres_from_the_guess(bench):
    world, there, here = bench.world("flat"), Pose(2.0, 2.0, 0.3), Pose(2.5, 1.7, -0.4)
    true = there.inverse().compose(here)
    window = Window(true.compose(Pose(2.0, -1.5, 0.4)), shift=3.0, turn=0.5)
    best, second = search(submap(world, there), submap(world, here).pieces, window, count=2)
    assert best.pose == pytest.approx(true, abs=0.1)
    assert best.score > second.score + 0.2


def test_views_conflict_where_one_sees_through_the_other(bench):
    world, there, here = bench.world(RING), Pose(1, 1), Pose(3, 1)
    a, b = submap(world, there), submap(world, here)
    assert a.conflict(b, Pose(2, 0)) < 0.02
    assert a.conflict(b, Pose(2, 0.5)) > 0.3


def test_a_loop_is_closed_with_half_a_view_and_scans_a_metre_apart(bench):
    poses = round_the_ring(step=1.0)
    told = by_bad_odometry(poses)
    mapper, errors = mapped(bench.world(RING), poses, told, reach=5.0)
    assert poses[0].compose(told[-1]).distance_to(poses[-1].point) > 3
    assert mapper.loops.closed
    assert errors[-20:-14].max() < 0.1  # back at the start
    assert errors.max() < 0.2  # along bare walls only the wheels can tell


def test_odometry_that_stalls_and_then_catches_up_is_overruled(bench):
    poses = round_the_ring(step=0.4)[:36]
    told = [poses[0].inverse().compose(pose) for pose in poses]
    told[30:33] = [told[29]] * 3
    assert mapped(bench.world(RING), poses, told)[1].max() < 0.05


def test_a_second_lap_adds_hardly_any_nodes(bench):
    sizes = []
    for laps in (1.25, 2.25):
        poses = round_the_ring(step=0.5, laps=laps)
        sizes.append(len(mapped(bench.world(RING), poses, poses)[0].atlas.views))
    assert sizes[1] < 1.1 * sizes[0]


def test_what_was_noted_moves_with_the_pose_of_its_time():
    believed = np.array([[0.0, 0, 0], [5, 0, 0]])
    correction = Correction(np.array([0.0, 10.0]), believed, np.array([[0.0, 0, 0], [5, 1, 0]]), {})
    points = np.array([[4.0, 0], [4.0, 0]])
    assert correction.points(points, np.array([9.0, 11.0])).tolist() == [[4, 0], [4, 1]]
    cells, grid = np.zeros((3, 6), int), Grid(0, 0, 1.0)
    cells[0, 0], cells[0, 5] = 1, 2
    moved = correction.layer(cells, grid, grid, cells.shape)
    assert (moved[0, 0], moved[1, 5]) == (1, 2)
