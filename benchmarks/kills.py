"""Power cuts: a run is killed, and the next one starts where the robot was left standing."""

import mmap
import multiprocessing
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from benchmarks.common import conclude, print_table
from benchmarks.living import Report, is_sound, report, simulation
from benchmarks.sonar_rooms import furnished_room
from trundle.core.geometry import Pose
from trundle.core.kernels import Array
from trundle.sim.world import World
from trundle.storage.home.folder import HomeFolder
from trundle.trees.run import Run

_COLUMNS = 8  # time, true x, y and heading, brush, charge, believed x and y
_MOST_TICKS = 40_000


class _Cut(NamedTuple):
    at: float
    lost: float  # seconds of cleaning that the home does not hold
    was_writing: bool
    resumed: Report


def kills(count: int = 50, first: int = 0) -> None:
    """SIGKILL at a random moment of `clean-home`, in five generated pairs of rooms."""
    worlds = [furnished_room(4 * n + 3, door=True).drawn.build() for n in range(first, first + 5)]
    whole = [report(simulation("clean-home", world, 0))["seconds"] for world in worlds]
    cuts = [_cut(worlds[n % 5], n, whole[n % 5]) for n in range(first * count, (first + 1) * count)]
    lost, least = max(c.lost for c in cuts), min(c.resumed["truth"]["coverage"] for c in cuts)
    extra = [(cut.at + cut.resumed["seconds"]) - whole[n % 5] for n, cut in enumerate(cuts)]
    figures = {
        "kills": str(count),
        "during a write": str(sum(cut.was_writing for cut in cuts)),
        "most progress lost": f"{lost:.1f} s",
        "least coverage, both runs": f"{least:.1%}",
        "extra time, median": f"{np.median(extra):.0f} s",
    }
    print_table([figures])
    conclude(
        {
            "every job finishes": all([*map(is_sound, (cut.resumed for cut in cuts))])
            and least >= 0.95,
            "at most 10 s of progress is lost": lost <= 10,
        }
    )


def _cut(world: World, seed: int, whole: float) -> _Cut:
    rng, forking = np.random.default_rng(seed), multiprocessing.get_context("fork")
    rows = np.frombuffer(mmap.mmap(-1, 8 * _MOST_TICKS * _COLUMNS)).reshape(-1, _COLUMNS)
    with TemporaryDirectory() as name:
        folder, due = HomeFolder(Path(name)), rng.uniform(0, 0.9 * whole)
        victim = forking.Process(target=_clean, args=(world, seed, folder.path, rows))
        victim.start()
        while victim.is_alive() and not rows[int(20 * due), 0]:
            time.sleep(0.001)
        while seed % 2 and victim.is_alive() and not any(folder.path.glob(".memory.*.part")):
            pass  # every other kill is aimed at a write
        victim.kill()
        victim.join()
        was_writing, track = any(folder.path.glob(".memory.*.part")), rows[rows[:, 0] > 0]
        lost = _seconds_lost(folder, track)
        run = simulation("clean-home", world, seed + 1, folder.path)
        body = run.simulator.body
        body.pose, body.charge = Pose(*track[-1, 1:4].tolist()), float(track[-1, 5])
        body.put_down(body.pose.point)
        for x, y in track[track[:, 4] > 0, 1:3].tolist():
            run.simulator.referee.floor.sweep((x, y))
        return _Cut(float(track[-1, 0]), lost, was_writing, report(run))


def _clean(world: World, seed: int, home: Path, rows: Array) -> None:
    run = simulation("clean-home", world, seed, home)

    def note(_: Run) -> None:
        body, row = run.simulator.body, rows[run.tick_count - 1]
        row[1:] = *body.pose, body.brush, body.charge, *run.robot.pose_filter.pose.point
        row[0] = run.robot.time  # last, so that a row with a time is whole

    run.complete(note)


def _seconds_lost(folder: HomeFolder, track: Array) -> float:
    """Since the robot first cleaned, or drove, where the home does not say that it did."""
    if (memory := folder.memory()) is None:
        return float(track[-1, 0])
    driven, cleaned = (memory.grid.look_up(m, track[:, 6:]) for m in (memory.trail, memory.cleaned))
    unsaved = track[~driven | ((track[:, 4] > 0) & ~cleaned), 0]
    return float(track[-1, 0] - unsaved[0]) if len(unsaved) else 0.0
