"""What the benchmarks share: where the data is, and how results are printed."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from trundle.hardware.profile import ROBOTS

REPOSITORY = Path(__file__).resolve().parent.parent
SHARED_DATA = REPOSITORY.parent / "shared" / "data"

DataOption = Annotated[Path, typer.Option(help="The folder that holds homes/, maps/ and grids/.")]


def files_in(folder: Path, pattern: str) -> list[Path]:
    if not (found := sorted(folder.glob(pattern))):
        raise typer.BadParameter(f"there is no {pattern} in {folder}", param_hint="--data")
    return found


def shipped(*robots: str) -> list[str]:
    """Those of the robots that are there: an app's goes when the app is deleted."""
    return [robot for robot in robots if robot in ROBOTS.names()]


def print_table(rows: Sequence[Mapping[str, str]]) -> None:
    """As Markdown, so that it can go into the docs as it is."""
    widths = {key: max(len(key), *(len(row[key]) for row in rows)) for key in rows[0]}
    rule = {key: "-" * width for key, width in widths.items()}
    for row in ({key: key for key in widths}, rule, *rows):
        print("| " + " | ".join(row[key].ljust(width) for key, width in widths.items()) + " |")


def conclude(targets: Mapping[str, bool]) -> NoReturn:
    print()
    for target, met in targets.items():
        print(f"{'met   ' if met else 'MISSED'} {target}")
    raise typer.Exit(0 if all(targets.values()) else 1)
