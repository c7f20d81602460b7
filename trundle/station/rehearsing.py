"""`trundle run --view`: one mission, watched, and run afresh as often as it is asked for."""

from collections.abc import Callable
from pathlib import Path
from queue import Empty, SimpleQueue

from trundle.core.errors import InputError
from trundle.station.access import Access
from trundle.station.debugger import Debugger
from trundle.station.desk import Desk
from trundle.station.editor import Editor
from trundle.station.feed import Feed
from trundle.station.marker import Marker
from trundle.station.orders import Refusal
from trundle.station.server import Server
from trundle.station.tickets import Sender, Ticket
from trundle.storage.reports.record import Record
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission
from trundle.trees.run import Run

_WAIT = 0.1  # seconds between checks for cancellation while no run is going


class Rehearsal:
    """The `Operator` of `trundle run --view`: it shows a series of runs, and takes only halts."""

    def __init__(self, editor: Editor, debugger: Debugger, access: Access, out: Path) -> None:
        self._editor, self._debugger, self._out = editor, debugger, out
        self._marker = Marker()
        self._desk = Desk(Feed(out), self, debugger, editor, self._marker)
        self.server = Server(self._desk, access)
        self._run: RecordedRun | None = None
        self._wanted: SimpleQueue[tuple[Mission, Ticket]] = SimpleQueue()
        self.is_over = False

    def perform(self, run: RecordedRun, *after_tick: Callable[[Run], None]) -> Record:
        """Record a run and show it on the page, ticking it to its end under the debugger."""
        self._run, recorder = run, run.log_to(self._out)
        self._marker.run = run
        self._desk.show(feed := Feed(recorder.path))
        recorder.listeners.append(feed.take)
        debugger, server = self._debugger, self.server
        if self.is_over:
            run.cancel("the station has closed")
        return run.complete(
            debugger.note_tick, *after_tick, server.note_tick, debugger.wait_for_turn
        )

    def next_run(self, start: Callable[[Mission], RecordedRun]) -> RecordedRun | None:
        """Wait until the page asks for another run, and start it. None if `cancel` comes first."""
        while not self.is_over:
            try:
                mission, ticket = self._wanted.get(timeout=_WAIT)
                run = start(mission)
            except Empty:
                continue
            except InputError as error:
                ticket.refuse(error)
                continue
            self._debugger.resume()
            ticket.close()
            return run
        return None

    def cancel(self, reason: str) -> None:
        """End the run and the rehearsal. Safe to call from a signal handler."""
        self.is_over = True
        self._stop(reason)

    def wake(self) -> None:
        """End a `sleep` step of the current run. Safe to call from a signal handler."""
        if self._run:
            self._run.wake()

    def status(self) -> dict[str, object]:
        """The run's outcome, if it has one, for the status message."""
        return {"kind": "run", "outcome": self._run and self._run.outcome}

    def queue(self, ticket: Ticket) -> None:
        """Refuse the order: only `trundle serve` takes them."""
        raise Refusal("this robot is running a mission; 'trundle serve' takes orders")

    def halt(self, ticket: Ticket) -> None:
        """Cancel the current run, and interrupt its backend."""
        self._stop("halted from the station")
        if self._run:
            self._run.backend.interrupt()  # not in _stop: it takes locks, which a signal must not
        ticket.close()

    def lose(self, sender: Sender) -> None:
        """Do nothing: the mission goes on when a connection closes."""

    def run_again(self, ticket: Ticket) -> None:
        """Load the mission afresh, cancel the current run, and ask `next_run` for another."""
        mission = self._editor.load()
        self._stop("run again from the station")
        self._wanted.put((mission, ticket))

    def _stop(self, reason: str) -> None:
        if self._run:
            self._run.cancel(reason)
