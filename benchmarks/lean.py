"""What a small computer cares about: the length of ticks, memory, and the time to start."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import trundle
from benchmarks import halls
from benchmarks.common import conclude, print_table
from benchmarks.living import each, simulation
from benchmarks.runs import clean, megabytes_of
from trundle.cli.running import keep_pauses_short
from trundle.control.planning.planner import planner_for
from trundle.trees.run import Run

_CLEANING_TICKS = 6000
_APART = 2  # jobs; with more than one, each piece of work has a fresh process
_FOR_EVER = """
mission: clean-for-ever
tree:
  repeat: forever
  do: {use: clean-home}
"""
_SETTING_OFF = """
import os, sys, pathlib, trundle.cli
run = trundle.start("clean-home")
run.log_to(pathlib.Path(sys.argv[1]))
while not any(run.command.velocity):
    run.tick()
os._exit(0)
"""


def ticks(minutes: float = 6.0, world: str = "flat") -> None:
    """`clean-home` by the wall's clock, on emulators, from its first move on."""
    with tempfile.TemporaryDirectory() as folder:
        for backend in ("emulated", "emulated-realtime"):  # the first is there to compile
            with trundle.start("clean-home", world=world, backend=backend) as run:
                run.log_to(Path(folder))
                while not any(run.command.velocity):
                    run.tick()
                starting = len(run.tick_seconds)
                _go_on(run, 60 * minutes)
    lengths = 1000 * run.tick_seconds.rows()[starting:]
    p50, p99, longest = np.percentile(lengths, [50, 99, 100])
    print_table([{"p50 ms": f"{p50:.2f}", "p99 ms": f"{p99:.2f}", "longest ms": f"{longest:.1f}"}])
    conclude({"p99 is under 2 ms": p99 < 2, "no tick takes over 25 ms": longest <= 25})


def hours(count: int = 8) -> None:
    """The memory of one run that cleans the flat over and over, and charges when it must."""
    with tempfile.TemporaryDirectory() as folder:
        clean("warming", [], Path(folder))  # compiling here would set a peak that hides any growth
        (mission := Path(folder) / "for-ever.yaml").write_text(_FOR_EVER)
        with trundle.start(mission) as run:
            run.log_to(Path(folder))
            peaks = []
            for hour in range(1, count + 1):
                _go_on(run, 3600 * hour)
                peaks.append(_peak_megabytes())
    print_table([{f"MB by {n} h": f"{peak:.0f}" for n, peak in enumerate(peaks, start=1)}])
    conclude({"memory grows by under 3% after the first hour": peaks[-1] < 1.03 * peaks[0]})


def scale() -> None:
    """`clean-home` in one flat and in ten, over the first five minutes of cleaning."""
    _, small, large = (each(_cleaning_in, [size], _APART)[0] for size in ((1, 1), (1, 1), (5, 2)))
    growth = {name: large[name] / small[name] for name in small}
    print_table(
        [
            {"": name, "1 flat": f"{small[name]:.2f}", "10 flats": f"{large[name]:.2f}"}
            | {"times": f"{growth[name]:.1f}"}
            for name in small
        ]
    )
    conclude(
        {
            "the median tick is within 1.5x": growth["median tick, ms"] <= 1.5,
            "memory grows no faster than the floor": growth["MB"] <= growth["m²"],
            "nor does planning": growth["route to the furthest place, ms"] <= growth["m²"],
        }
    )


def starting(tries: int = 7) -> None:
    """From a process's start: until `--help` has answered, and until a simulated robot moves."""
    with tempfile.TemporaryDirectory() as folder:
        helping, moving = (
            median(_seconds_of(*arguments) for _ in range(tries))
            for arguments in (("-m", "trundle", "--help"), ("-c", _SETTING_OFF, folder))
        )
    print_table([{"--help": f"{helping:.2f} s", "first move": f"{moving:.1f} s"}])
    conclude({"--help answers in 0.3 s": helping <= 0.3, "it moves within 3 s": moving <= 3})


def _go_on(run: Run, until: float) -> None:
    while run.robot.time < until:
        assert run.tick() is None, run.outcome
        keep_pauses_short(run)


def _cleaning_in(size: tuple[int, int]) -> dict[str, float]:
    with simulation("clean-home", halls.flats(*size), seed=0) as run:
        while not run.robot.room:
            _go_on(run, run.robot.time + 1)
        _go_on(run, run.robot.time + _CLEANING_TICKS * run.robot.profile.dt)
        plan = run.robot.costmap.snapshot()
    megabytes, places = _peak_megabytes(), plan.grid.centres(np.argwhere(plan.roomy)[::50])
    x, y = places[np.hypot(*(places - plan.pose.point).T).argmax()]
    times = []
    for _ in range(9):
        began = time.process_time()
        assert planner_for(run.robot.costmap.snapshot()).route_to((x, y), 0.1) is not None
        times.append(time.process_time() - began)
    return {
        "m²": plan.area(plan.cleanable),
        "median tick, ms": 1000 * float(np.median(run.tick_seconds.rows()[-_CLEANING_TICKS:])),
        "MB": megabytes,
        "route to the furthest place, ms": 1000 * median(times),
    }


def _seconds_of(*arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - began


def _peak_megabytes() -> float:
    return megabytes_of(resource.getrusage(resource.RUSAGE_SELF))
