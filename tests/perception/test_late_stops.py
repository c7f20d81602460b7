"""However a sensor fails, and at whatever moment, the wheels are told to stop within 0.5 s."""

import pytest

from tests.support import ROOM, SONAR_CART, VACUUM, tick_until
from trundle.hardware.profile import load_profile
from trundle.sim.faults import FaultyPart

OPEN_FLOOR = ROOM + "start: {at: [1.5, 0.8], facing: 0}"


def ticks_to_stop(run, kind, fault):
    simulator = run.simulator
    simulator.faults.append(FaultyPart(kind, fault, simulator.profile, simulator.rng("fault")))
    began = run.tick_count
    tick_until(run, lambda: not any(run.command.velocity), limit=run.robot.time + 3)
    simulator.faults.clear()
    return run.tick_count - began


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["frozen", "silent", "late", "nan"])
@pytest.mark.parametrize("kind", ["lidar", "gyro", "cliff", "sonar"])
def test_at_every_phase_of_the_scan(bench, kind, fault):
    profile = load_profile(SONAR_CART) if kind == "sonar" else VACUUM
    tree = "{arc: {radius: 40 cm, angle: 3600 deg, speed: 0.1 m/s}}"
    run, waits = bench.enter_context(bench.simulation(tree, OPEN_FLOOR, profile=profile)), []
    for phase in range(11):  # in 40 ticks a 5.5 Hz lidar turns a whole number of times
        due = (run.tick_count // 40 + 3) * 40 + phase
        tick_until(run, lambda due=due: run.tick_count >= due)
        assert any(run.command.velocity)
        waits.append(ticks_to_stop(run, kind, fault))
    assert max(waits) * profile.dt <= 0.5
