"""What `run` and `serve` share: signals, the station's address, and the results."""

import gc
import signal
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import typer

if TYPE_CHECKING:
    from trundle.station.server import Server
    from trundle.storage.reports.record import Record

MISSION_FAILED = 1
if TYPE_CHECKING:
    from trundle.trees.run import Run

_freeze_once = cache(gc.freeze)


class Stoppable(Protocol):
    def cancel(self, reason: str) -> None: ...

    def wake(self) -> None: ...


def obey_signals(target: Stoppable) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda n, _: target.cancel(f"stopped by {signal.Signals(n).name}"))
    signal.signal(signal.SIGUSR1, lambda *_: target.wake())


def announce(server: "Server", token: str | None) -> None:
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
    """A full collection stops every thread for 0.1 s to look through the libraries. So it is told
    to leave alone all that has been loaded by the time the robot is ready to move."""
    if run.ticked:
        _freeze_once()
