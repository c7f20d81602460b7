"""Trundle beside its peers: in one process, on one core, on the same work."""

import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import halls, peers
from benchmarks.common import SHARED_DATA, DataOption, conclude, files_in, print_table
from benchmarks.grids import is_optimal, read_queries
from benchmarks.living import VACUUM, simulation
from trundle.cli.running import keep_pauses_short
from trundle.control.planning.search import shortest_path
from trundle.core.geometry import Pose, Twist
from trundle.hardware.backend import Command
from trundle.hardware.sensors import Lidar
from trundle.sim.simulator import Simulator
from trundle.sim.world_file import Start

_CIRCLING = Twist(0.25, 0.5)
_TURNS, _OUR_STEPS, _THEIR_STEPS = 20, 2000, 50
_TICKS_A_TURN = 2000
_EVERY = 5  # of the grids' queries


class Stopwatch:
    """The sides take turns, so that the machine's moods fall on both. It counts the time of all
    this process's threads."""

    def __init__(self) -> None:
        self._seconds, self._counts = defaultdict[str, float](float), defaultdict[str, int](int)

    def time(self, name: str, work: Callable[[], object], times: int = 1) -> None:
        began = time.process_time()
        for _ in range(times):
            work()
        self._seconds[name] += time.process_time() - began
        self._counts[name] += times

    def rate(self, name: str) -> float:
        return self._counts[name] / self._seconds[name]


def speed(data: DataOption = SHARED_DATA) -> None:
    """Bare steps and whole ticks against ir-sim, and A* against tcod. It needs the peers extra."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as folder:
        races = [_bare_steps(Path(folder)), _whole_ticks(Path(folder)), _paths(data)]
    rows = list(zip(("bare steps", "whole ticks", "A* paths"), races, (40, 5, 3), strict=True))
    print_table(
        [
            {"a second": work, "Trundle": f"{ours:,.0f}", "peer": f"{theirs:,.0f}"}
            | {"times": f"{ours / theirs:.1f}", "target": str(target)}
            for work, (ours, theirs), target in rows
        ]
    )
    conclude({f"{work}: {n}x": ours >= n * theirs for work, (ours, theirs), n in rows})


def _their_stepper(folder: Path) -> Callable[[], object]:
    step = peers.irsim_stepper(VACUUM, halls.boxes(0), _circle_start(), _CIRCLING, folder)
    step()
    return step


def _circle_start() -> Pose:
    x, y = halls.OPEN_SPOT
    return Pose(x, y - _CIRCLING.linear / _CIRCLING.angular, 0.0)


def our_stepper() -> Callable[[], object]:
    """`vacuum` with its referee. As in the peer, its one sensor is a lidar that scans each step."""
    lidar = VACUUM.sensor(Lidar)
    assert lidar
    sensors = [lidar.model_copy(update={"rate": VACUUM.tick_rate})]
    world = halls.flats(start=Start(at=_circle_start().point, facing=0))
    simulator = Simulator(VACUUM.model_copy(update={"sensors": sensors}), world)
    command = Command(_CIRCLING)

    def step() -> None:
        simulator.write(command)
        assert simulator.read().scan and not simulator.referee.collisions

    step()
    return step


def _bare_steps(folder: Path) -> tuple[float, float]:
    watch, theirs = Stopwatch(), _their_stepper(folder)
    for _ in range(_TURNS):
        watch.time("ours", our_stepper(), _OUR_STEPS)
        watch.time("theirs", theirs, _THEIR_STEPS)
    return watch.rate("ours"), watch.rate("theirs")


def _whole_ticks(folder: Path) -> tuple[float, float]:
    """Every tick of a run, which never charges, with its slow jobs and its recording."""
    warming = simulation("clean-home", halls.flats(), seed=1)
    warming.log_to(folder)
    warming.complete(lambda run: run.cancel("warm") if run.robot.time > 900 else None)
    watch, theirs = Stopwatch(), _their_stepper(folder)
    with simulation("clean-home", halls.flats(), seed=0) as run:
        run.log_to(folder)
        while run.outcome is None:
            watch.time("ours", run.tick)
            keep_pauses_short(run)
            if run.tick_count % _TICKS_A_TURN == 0:
                watch.time("theirs", theirs, _THEIR_STEPS)
    assert run.outcome.status == "success" and run.simulator.referee.charging_seconds < 10
    return watch.rate("ours"), watch.rate("theirs")


def _paths(data: Path) -> tuple[float, float]:
    """Against the quicker of tcod's ways."""
    watch = Stopwatch()
    for path in files_in(data / "grids", "*.scen"):
        costs, queries = read_queries(path)
        theirs = peers.tcod_finders(costs)
        for start, goal, best in queries[::_EVERY]:
            assert is_optimal(costs, start, goal, best)
            watch.time("ours", partial(shortest_path, costs, start, goal))
            for name, find in theirs.items():
                watch.time(name, partial(find, start, goal))
    return watch.rate("ours"), max(map(watch.rate, theirs))
