import numpy as np
import pytest

from tests.support import ROOM, TWO_ROOMS, assert_clean_finish, finish, refusal, tick_until
from trundle.core.week import parse_days, parse_moment
from trundle.hardware.drivers.oled import lines_of
from trundle.perception.dirt import Dirt, Level

HEAPS = (
    "dirt: [{at: [1.2, 0.6], radius: 0.15, grains: 100},"
    " {at: [1.4, 1.8], radius: 0.15, grains: 300},"
    " {at: [2.3, 1.0], radius: 0.15, grains: 900}]"
)


@pytest.mark.slow
def test_clean_room_keeps_to_its_room_and_measures_it(bench):
    record = finish(bench.simulation("clean-room", TWO_ROOMS))
    assert_clean_finish(record, coverage=0.421, clearance=0.03)
    assert record.truth.measures["doors_crossed"] == 0
    assert record.robot.costmap.snapshot().coverage > 0.986
    assert record.robot.cleaning_job.room_size == pytest.approx((2.1, 2.1), abs=0.03)


def test_a_room_is_measured_to_a_wall_that_furniture_keeps_the_robot_from(bench):
    row = ", ".join(f"{{at: [1.7, {y}], circle: 0.04}}" for y in (0.38, 0.71, 1.04, 1.37))
    row += ", {at: [1.8, 1.98], box: [0.3, 0.6]}"
    tree = "{sequence: [undock, explore_room, measure_room]}"
    record = finish(bench.simulation(tree, f"{ROOM}furniture: [{row}]"))
    assert record.robot.cleaning_job.room_size == pytest.approx((2.9, 2.3), abs=0.04)


def test_the_referee_sees_a_doorway_crossed(bench):
    record = finish(bench.simulation("{sequence: [undock, {go_to: {x: -1.8, y: 0}}]}", TWO_ROOMS))
    assert record.truth.measures["doors_crossed"] == 1


def test_clean_spot_stays_near_and_needs_no_dock(bench):
    world = ROOM + "start: {at: [1.7, 1.2], facing: 0}"
    record = finish(bench.simulation("clean-spot", world, radius="50 cm"))
    plan = record.robot.costmap.snapshot()
    assert record.outcome.status == "success" and plan.coverage > 0.954
    assert plan.area(plan.owed) == pytest.approx(0.78, abs=0.05)
    assert np.hypot(*(record.truth.track[:, 1:3] - (1.7, 1.2)).T).max() < 0.8


@pytest.mark.slow
def test_larger_heaps_get_more_time_and_all_are_lifted(bench):
    heeding, heedless = (
        finish(bench.simulation("clean-room", ROOM + HEAPS, heed_dirt=on)).truth.measures["heaps"]
        for on in (True, False)
    )
    light, medium, heavy = (heap["seconds"] for heap in heeding)
    assert light < medium < heavy
    assert all(heap["left"] <= 0.1 * heap["grains"] for heap in heeding)
    assert heedless[2]["left"] > 0.1 * 900


def test_dirt_has_three_levels_and_a_steady_reading_becomes_the_background():
    def level_after(seconds, reading):
        dirt = Dirt()
        for tick in range(1, 20 * seconds):
            dirt.update(tick / 20, reading, True, (0.0, 0.0))
        return dirt.level

    assert [level_after(2, reading) for reading in (0.02, 0.1, 0.3, 0.8)] == list(Level)
    assert level_after(200, 0.1) == Level.CLEAN


def test_a_spot_keeps_its_level_until_the_floor_reads_clean():
    dirt, levels = Dirt(), []
    for second, reading in enumerate([0.8, 0.1, 0.1, 0.0, 0.0]):
        for tick in range(20):
            dirt.update(second + tick / 20, reading, True, (0.0, 0.0))
        levels.append(dirt.spot_level)
    assert levels == [Level.HEAVY] * 4 + [Level.CLEAN]


def test_the_estimate_counts_down_on_the_display_and_includes_charging(bench):
    run = bench.enter_context(bench.simulation("clean-room", battery=0.21))
    tick_until(run, lambda: run.progress.latest().seconds_left)
    assert run.robot.cleaning_job.estimated_seconds == pytest.approx(0.75 * 5400 + 240, rel=0.05)
    assert "1:1" in lines_of(run._status())[3]
    first = run.progress.latest().seconds_left
    tick_until(run, lambda: run.progress.latest().cleaned > 0.2)
    assert run.progress.latest().seconds_left < first - 15


@pytest.mark.parametrize(
    ("when", "now", "holds"),
    [
        ("{days: mon-fri, after: '09:00', before: '09:30'}", "fri 09:00", True),
        ("{days: mon-fri, after: '09:00', before: '09:30'}", "fri 09:30", False),
        ("{days: weekdays, after: 9:00}", "sat 12:00", False),
        ("{days: sun, after: '22:00', before: '06:00'}", "mon 05:59", True),
        ("{days: sun, after: '22:00', before: '06:00'}", "sun 05:00", False),
        ("{days: [wed, sat-mon]}", "mon 23:59", True),
    ],
)
def test_time_is(bench, when, now, holds):
    run = bench.simulation(f"{{time_is: {when}}}")
    run.week_begun_at = parse_moment(now)
    assert (finish(run).outcome.status == "success") == holds


def test_bad_times_are_told(bench):
    assert "as in 09:30" in refusal(bench.mission, "{time_is: {after: 9am}}")
    assert "unknown day 'mondey'" in refusal(bench.mission, "{time_is: {days: mondey}}")
    assert parse_days("Fri-Mon") == {4, 5, 6, 0}
