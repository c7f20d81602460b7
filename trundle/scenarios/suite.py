"""Finding scenario files, and playing many cases at once."""

import multiprocessing
import signal
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from trundle.errors import Mistakes, Place
from trundle.formats.kinds import kind_of
from trundle.scenarios.loading import open_scenario
from trundle.scenarios.playing import Case, Verdict, play


def find_cases(
    paths: Iterable[Path],
    out: Path,
    plugins: Sequence[Path] = (),
    seed: int | None = None,
    keep: bool = False,
) -> list[Case]:
    """Every seed of every scenario in these files and folders. All are checked first."""
    files, cases, mistakes = [], [], Mistakes()
    for path in paths:
        found = sorted(filter(_is_scenario, path.rglob("*.y*ml"))) if path.is_dir() else [path]
        if not found:
            mistakes.add(Place(str(path)), "holds no scenario files; 'trundle new' starts one")
        files += found
    stems = Counter[str]()
    for file in dict.fromkeys(files):
        stems[file.stem] += 1
        folder = out / (file.stem + (f"-{stems[file.stem]}" if stems[file.stem] > 1 else ""))
        with mistakes.gathering(), open_scenario(file, plugins) as scenario:
            written = scenario.written
            cases += [
                Case(file, written.scenario, n, folder / f"seed-{n}", tuple(plugins), keep)
                for n in dict.fromkeys(written.seeds if seed is None else [seed])
            ]
    mistakes.raise_any()
    return cases


def play_all(cases: Sequence[Case], workers: int) -> Iterator[Verdict]:
    """Verdicts as they come."""
    if min(workers, len(cases)) == 1:
        yield from map(play, cases)
        return
    fresh = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(workers, len(cases)), fresh, _die_quietly_on_ctrl_c) as pool:
        try:
            for future in as_completed([pool.submit(play, case) for case in cases]):
                yield future.result()
        finally:
            pool.shutdown(cancel_futures=True)


def _die_quietly_on_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _is_scenario(path: Path) -> bool:
    return kind_of(path) == "scenario"
