"""Finding scenario files, and playing many cases at once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from trundle.core.errors import Mistakes, Place
from trundle.core.formats.kinds import kind_of
from trundle.core.workers import hire
from trundle.scenarios.loading import open_scenario
from trundle.scenarios.playing import Case, Verdict, play
from trundle.trees.warnings import MissionWarning, tell


def find_cases(
    paths: Iterable[Path],
    out: Path,
    plugins: Sequence[Path] = (),
    seed: int | None = None,
    keep: bool = False,
) -> list[Case]:
    """Every seed of every scenario in these files and folders. All are checked first."""
    warnings: list[MissionWarning] = []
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
            warnings += scenario.warnings()
            cases += [
                Case(file, written.scenario, n, folder / f"seed-{n}", tuple(plugins), keep)
                for n in dict.fromkeys(written.seeds if seed is None else [seed])
            ]
    mistakes.raise_any()
    tell(warnings)
    return cases


def play_all(
    cases: Sequence[Case], jobs: int | None = None, scheduler: str | None = None
) -> Iterator[Verdict]:
    """Play the cases on parallel workers, and yield their verdicts as they come."""
    with hire(jobs if len(cases) > 1 else 1, scheduler, shares_files=True) as workers:
        yield from workers.map(play, cases)


def _is_scenario(path: Path) -> bool:
    return kind_of(path) == "scenario"
