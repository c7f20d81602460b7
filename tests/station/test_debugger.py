import pytest

from tests.support import tick_until
from trundle.station.debugger import Debugger

TREE = "{repeat: 2, do: {sequence: [{wait: 1 s}, {optional: {not: is_docked}}]}}"


def breaks(run, debugger):
    while True:
        assert debugger.lets_tick(run)
        outcome = run.tick()
        debugger.note_tick(run)
        if debugger.is_paused:
            assert not debugger.lets_tick(run)
            yield round(run.robot.time, 2)
            debugger.resume()
        if outcome:
            return


@pytest.mark.parametrize(
    ("name", "event", "times"),
    [
        ("wait", "start", [3.1, 4.15]),
        ("wait", "success", [4.1, 5.15]),
        ("wait", "failure", []),
        ("not", "failure", [4.1, 5.15]),
    ],
)
def test_a_breakpoint_pauses_in_the_tick_of_its_event(bench, name, event, times):
    run, debugger = bench.enter_context(bench.simulation(TREE)), Debugger()
    node = next(node for node in run.tree.nodes if node.name == name)
    debugger.breakpoints = {(run.tree.path_of(node), event)}
    assert list(breaks(run, debugger)) == times


def test_pausing_a_real_robot_stops_it_and_its_tree_while_it_goes_on_sensing(bench):
    run, debugger = bench.enter_context(bench.simulation("go-to")), Debugger()
    run.backend.is_stepped = False

    def tick():
        assert debugger.lets_tick(run)
        run.tick()
        debugger.note_tick(run)
        return bool(run.ticked), any(run.command.velocity)

    tick_until(run, lambda: run.robot.path)
    debugger.pause()
    assert {tick() for _ in range(40)} == {(False, False)}
    debugger.pause(steps=1)
    assert [tick(), tick()] == [(True, True), (False, False)]
    debugger.resume()
    while run.outcome is None:
        tick()
    assert run.outcome.status == "success"
