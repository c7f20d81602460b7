import math

import numpy as np
import pytest

from tests.support import ROOM, TWO_ROOMS, VACUUM, assert_clean_finish, finish, tick_until
from trundle.core.geometry import Pose, Twist
from trundle.storage.reports.outputs import report_of

SHORT_LIVED = VACUUM.model_copy(
    update={"battery": VACUUM.battery.model_copy(update={"cleaning": 200.0, "charging": 30.0})}
)


@pytest.mark.slow
def test_the_flat_is_mapped_and_cleaned_clear_of_its_stairs(bench):
    record = finish(bench.simulation("clean-home", "flat", seed=1))
    assert_clean_finish(record, coverage=0.982, clearance=0.022)
    truth, belief = record.truth.measures, report_of(record)["belief"]
    assert truth["path_ratio"] <= 1.78
    assert truth["pose_rmse_m"] <= 0.0055
    assert belief["coverage"] == pytest.approx(truth["coverage"], abs=0.02)
    assert len(belief["rooms"]) == 5
    assert len(record.robot.hazards.drops)


@pytest.mark.slow
def test_a_recharge_in_the_second_room_does_not_clean_the_first_again(bench):
    simulation = bench.simulation("clean-home", TWO_ROOMS, profile=SHORT_LIVED, low_battery="1%")
    simulation.simulator.body.profile = VACUUM.model_copy(
        update={"battery": VACUUM.battery.model_copy(update={"charging": 30.0})}
    )
    story = []

    def watch(run):
        if not story or story[-1] != run.activity:
            story.append(run.activity)
        rooms = list(dict.fromkeys(step[-6:] for step in story if "room " in step))
        in_second = len(rooms) == 2 and run.activity.startswith("clean_s_pattern in")
        if in_second and "charge" not in story:
            body = simulation.simulator.body
            body.charge = min(body.charge, 0.08)

    record = finish(simulation, watch)
    assert_clean_finish(record, coverage=0.976, clearance=0.025)
    first_room = next(step[-6:] for step in story if "room " in step)
    before, after = story[: story.index("charge")], story[story.index("charge") :]
    assert not [step for step in after if step.endswith(first_room)]
    interrupted = [step for step in before if "room " in step][-1]
    assert next(step for step in after if "room " in step) == interrupted
    assert record.truth.measures["path_ratio"] < 1.49


def test_docking_takes_the_wheels_at_once_and_the_brush_stops(bench):
    tree = """{sequence: [undock, {priority: [
        {when: {battery_below: 50%}, do: dock}, {sequence: [{wait: 1 s}, clean_edges]}]}]}"""
    run = bench.enter_context(bench.simulation(tree))
    tick_until(run, lambda: run.command.brush and any(run.command.velocity))
    run.simulator.body.charge = 0.1
    tick_until(run, lambda: run.activity == "dock")
    assert run.robot.request.docking
    assert run.simulator.command == run.command
    assert run.command.velocity != Twist()
    assert not run.command.brush
    run.tick()
    assert not run.simulator.body.brush


@pytest.mark.slow
@pytest.mark.parametrize("legs", ["", ", legs: 4 cm"], ids=["solid", "on legs"])
def test_no_lane_or_link_touches_a_table(bench, legs):
    table = f"furniture: [{{at: [1.8, 1.2], box: [0.8, 0.6], angle: 20 deg{legs}}}]"
    assert_clean_finish(
        finish(bench.simulation("clean-home", ROOM + table)), coverage=0.971, clearance=0.025
    )


@pytest.mark.slow
def test_a_job_of_two_charges_is_finished_unaided(bench):
    record = finish(bench.simulation("clean-home", TWO_ROOMS, battery=0.3, profile=SHORT_LIVED))
    assert_clean_finish(record, coverage=0.979, clearance=0.025)
    charge = record.truth.track[:, 5]
    assert np.count_nonzero((charge[:-1] < 0.9) & (charge[1:] >= 0.9)) >= 2
    assert charge.min() > 0.05


@pytest.mark.slow
def test_it_turns_for_home_early_when_the_way_needs_it(bench):
    thirsty = VACUUM.battery.model_copy(
        update={"cleaning": 300.0, "driving": 300.0, "charging": 20.0}
    )
    profile = VACUUM.model_copy(update={"battery": thirsty})
    record = finish(bench.simulation("clean-home", TWO_ROOMS, profile=profile, low_battery="1%"))
    assert_clean_finish(record, coverage=0.976, clearance=0.025)
    assert record.truth.measures["min_battery"] > 0.08


@pytest.mark.slow
def test_lanes_run_with_the_walls_of_a_turned_room(bench):
    turn = Pose(theta=0.5)
    corners = turn.transform(np.array([[0, 0], [3.5, 0], [3.5, 2.2], [0, 2.2], [0, 0]])).tolist()
    dock = f"{{at: {list(turn.to_world(0.05, 1.1))}, facing: 0.5}}"
    simulation = bench.simulation("clean-home", f"world: w\nwalls: [{corners}]\ndock: {dock}")
    askew = []

    def watch(run):
        body = simulation.simulator.body
        if run.activity.startswith("clean_s_pattern") and body.velocity.linear > 0.2:
            askew.append(abs(math.sin(body.pose.theta - 0.5)))

    assert_clean_finish(finish(simulation, watch), coverage=0.985, clearance=0.03)
    assert np.median(askew) < math.radians(1.5)


@pytest.mark.slow
def test_a_room_behind_a_44_cm_gap_is_cleaned(bench):
    narrow = TWO_ROOMS.replace("width: 0.7", "width: 0.44")
    record = finish(bench.simulation("clean-home", narrow))
    assert_clean_finish(record, coverage=0.979, clearance=0.027)
    assert record.truth.track[:, 1].max() > 4
