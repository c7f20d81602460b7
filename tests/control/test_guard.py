import math

import numpy as np
import pytest

from tests.support import ROOM, VACUUM
from trundle.control.keys import VelocityRequest
from trundle.control.safety.guard import Guard
from trundle.core.geometry import Twist, wrap
from trundle.perception.pipeline import Perception
from trundle.sim.simulator import Simulator

DROP = "drops: [{at: [2.5, 1.2], box: [1, 2.4]}]\n"


class Reckless:
    """A driver who holds the stick still, with only the guard to look after the robot."""

    def __init__(self, world, seed=0):
        self.simulator, self.perception = Simulator(VACUUM, world, seed), Perception(VACUUM)
        self.perception.require(["dock"], "the test")
        self.guard, self.body = Guard(self.perception), self.simulator.body
        self.hold(3.5)

    def hold(self, seconds, linear=0.0, angular=0.0, docking=False, spoil=None):
        for _ in range(round(seconds * 20)):
            readings = self.simulator.read()
            if spoil:
                spoil(readings)
            self.perception.update(readings, self.simulator.command)
            self.simulator.write(
                self.guard.check(VelocityRequest(Twist(linear, angular), docking=docking))
            )

    def harm(self):
        return self.simulator.referee.collisions + self.body.fallen


def starting(degrees=0, extra=""):
    return ROOM + extra + f"start: {{at: [1.4, 1.2], facing: {degrees} deg}}"


@pytest.mark.parametrize("extra", ["", DROP], ids=["wall", "drop"])
def test_a_stopped_robot_can_back_out_and_turn(bench, extra):
    robot = Reckless(bench.world(starting(extra=extra)))
    robot.hold(10, linear=5.0)
    assert robot.guard.veto
    assert not robot.body.is_moving
    stopped = robot.body.pose
    robot.hold(1.5, linear=-0.1)
    assert robot.body.pose.x < stopped.x - 0.1
    robot.hold(2, angular=1.0)
    assert wrap(robot.body.pose.theta - stopped.theta) > 1.4
    assert robot.harm() == 0


def test_it_can_turn_where_a_wall_stopped_it(bench):
    robot = Reckless(bench.world(starting()))
    robot.hold(10, linear=0.3)
    robot.hold(3.4, angular=1.0)
    robot.hold(2, linear=0.2)
    assert robot.body.pose.x < 2.5
    assert robot.harm() == 0


@pytest.mark.parametrize("creep", [0.0, -0.002])
def test_a_turn_that_would_swing_a_wheel_over_the_edge_is_refused(bench, creep):
    robot = Reckless(bench.world(starting(extra=DROP)))
    robot.hold(6, linear=0.3)
    robot.hold(4, linear=creep, angular=1.0)
    assert robot.guard.veto == "too near a drop to turn"
    assert robot.harm() == 0


@pytest.mark.parametrize("degrees", [30, 45, 60, 75])
def test_in_a_bend_the_outer_wheel_stops_short_of_an_edge(bench, degrees):
    robot = Reckless(bench.world(starting(degrees, DROP)))
    robot.hold(4, linear=0.22, angular=-0.22 / (0.62 / (1 + math.sin(math.radians(degrees)))))
    assert robot.guard.veto
    assert robot.simulator.referee.measures()["edge_gap_m"] >= 0.03


@pytest.mark.parametrize("degrees", [10, 25, 40, 55])
def test_no_angle_of_approach_takes_it_over_an_edge(bench, degrees):
    robot = Reckless(bench.world(starting(degrees, DROP)), seed=degrees)
    robot.hold(8, linear=0.3)
    assert robot.guard.veto
    assert robot.harm() == 0


@pytest.mark.parametrize("seed", range(4))
def test_random_driving_touches_nothing(bench, seed):
    legs = "furniture: [{at: [2.2, 1.2], box: [0.6, 0.9], legs: 3 cm}]\n"
    robot, rng = Reckless(bench.world(starting(extra=legs)), seed), np.random.default_rng(seed)
    for _ in range(60):
        robot.hold(rng.uniform(0.3, 3), rng.uniform(-0.2, 0.5), rng.uniform(-1.2, 1.2))
    assert robot.harm() == 0
    assert robot.simulator.referee.distance > 4


def test_asking_to_dock_gives_no_leave_to_touch_a_wall(bench):
    robot = Reckless(bench.world(starting()))
    robot.hold(12, linear=0.3, docking=True)
    assert robot.body.gap > 0.01


def test_a_silent_lidar_stops_the_robot_until_it_speaks_again(bench):
    robot = Reckless(bench.world(starting()))
    robot.hold(1, linear=0.2)
    robot.hold(0.4, linear=0.2, spoil=lambda readings: setattr(readings, "scan", None))
    assert robot.simulator.command.velocity == Twist()
    assert "lidar" in robot.guard.veto
    robot.hold(1, linear=0.2)
    assert robot.body.velocity.linear > 0.15


def test_a_wish_that_is_not_a_number_means_stop(bench):
    robot = Reckless(bench.world(starting()))
    robot.hold(1, linear=math.nan)
    assert not robot.body.is_moving


@pytest.mark.parametrize("side", [1, -1], ids=["left", "right"])
@pytest.mark.parametrize("straight_on", [0.9, 0.95, 1.0, 1.05])
def test_a_tight_bend_does_not_cut_the_unfelt_corner_of_a_known_drop(bench, side, straight_on):
    drop = f"drops: [{{at: [1.3, {1.2 + side * 0.5}], box: [0.6, 0.6]}}]\n"
    robot = Reckless(bench.world(starting(extra=drop)))
    robot.perception.blackboard.hazards.recall(np.array([[0.05, side * 0.2]]))
    robot.hold(straight_on, linear=0.1)
    robot.hold(2, linear=0.1, angular=side * 0.5)
    robot.hold(2, linear=0.1)
    assert robot.body.pose.x > 1.6
    assert robot.harm() == 0
