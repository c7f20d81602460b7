import math

import pytest

from tests.support import finish, refusal
from trundle.geometry import wrap
from trundle.hardware.profile import load_profile
from trundle.trees.mission import load_mission


@pytest.mark.parametrize(("distance", "degrees"), [(-1.2, 90), (-0.05, -200)])
def test_a_move_and_a_turn_end_where_they_should(bench, distance, degrees):
    run = bench.simulation(f"{{sequence: [{{move: {distance}}}, {{turn: {degrees} deg}}]}}")
    body = run.simulator.body
    start = body.pose
    assert finish(run).outcome.status == "success"
    assert start.to_inner(*body.pose.point) == pytest.approx((distance, 0), abs=0.025)
    assert abs(wrap(body.pose.theta - start.theta - math.radians(degrees))) < math.radians(2)


def test_a_move_into_a_wall_fails_short_of_it(bench):
    record = finish(bench.simulation("{move: -5 m}"))
    assert record.outcome.reason == "move: stuck: something in the way"
    assert record.truth.measures["collisions"] == 0


def test_a_car_cannot_turn_on_the_spot(bench):
    path = bench.write("m.yaml", "mission: m\ntree: {turn: 90 deg}")
    assert "use arc" in refusal(load_mission, path, {}, load_profile("txt1"))
