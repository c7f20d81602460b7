"""What the benchmarks of life in a home share: running the vacuum, here and in workers."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from trundle.core.workers import hire
from trundle.hardware.profile import load_profile
from trundle.scenarios.simulation import Simulation
from trundle.sim.world import World
from trundle.storage.home.store import HomeStore
from trundle.storage.reports.outputs import report_of
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import load_mission
from trundle.trees.run import Run

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Report = dict[str, Any]
Jobs = Annotated[int, typer.Option(min=1, help="Runs at a time.")]

CORES = os.cpu_count() or 1
VACUUM = load_profile("vacuum")
_HANG = 6 * 3600


def simulation(
    mission: str, world: World, seed: int, home: Path | None = None, **settings: object
) -> Simulation:
    run = Simulation(load_mission(mission, settings), VACUUM, world, seed)
    return run.living_in(HomeStore(home) if home else None)


def report(run: RecordedRun) -> Report:
    def end_a_hang(run: Run) -> None:
        if run.robot.time > _HANG:
            run.cancel("it hangs")

    return report_of(run.complete(end_a_hang))


def is_sound(report: Report) -> bool:
    """It succeeded and docked, with no fall and no collision. If not, says what happened."""
    truth = report["truth"]
    sound = report["status"] == "success" and truth["docked"]
    if not (sound := sound and not (truth["falls"] or truth["collisions"])):
        print(f"{report['world']}, seed {report['seed']}: {report['reason']}; {truth}")
    return bool(sound)


def each(work: Callable[[Item], Outcome], items: Iterable[Item], jobs: int) -> list[Outcome]:
    """In no particular order."""
    with hire(jobs) as workers:
        return list(workers.map(work, items))
