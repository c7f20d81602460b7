import numpy as np
import pytest

from tests.support import TWO_ROOMS, finish


def test_exploring_ends_though_a_gap_is_too_narrow(bench):
    world = """
    world: slit
    walls:
      - [[0, 0], [7, 0], [7, 2.2], [0, 2.2], [0, 0]]
      - [[2.2, 0], [2.2, 2.2]]
      - [[4.4, 0], [4.4, 2.2]]
    doors: [{at: [2.2, 0.5], width: 0.7}, {at: [4.4, 1.6], width: 0.3}]
    dock: {at: [0.05, 1.1], facing: 0}
    """
    record = finish(bench.simulation("map-home", world), limit=200)
    assert record.outcome.status == "success"
    assert record.truth.measures["docked"]
    assert len(record.robot.layout.room_map.rooms) == 2
    plan = record.robot.costmap.snapshot()
    assert plan.area(plan.cleanable) == pytest.approx(
        record.truth.measures["cleanable_m2"], rel=0.04
    )


def test_go_to_finds_its_way_through_unmapped_rooms(bench):
    record = finish(bench.simulation("go-to", TWO_ROOMS, x="-3.2 m", y="70 cm"))
    assert record.outcome.status == "success"
    assert record.truth.track[-1, 1:3] == pytest.approx((3.5, 0.4), abs=0.04)
    assert record.truth.measures["collisions"] == 0


def test_go_to_says_when_there_is_no_way(bench):
    record = finish(bench.simulation("go-to", x=-5), limit=200)
    assert record.outcome == ("failure", "go_to: there is no way to within 0.3 m of (-5, 0)")


def test_visit_rooms_stands_in_the_middle_of_each(bench):
    record = finish(bench.simulation("visit-rooms", TWO_ROOMS))
    assert record.outcome.status == "success"
    for middle in ((1.1, 1.1), (3.3, 1.1)):
        near = np.linalg.norm(record.truth.track[:, 1:3] - middle, axis=1) < 0.25
        assert near.sum() >= 60
    assert not record.truth.track[:, 4].any()


@pytest.mark.slow
def test_visit_rooms_by_trapezoids_stands_at_each_viewpoint(bench):
    record = finish(bench.simulation("visit-rooms", TWO_ROOMS, method="trapezoids"))
    assert record.outcome.status == "success"
    viewpoints = record.robot.layout.room_map.rooms
    assert [room.name for room in viewpoints] == ["viewpoint 1", "viewpoint 2"]
    for room in viewpoints:
        place = record.truth.map_frame.to_world(*room.centre)
        assert (np.linalg.norm(record.truth.track[:, 1:3] - place, axis=1) < 0.1).sum() >= 60
