import itertools
import time
from collections import deque

import numpy as np
import pytest
from py_trees.blackboard import Blackboard

from tests.support import TWO_ROOMS, VACUUM, finish
from trundle.hardware.backend import Command
from trundle.sim.simulator import Simulator
from trundle.trees.run import Run


@pytest.mark.slow
def test_two_robots_in_one_process_each_match_their_solo_run(bench):
    def pair():
        return [bench.simulation("map-home", TWO_ROOMS, seed=1), bench.simulation("go-to", seed=2)]

    solo, together = [finish(run).truth.track for run in pair()], pair()
    while running := [run for run in together if run.outcome is None]:
        for run in running:
            run.tick()
    for run, track in zip(together, solo, strict=True):
        with run:
            pass
        assert np.array_equal(run.record().truth.track, track)


@pytest.mark.slow
@pytest.mark.parametrize("wall_seconds_a_look", [0.0, 30.0])
def test_a_timeout_fires_on_the_same_tick_at_any_speed(stage, monkeypatch, wall_seconds_a_look):
    looks = itertools.count()
    stage.start("{timeout: 10 min, do: {wait: 1 h}}")
    with monkeypatch.context() as patch:
        for clock in ("time", "monotonic", "perf_counter"):
            patch.setattr(time, clock, lambda: next(looks) * wall_seconds_a_look)
        stage.play()
    assert stage.run.outcome.status == "failure"
    assert stage.ticks == 1 + 10 * 60 * 20


@pytest.mark.parametrize(("letters", "error"), [("a!", RuntimeError), ("a?", TypeError)])
def test_a_broken_behaviour_stops_the_motors(stage, letters, error):
    stage.start(f"{{say: '{letters}'}}")
    stage.play(1)
    assert stage.commands[-1].velocity.linear > 0
    with pytest.raises(error):
        stage.play(1)
    assert stage.commands[-1] == Command()


def test_a_tick_in_which_nothing_asks_to_move_means_stop(stage):
    stage.start("{sequence: [{say: abc}, {wait: 1 s}]}")
    stage.play(3)
    assert [any(command.velocity) for command in stage.commands] == [True, True, False]


def test_a_run_gives_its_blackboard_back(bench):
    before = set(Blackboard.storage), set(Blackboard.clients)
    with bench.simulation("go-to") as run:
        run.tick()
        assert Blackboard.get(f"{run.namespace.prefix}battery") == pytest.approx(1.0)
    assert (set(Blackboard.storage), set(Blackboard.clients)) == before


class Laggy(Simulator):
    """Commands reach the motors three ticks late; closing waits for the last to arrive."""

    def __init__(self, world):
        super().__init__(VACUUM, world)
        self.in_flight = deque([Command()] * 3)

    def write(self, command):
        self.in_flight.append(command)
        super().write(self.in_flight.popleft())

    def close(self):
        self.write(Command())
        while self.in_flight:
            self.command = self.in_flight.popleft()
            self.read()
        for _ in range(40):
            self.read()


@pytest.mark.slow
def test_a_mission_cancelled_on_any_tick_stops_the_robot(bench):
    mission = bench.mission(
        "{sequence: [{undock: 5 cm}, {optional: {timeout: 1.5 s, do: clean_edges}}]}"
    )
    world, was_moving = bench.world(), 0
    for last_tick in itertools.count():
        backend = Laggy(world)
        with Run(mission, VACUUM, backend) as run:
            for _ in range(last_tick):
                run.tick()
            if run.outcome:
                break
            was_moving += backend.body.is_moving
            run.cancel("enough")
            assert run.tick() == ("cancelled", "enough")
            assert backend.in_flight[-1] == Command()
        assert not backend.body.is_moving
        assert not backend.body.brush
    assert was_moving > 30


def test_the_robots_last_state_can_be_read_after_the_run(bench):
    run = bench.simulation("go-to")
    assert run.finish()["status"] == "success"
    assert run.robot.pose.x == pytest.approx(-1.5, abs=0.05)
