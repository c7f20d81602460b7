import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import trundle.learning.environment  # noqa: F401
from tests.support import VACUUM
from trundle.control.avoidance import observation
from trundle.control.avoidance.dqn import DqnPlanner
from trundle.control.avoidance.local_planner import Situation
from trundle.control.avoidance.policy import SHIPPED_POLICY, load_policy
from trundle.core.geometry import Twist
from trundle.hardware.backend import Command
from trundle.learning.arena import Arena
from trundle.learning.courses import make_course, rng_for
from trundle.learning.layouts import LEVELS
from trundle.perception.pipeline import Perception
from trundle.sim.outlines import nearest
from trundle.sim.simulator import Simulator

ACTIONS = list(observation.ACTIONS)


def test_it_passes_gymnasiums_checker():
    check_env(gymnasium.make("trundle/Avoid-v0", level="hard").unwrapped)


def test_the_batched_form_ends_and_restarts_episodes():
    env = gymnasium.make_vec("trundle/Avoid-v0", num_envs=8)
    env.reset(seed=1)
    ended, collisions = np.zeros(8, bool), 0
    for _ in range(80):
        seen, rewards, terminated, _, info = env.step(np.full(8, ACTIONS.index("forward")))
        assert seen in env.observation_space
        assert not rewards[ended].any()
        assert (rewards[info["collided"]] < -4).all()
        ended, collisions = terminated, collisions + info["collided"].sum()
    assert collisions > 8


@pytest.mark.parametrize("level", LEVELS)
def test_the_straight_way_is_blocked_and_another_is_open(level):
    rng, radius = rng_for("exam", 5), VACUUM.body.radius
    for _ in range(25):
        course = make_course(level, VACUUM, rng)

        def room(point, course=course):
            return nearest(course.world.solids, *point, 1.0)[0]

        assert min(map(room, np.linspace((0, 0), course.goal, 100))) < radius
        grid, lengths = course.ways
        cell = np.array(grid.cell((0, 0)))
        while lengths[tuple(cell)] > 0:  # downhill to the goal
            assert room(grid.centres(cell)) > radius
            around = lengths[cell[0] - 1 : cell[0] + 2, cell[1] - 1 : cell[1] + 2]
            assert around.min() < lengths[tuple(cell)]
            cell += np.array(divmod(around.argmin(), 3)) - 1
        assert np.hypot(*(grid.centres(cell) - course.goal)) < grid.resolution


def test_training_and_the_robot_move_and_see_alike():
    course = make_course("easy", VACUUM, rng_for("exam", 2))
    arena = Arena(VACUUM, [course], np.random.default_rng(0))
    simulator, perception = Simulator(VACUUM, course.world), Perception(VACUUM)

    def tick():
        perception.update(simulator.read(), simulator.command)

    while perception.blackboard.waiting_for:
        tick()
    for action in map(ACTIONS.index, ["creep"] * 4 + ["left"] * 3 + ["swerve right"] * 4):
        arena.step(np.array([action]))
        simulator.write(Command(Twist(*observation.twists_of(VACUUM)[action].tolist())))
        for _ in range(observation.ticks_per_decision(VACUUM)):
            tick()
    assert arena.fleet.poses[0] == pytest.approx(simulator.body.pose, abs=0.06)
    decisions, goal = [], course.world.start.to_local(*course.goal)
    local_planner = DqnPlanner(load_policy(SHIPPED_POLICY), VACUUM, decisions.append)
    local_planner.steer(Situation.of(perception.blackboard, goal))
    apart = np.abs(decisions[0].seen - arena.observe()[0])
    assert apart[observation.GOAL : observation.NEAREST].max() < 0.1
    assert apart[observation.RANGES :].mean() < 0.05
    assert np.ptp(decisions[0].seen[observation.RANGES :]) > 0.5
