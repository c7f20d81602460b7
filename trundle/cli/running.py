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
    from trundle.trees.run import Run

MISSION_FAILED = 1  # the exit status

_freeze_once = cache(gc.freeze)


class Stoppable(Protocol):
    """What signals can control: a run, a rehearsal or a service."""

    def cancel(self, reason: str) -> None:
        """End it for the given reason. Must be safe to call from a signal handler."""

    def wake(self) -> None:
        """End a `sleep` step. Must be safe to call from a signal handler."""


def obey_signals(target: Stoppable) -> None:
    """Make SIGINT, SIGTERM and SIGHUP cancel the target, and SIGUSR1 wake it."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda n, _: target.cancel(f"stopped by {signal.Signals(n).name}"))
    signal.signal(signal.SIGUSR1, lambda *_: target.wake())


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
