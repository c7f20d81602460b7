import numpy as np
import pytest

from tests.support import BARE_CART, finish, refusal, tick_until
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.trees.mission import load_mission

ROVER = load_profile("rover")
ROUNDS = "{arc: {radius: 80 cm, angle: 200 rad, speed: 0.4}}"


@pytest.fixture(params=[False, True], ids=["simulated", "emulated"])
def start(request, bench):
    def make(tree, battery=1.0, profile=ROVER):
        world = bench.world("test-floor")
        run = Simulation(bench.mission(tree), profile, world, 0, battery, request.param)
        return bench.enter_context(run)

    return make


@pytest.mark.slow
@pytest.mark.parametrize("charge", [0.9, 0.5, 0.2])
def test_the_charge_is_not_fooled_by_sag(start, charge):
    run = start(
        "{repeat: 3, do: {sequence: [{arc: {radius: 80 cm, speed: 0.4}}, {wait: 5 s}]}}",
        charge,
    )
    errors, naive = [], []

    def compare(run):
        if run.robot.time > 1:
            true = run.simulator.body.charge
            errors.append(run.robot.battery - true)
            naive.append(ROVER.power.charge_at(run.robot.volts["main"]) - true)

    finish(run, compare)
    assert np.abs(errors).max() < 0.05 < 0.12 < np.abs(naive).max()


@pytest.mark.slow
def test_the_time_left_follows_the_work(bench):
    run = bench.enter_context(bench.simulation(ROUNDS, "test-floor", battery=0.5, profile=ROVER))
    tick_until(run, lambda: run.robot.time > 200)
    true = run.simulator.body.charge * ROVER.battery.driving
    assert run.robot.battery_state.seconds_left == pytest.approx(true, rel=0.1)


@pytest.mark.slow
def test_a_flat_pack_is_left_for_the_backup_and_then_all_is_cut_off(start):
    run = start(ROUNDS, battery=0.004)
    body = run.simulator.body
    tick_until(run, lambda: body.switches.on_backup, limit=60)
    tick_until(run, lambda: body.velocity.linear > 0.3 and run.robot.battery > 0.9, limit=70)
    body.charge = 0.0
    record = finish(run, limit=120)
    assert record.outcome == ("failure", "the battery is flat")
    assert run.command.switches.rails_off == {"motors", "lidar"}


def test_one_weak_cell_is_enough_to_leave_a_pack(start):
    run = start(ROUNDS, battery=0.5)
    run.simulator.supply.imbalance = [0.4, 0.4, -0.8]
    tick_until(run, lambda: run.simulator.body.switches.on_backup, limit=10)
    assert run.robot.volts["main"] > 10.5


@pytest.mark.slow
def test_sag_alone_does_not_cut_off(start):
    weak = ROVER.model_copy(update={"power": ROVER.power.model_copy(update={"sag": 1.8})})
    run = start(ROUNDS, battery=0.06, profile=weak)
    tick_until(run, lambda: run.robot.time > 20)
    assert run.robot.volts["main"] < 9.6 and not run.simulator.body.switches.on_backup


def test_a_mission_can_choose_the_pack(start):
    steps = "use_backup, on_backup, {wait: 1 s}, {voltage_below: 11.5 V}, use_main_battery"
    record = finish(start(f"{{sequence: [{steps}, {{not: on_backup}}]}}", battery=0.3))
    assert record.outcome.status == "success", record.outcome.reason


def test_nothing_drives_while_the_lidars_rail_is_off(start):
    record = finish(start("{sequence: [{switch_off: lidar}, {arc: 1 m}]}"))
    assert "the rail that feeds the lidar is off" in record.outcome.reason
    assert record.truth.measures["distance_m"] < 0.001


@pytest.mark.slow
def test_sleep_saves_power_until_an_order_wakes_it(start, caplog):
    run = start("{sequence: [sleep, {rail_is_on: lidar}, {arc: {radius: 1 m, angle: 20 deg}}]}")
    body = run.simulator.body
    tick_until(run, lambda: run.robot.time > 10)
    before = body.charge
    tick_until(run, lambda: run.robot.time > 30)
    assert (run.activity, body.unpowered) == ("sleep", {"drive", "lidar"})
    assert before - body.charge == pytest.approx(20 / ROVER.battery.sleeping, rel=0.01)
    run.wake()
    assert finish(run, limit=45).outcome.status == "success"
    assert not caplog.text


def test_a_beep_sounds_for_its_time(bench):
    run = bench.simulation("{beep: {time: 0.5 s, pitch: 440 Hz}}", "test-floor", profile=ROVER)
    tones = []
    finish(run, lambda run: tones.append(run.command.tone))
    assert [tone for tone in tones if tone] == [440] * 10


@pytest.mark.parametrize(
    ("robot", "tree", "cause"),
    [
        ("rover", "{switch_off: lidr}", "Did you mean 'lidar'?"),
        (BARE_CART, "{voltage_below: {level: 3 V, of: cell 1}}", "unknown voltage 'cell 1'"),
        ("vacuum", "sleep", "needs 'power'"),
        ("vacuum", "beep", "needs 'buzzer'"),
        ("txt1", "{arc: 30 cm}", "0.56 m or more"),
    ],
)
def test_what_the_robot_lacks_is_refused_at_load(bench, robot, tree, cause):
    path = bench.write("m.yaml", f"mission: m\ntree: {tree}")
    message = refusal(load_mission, path, None, load_profile(robot))
    assert "m.yaml:2" in message and cause in message
