import math
from itertools import pairwise

import numpy as np
import pytest
from skfuzzy.control import ControlSystemSimulation

from tests.support import VACUUM, refusal
from trundle.control.avoidance.fuzzy import FuzzyPlanner
from trundle.control.avoidance.local_planner import Situation
from trundle.control.avoidance.mamdani import Inference, control_system
from trundle.control.avoidance.rules import SHIPPED_RULES, load_rules
from trundle.core.geometry import Pose, Twist

RULES = load_rules(SHIPPED_RULES)
RADIUS = VACUUM.body.radius


@pytest.fixture(scope="module")
def inference():
    return Inference(RULES)


def wall(*corners):
    return np.vstack([np.linspace(a, b, 120) for a, b in pairwise(corners)])


def drive(inference, points, goal, seconds):
    """The poses of an ideal robot that sees every point exactly."""
    local_planner, twist, poses = FuzzyPlanner(inference, VACUUM), Twist(), [Pose()]
    for _ in range(round(seconds / VACUUM.dt)):
        pose = poses[-1]
        seen = pose.inverse().transform(points)
        twist = local_planner.steer(Situation(seen, np.array(pose.to_local(*goal)), twist, pose))
        poses.append(pose.advance(twist, VACUUM.dt))
    assert min(np.hypot(*(points - pose.point).T).min() for pose in poses) > RADIUS + 0.01
    return poses


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_fast_path_is_within_a_thousandth_of_scikit_fuzzy(inference):
    reference, rng = ControlSystemSimulation(control_system(RULES)), np.random.default_rng(0)
    steering = set()
    for _ in range(150):
        left, centre, right = 1.2 * rng.random(3) ** 2
        goal, turn = math.pi * rng.uniform(-1, 1) ** 3, rng.uniform(-1, 1) ** 3
        inputs = {"left": left, "centre": centre, "right": right, "goal": goal, "turn": turn}
        reference.inputs(inputs)
        reference.compute()
        assert inference(inputs) == pytest.approx(dict(reference.output), rel=1e-3, abs=1e-9)
        steering.add(round(reference.output["steering"], 2))
    assert len(steering) > 40


@pytest.mark.parametrize("side", [1, -1])
def test_it_steers_away_from_a_wall_even_with_the_goal_behind_it(inference, side):
    points = wall((-1, 0.21 * side), (4, 0.21 * side))
    end = drive(inference, points, (30, 8 * side), seconds=6)[-1]
    assert end.y * side < -0.02
    assert end.x > 0.8


def test_it_gets_out_of_a_symmetric_corner(inference):
    points = wall((0, 0.6), (0.6, 0), (0, -0.6))
    poses = drive(inference, points, (1.6, 0), seconds=40)
    assert min(pose.distance_to((1.6, 0)) for pose in poses) < RADIUS


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("speed: brake", "speed: brak", "Did you mean 'brake'?"),
        ("{centre: far}", "{center: far}", "Did you mean 'centre'?"),
        ("[20%, 45%, 70%]", "[45%, 20%, 70%]", "must rise"),
        ("[20%, 45%, 70%]", "[20%, 45%]", "a triangle of 3 corners"),
        ("7 cm, 16 cm]", "7 cm, 16 s]", "is not a length"),
    ],
)
def test_mistakes_are_told_with_their_line(bench, old, new, said):
    text = SHIPPED_RULES.read_text()
    line = text[: text.index(old)].count("\n") + 1
    message = refusal(load_rules, bench.write("rules.yaml", text.replace(old, new, 1)))
    assert f"rules.yaml:{line}:" in message
    assert said in message


def test_a_case_that_no_rule_covers_is_refused(bench):
    lines = [line for line in SHIPPED_RULES.read_text().splitlines() if "speed: brake" not in line]
    message = refusal(load_rules, bench.write("rules.yaml", "\n".join(lines)))
    assert "no rule gives the speed when" in message
    assert "centre is very close" in message
