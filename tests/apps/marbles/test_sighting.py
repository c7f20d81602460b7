import math

import cv2
import numpy as np
import pytest

from trundle.apps.marbles.lens import Lens
from trundle.apps.marbles.sighting import View
from trundle.apps.marbles.world import LooseMarbles
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Command
from trundle.hardware.camera import Camera, Distortion
from trundle.hardware.profile import load_profile
from trundle.perception.pipeline import Perception
from trundle.sim.camera import SimulatedCamera
from trundle.sim.simulator import Simulator

CAMERA = Camera(kind="camera")
LENS = Lens(CAMERA)
# The robot starts at the origin, so its map has the world's frame.
HALL = """
world: hall
walls: [[[-2, -4], [11, -4], [11, 4], [-2, 4], [-2, -4]]]
start: {at: [0, 0], facing: 0}
"""
SCREEN = "furniture: [{at: [3, -0.8], box: [0.1, 1.5]}]\n"


def photograph(bench, marbles, more="", camera=CAMERA):
    world, nobody = bench.world(HALL + more), np.empty((0, 3))
    eye = SimulatedCamera(camera, np.random.default_rng(0))
    return eye.picture(world, Pose(), [LooseMarbles(marbles)], nobody)


def seen_in(picture):
    return np.array(sorted(View(picture, CAMERA, LENS).marbles))


@pytest.mark.parametrize("marble", [(2, 0), (2.2, -0.6), (5, 2.3), (7, -3.2), (10, 0.5)])
def test_a_marble_is_placed_to_a_percent_on_and_off_the_axis(bench, marble):
    (seen,) = seen_in(photograph(bench, [marble]))
    assert math.dist(seen, marble) < 0.01 * math.hypot(*marble)


def test_the_distortion_has_to_be_undone(bench):
    plain = CAMERA.model_copy(update={"distortion": Distortion()})
    (seen,) = View(photograph(bench, [(5, 2.2)]), plain, Lens(plain)).marbles
    assert math.hypot(*seen) < 0.96 * math.hypot(5, 2.2)


def test_marbles_that_overlap_are_told_apart(bench):
    marbles = np.array([(3, 0), (5, 0.9), (8, -1.4)])
    assert seen_in(photograph(bench, marbles)) == pytest.approx(marbles, abs=0.15)


def test_a_wall_hides_one_marble_and_a_part_of_another(bench):
    picture = photograph(bench, [(6, 0), (6, -1.6)], SCREEN)
    assert seen_in(picture) == pytest.approx(np.array([(6, 0)]), abs=0.1)


@pytest.mark.parametrize(
    "draw",
    [
        lambda picture, blue: cv2.rectangle(picture, (130, 76), (190, 136), blue, -1),
        lambda picture, blue: cv2.rectangle(picture, (145, 98), (175, 128), blue, -1),
        lambda picture, blue: cv2.circle(picture, (160, 50), 25, blue, -1),
        lambda picture, blue: cv2.circle(picture, (160, 110), 25, blue[::-1], -1),
        lambda picture, blue: cv2.rectangle(picture, (0, 0), (320, 240), blue, -1),
        lambda picture, blue: cv2.randu(picture, (0, 0, 0), (255, 255, 255)),
    ],
    ids=["box", "small box", "in the air", "red", "all blue", "static"],
)
def test_other_things_are_not_taken_for_marbles(bench, draw):
    draw(picture := photograph(bench, []), (200, 40, 20))
    assert not len(seen_in(picture))


class Watching:
    def __init__(self, bench, marbles, more=""):
        profile = load_profile("marble-hunter")
        self.simulator = Simulator(profile, bench.world(f"{HALL}{more}marbles: {marbles}"))
        self.body, self.perception = self.simulator.body, Perception(profile, ["marbles"])
        self.marbles = self.perception.blackboard.marbles

    def drive(self, seconds, linear=0.0, angular=0.0):
        self.simulator.write(command := Command(Twist(linear, angular)))
        for _ in range(round(seconds * self.perception.blackboard.profile.tick_rate)):
            self.perception.update(self.simulator.read(), command)
        return np.array(sorted(self.marbles.waiting))


def test_sightings_from_all_round_merge_into_one_point_a_marble(bench):
    marbles = [[-0.5, 3], [4, -2], [4.6, -1], [8, 2]]
    robot = Watching(bench, marbles)
    assert not len(robot.drive(0.05))  # one sighting is not enough
    robot.drive(1.0, linear=0.5)
    assert robot.drive(7.0, angular=1.0) == pytest.approx(np.array(marbles), abs=0.15)


def test_a_marble_is_dropped_when_its_place_is_seen_empty(bench):
    robot = Watching(bench, [[4, 1], [5, -1]])
    assert len(robot.drive(1.0)) == 2
    robot.body.props["marbles"].spheres = robot.body.props["marbles"].spheres[1:]
    assert robot.drive(1.5) == pytest.approx(np.array([(5, -1)]), abs=0.1)
    assert not robot.marbles.collected


def test_a_marble_is_dropped_when_one_is_seen_right_through_it(bench):
    robot = Watching(bench, [[4, 1]])
    robot.drive(1.0)
    robot.body.props["marbles"] = LooseMarbles([(6, 1.5)])
    assert robot.drive(1.5) == pytest.approx(np.array([(6, 1.5)]), abs=0.1)


def test_a_marble_is_kept_while_something_hides_it(bench):
    robot = Watching(bench, [[6, -1.6]])
    robot.drive(1.0)
    robot.body.world = bench.world(HALL + SCREEN)
    assert len(robot.drive(3.0)) == 1


def test_one_given_up_stays_so_but_one_wrongly_called_collected_comes_back(bench):
    robot = Watching(bench, [[4, 1], [5, -1]])
    robot.drive(1.0)
    robot.marbles.give_up((4.2, 1.1))
    robot.marbles.note_collected((5.1, -1))
    assert (robot.marbles.waiting, robot.marbles.collected) == ([], [(5.1, -1)])
    assert robot.drive(1.0) == pytest.approx(np.array([(5, -1)]), abs=0.1)
    assert (len(robot.marbles.given_up), robot.marbles.collected) == (1, [])


def test_a_lost_robot_puts_nothing_on_its_map(bench):
    robot = Watching(bench, [[4, 1]])
    robot.perception.blackboard.localiser.lose()
    assert not len(robot.drive(1.0))
