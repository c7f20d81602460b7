"""What `run` and `serve` share: the station's address, and the results."""

import gc
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from trundle.station.server import Server
    from trundle.storage.reports.record import Record
    from trundle.trees.run import Run

MISSION_FAILED = 1  # the exit status

_freeze_once = cache(gc.freeze)


def announce(server: "Server", token: str | None) -> None:
    """Print the station's URL, with a placeholder instead of the token."""
    query = "?token=YOUR-TOKEN" if token else ""
    typer.echo(f"The station is at http://{server.host}:{server.port}/{query}")


def conclude(record: "Record", out: Path) -> int:
    """Write a run's files, say how it went, and return the exit status."""
    from trundle.storage.reports.outputs import write_outputs
    from trundle.storage.reports.sections import sections_of
    from trundle.storage.reports.summary import summarise

    summary = summarise(write_outputs(record, out), sections_of(record))
    with suppress(OSError):  # the terminal has hung up
        typer.echo(f"{summary}\nResults are in {out}; start with run.png.")
    if record.unsaved:
        raise record.unsaved
    return 0 if record.outcome.status == "success" else MISSION_FAILED


def keep_pauses_short(run: "Run") -> None:
    """Exempt from garbage collection all that is loaded by the time the tree first ticks.

    Otherwise a full collection stops every thread for 0.1 s to look through the libraries.
    """
    if run.ticked:
        _freeze_once()
