import math
from dataclasses import replace

import numpy as np
import pytest

from tests.scanning import RING, beams_from
from tests.support import SONAR_CART, VACUUM, refusal
from trundle.core.formats.ros_map import FREE, OCCUPIED, UNKNOWN, RosMap, save_ros_map
from trundle.core.geometry import Pose
from trundle.hardware.profile import load_profile
from trundle.perception.localisation.field import probes_of
from trundle.perception.localisation.particles import FEWEST, Particles
from trundle.perception.localisation.places import likely_places
from trundle.perception.mapping.given_map import load_given_map
from trundle.perception.pipeline import Perception
from trundle.perception.revisions import start_from
from trundle.sim.space import Space

BARE = """
world: bare
walls: [[[0, 0], [4, 0], [4, 2.6], [0, 2.6], [0, 0]]]
dock: {at: [0.05, 1.3], facing: 0}
"""


def knowing(world, places):
    """A Perception that has mapped a world from those places, in the world's own frame."""
    perception = Perception(VACUUM)
    for place in places:
        for turn in np.radians([0, 0.25, 0.5, 0.75]):
            perception.blackboard.map.occupancy.add(
                beams_from(world, Pose(*place, turn)), Pose(*place, turn)
            )
    perception.blackboard.map.clearance.refresh_all(np.empty((0, 2)))
    return perception


def find(perception, beams, odometry=Pose(), heading=0.0):  # noqa: B008
    field, localiser = perception.blackboard.map.field, perception.blackboard.localiser
    localiser.follow(field, beams, odometry, Pose())
    places = likely_places(
        perception.blackboard.costmap.snapshot(),
        perception.blackboard.map.occupancy.hits.cells,
        beams,
    )
    return localiser.find(field, places, odometry, heading)


@pytest.fixture
def ring(bench):
    world = bench.world(RING)
    places = [(x, y) for x in range(1, 14, 2) for y in (1, 8)] + [(1, 4.5), (13, 4.5)]
    return world, knowing(world, places)


@pytest.fixture
def bare(bench):
    world = bench.world(BARE)
    world = replace(world, dock=replace(world.dock, back=Pose(-5.0)))  # out of sight
    return world, knowing(world, [(1, 1), (3, 1.6)])


def test_one_telling_scan_is_enough(bench):
    world = bench.world("flat")
    perception = knowing(world, Space(world, 0.3).places[::700].tolist())
    perception.blackboard.localiser.begin_in_given_map()
    here = Pose(2.0, 2.0, 2.0)
    assert find(perception, beams_from(world, here)) == pytest.approx(here, abs=0.05)


@pytest.mark.slow
def test_a_place_with_a_twin_is_never_settled_on(bare):
    world, perception = bare
    perception.blackboard.localiser.begin_in_given_map()
    for step in range(12):
        odometry = Pose(0.15 * step)
        assert (
            find(perception, beams_from(world, Pose(1.2, 0.6).compose(odometry)), odometry) is None
        )


def test_the_gyro_tells_a_place_from_its_twin(bare):
    world, perception = bare
    perception.blackboard.localiser.lose()
    here = Pose(2.5, 0.6, 1.0)
    assert find(perception, beams_from(world, here), heading=1.1) == pytest.approx(here, abs=0.05)


def test_a_place_that_is_not_on_the_map_is_not_found_in_it(bench, ring):
    perception = ring[1]
    perception.blackboard.localiser.begin_in_given_map()
    assert find(perception, beams_from(bench.world("flat"), Pose(2, 2))) is None


def test_particles_dwindle_as_they_agree_and_then_track_on_slipping_wheels(ring):
    world, perception = ring
    field, here = perception.blackboard.map.field, Pose(1.0, 1.0)
    places = likely_places(
        perception.blackboard.costmap.snapshot(),
        perception.blackboard.map.occupancy.hits.cells,
        beams_from(world, here),
    )
    particles = Particles(places, np.random.default_rng(0))
    assert len(particles.poses) > 10 * FEWEST
    for _ in range(30):
        particles.weigh(field, probes_of(beams_from(world, here)))
        particles.move(Pose(0.165, 0.0, 0.002))
        here = here.compose(Pose(0.15))
    particles.weigh(field, probes := probes_of(beams_from(world, here)))
    assert particles.estimate(field, probes).pose == pytest.approx(here, abs=0.08)
    assert len(particles.poses) < 5 * FEWEST


def box_map(origin=Pose()):  # noqa: B008
    cells = np.full((100, 140), UNKNOWN, np.int8)
    cells[20:80, 30:110], cells[21:79, 31:109] = OCCUPIED, FREE
    return RosMap(cells, 0.05, origin)


def test_a_given_map_keeps_its_frame_however_far_off_and_turned(tmp_path):
    origin, perception = Pose(500.0, -300.0, math.radians(30)), Perception(VACUUM)
    save_ros_map(box_map(origin), tmp_path / "map.yaml")
    start_from(perception.blackboard, load_given_map(tmp_path / "map.yaml", VACUUM))
    assert perception.blackboard.localiser.is_lost
    assert perception.blackboard.map.clearance.at(origin.to_world(3.0, 1.25)) == pytest.approx(
        0.2, abs=0.025
    )
    assert perception.blackboard.map.occupancy.log_odds.cells.size < 300_000


@pytest.mark.parametrize(
    ("ros_map", "robot", "cause"),
    [
        (box_map(), SONAR_CART, "has no lidar"),
        (replace(box_map(), cells=np.full((9, 9), OCCUPIED)), "vacuum", "no free floor"),
        (replace(box_map(), cells=np.full((9, 9), FREE)), "vacuum", "no walls"),
        (replace(box_map(), resolution=1.0), "vacuum", "78 by 58 m"),
    ],
)
def test_a_map_that_cannot_serve_is_refused(tmp_path, ros_map, robot, cause):
    save_ros_map(ros_map, tmp_path / "map.yaml")
    said = refusal(load_given_map, tmp_path / "map.yaml", load_profile(robot))
    assert "map.yaml" in said
    assert cause in said
