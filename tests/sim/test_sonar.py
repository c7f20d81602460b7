import math

import numpy as np
import pytest

from tests.support import ROOM, SONAR_CART
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Command
from trundle.hardware.profile import load_profile
from trundle.sim.simulator import Simulator

PROFILE = load_profile(SONAR_CART)
FRONT = 1
DIAMOND = ROOM + "furniture: [{at: [2.4, 1.2], box: [0.5, 0.5], angle: 45 deg}]"


def ping(world, pose):
    simulator = Simulator(PROFILE, world)
    simulator.body.pose = pose
    return simulator.sensors["sonar"].ping(simulator.body, FRONT)


@pytest.mark.parametrize("degrees", [0, 14, -30, 38])
def test_a_wall_answers_while_some_of_the_cone_meets_it_squarely(bench, degrees):
    turn = math.radians(degrees)
    rim = max(abs(turn) - math.radians(15), 0)
    expected = (0.45 - 0.14 * math.cos(turn)) / math.cos(rim)
    assert ping(bench.world(), Pose(2.5, 1.2, turn)) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("degrees", [42, -45])
def test_a_slanted_wall_is_silent(bench, degrees):
    assert ping(bench.world(), Pose(2.7, 1.2, math.radians(degrees))) == math.inf


def test_an_edge_is_heard_only_from_near_by(bench):
    world, tip = bench.world(DIAMOND), 2.4 - 0.25 * math.sqrt(2)
    assert ping(world, Pose(1.2, 1.2)) == pytest.approx(tip - 1.34, abs=0.01)
    assert ping(world, Pose(0.8, 1.21)) > 2  # the wall behind


@pytest.mark.parametrize(("heading", "speed", "avoidable"), [(0, 0.2, 1), (np.pi, -0.2, 0)])
def test_a_contact_is_avoidable_if_a_sonar_could_hear_the_place(bench, heading, speed, avoidable):
    simulator = Simulator(PROFILE, bench.world())
    simulator.body.pose = Pose(2.5, 1.2, heading)
    simulator.write(Command(Twist(speed)))
    for _ in range(60):
        simulator.read()
    assert (simulator.referee.collisions, simulator.referee.avoidable_collisions) == (1, avoidable)
