import numpy as np

from tests.support import CAMERA_CART, ROOM, VACUUM
from trundle.control.following.pure_pursuit import PurePursuit
from trundle.control.planning.paths import resample
from trundle.core.geometry import Pose, Twist, on_circle
from trundle.hardware.backend import Command
from trundle.hardware.profile import load_profile
from trundle.perception.mapping.layered_map import LayeredMap
from trundle.sim.simulator import Simulator


def test_straights_bends_and_a_reversal_are_followed_closely(bench):
    bend = on_circle(0.25, np.linspace(-np.pi / 2, np.pi / 2, 30)) + np.array([2, 0.85])
    route = resample(np.vstack([[0.6, 0.6], bend, [1, 1.1], [1, 1.8], [1, 1.4]]))
    simulator = Simulator(VACUUM, bench.world(ROOM + "start: {at: [0.6, 0.6], facing: 2}"))
    follower, body, speeds = PurePursuit(route, VACUUM), simulator.body, []
    while not follower.has_arrived and simulator.time < 60:
        simulator.write(Command(follower.steer(body.pose, body.velocity)))
        simulator.read()
        speeds.append(body.velocity.linear)
    simulator.close()
    apart = np.linalg.norm(simulator.referee.track[:, None, 1:3] - route, axis=2)
    assert apart.min(axis=1).max() < 0.022
    assert apart.min(axis=0).max() < 0.025
    assert body.pose.distance_to((1, 1.4)) < 0.025
    assert max(speeds) > 0.28


def test_a_fast_robot_slows_for_a_narrow_gap_and_only_there():
    fast, route = load_profile(CAMERA_CART), resample(np.array([[0.0, 0], [8, 0]]))
    chart, posts = LayeredMap(fast, None), np.array([[4, 0.32], [4, -0.32]])
    chart.layers.cover(route)
    chart.clearance.refresh_near(posts, posts)
    follower, speeds = PurePursuit(route, fast), []
    for x in route[:, 0]:
        assert follower.keep_clear(chart.clearance, chart.tracks) is None
        speeds.append(follower.steer(Pose(x), Twist(1.2)).linear)
    before, between, after = np.interp([2, 4, 6], route[:, 0], speeds)
    assert before == after == 1.2 and between < 0.65
