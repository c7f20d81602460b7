import math

import numpy as np
import pytest

from tests.support import SONAR_CART
from trundle.control.following.goal_seeking import GoalSeeker, GoalSeeking
from trundle.control.planning import paths
from trundle.core.geometry import Pose, Twist
from trundle.hardware.profile import load_profile

PROFILE = load_profile(SONAR_CART)


def test_it_turns_to_a_goal_behind_it_and_slows_as_it_arrives():
    seeker, pose, goal, speeds = GoalSeeker(PROFILE), Pose(), (-1.5, 0.5), []
    while pose.distance_to(goal) > 0.01 and len(speeds) < 400:
        twist = seeker.toward(pose.distance_to(goal), pose.bearing_to(goal))
        pose, speeds = pose.advance(twist, PROFILE.dt), [*speeds, twist.linear]
    assert pose.distance_to(goal) <= 0.01
    assert speeds[0] == 0
    assert max(speeds) == pytest.approx(PROFILE.drive.max_speed, abs=0.01)
    assert speeds[-1] < 0.06


def test_being_held_back_winds_nothing_up():
    seeker = GoalSeeker(PROFILE)
    for _ in range(1000):
        seeker.toward(2.0, math.pi / 2)
    for _ in range(1000):
        seeker.toward(2.0, 0.0)
    assert seeker.toward(0.02, 0.0) == pytest.approx((0.044, 0.0), abs=0.005)


def test_it_keeps_to_a_route_round_a_corner():
    route = paths.resample(np.array([[0, 0], [1, 0], [1, 1.0]]))
    follower, pose, twist, worst = GoalSeeking(route, PROFILE), Pose(), Twist(), 0.0
    for _ in range(400):
        twist = follower.steer(pose, twist)
        pose = pose.advance(twist, PROFILE.dt)
        worst = max(worst, np.hypot(*(route - pose.point).T).min())
    assert follower.has_arrived
    assert pose.distance_to((1, 1)) < 0.04
    assert worst < 0.03
