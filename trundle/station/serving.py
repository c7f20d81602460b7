"""`trundle serve`: one long run, whose missions come from orders."""

from collections.abc import Callable
from pathlib import Path

from trundle.station.access import Access
from trundle.station.commander import Commander
from trundle.station.debugger import Debugger
from trundle.station.desk import Desk
from trundle.station.editor import Editor
from trundle.station.feed import Feed
from trundle.station.marker import Marker
from trundle.station.server import Server
from trundle.station.tickets import Sender, Ticket
from trundle.storage.reports.record import Record
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission
from trundle.trees.run import Run
from trundle.trees.warnings import MissionWarning, tell, warnings_before

_HOPELESS = 3  # ticks in a row in which even standing by fails


class Service:
    """The `Operator` of `trundle serve`. `run` must start with the stand-by mission."""

    def __init__(
        self, run: RecordedRun, editor: Editor, debugger: Debugger, access: Access, out: Path
    ) -> None:
        self._run, self._debugger, self._out, self._editor = run, debugger, out, editor
        self._has_map, self._warned = run.robot.localiser.has_given_map, set[MissionWarning]()
        self._load()
        run.require("loop_closer")  # so that a later mission can close loops driven by hand
        self._commander = Commander(run, self._load)
        self._desk = Desk(Feed(out), self, debugger, editor, Marker(run))
        self.server = Server(self._desk, access, takes_tcp=True)
        self.stopped_by: str | None = None

    def _load(self) -> Mission:
        """The autonomous mode's mission, read afresh. Warnings that are new are told."""
        mission = self._editor.load()
        found = warnings_before(mission, self._run.robot.profile, self._has_map)
        tell(warning for warning in found if warning not in self._warned)
        self._warned.update(found)
        return mission

    def serve(self, *after_tick: Callable[[Run], None]) -> Record:
        """Tick and obey orders until `cancel`, or until the robot cannot go on (a flat battery)."""
        run, commander, recorder = self._run, self._commander, self._run.log_to(self._out)
        self._desk.show(feed := Feed(recorder.path))
        recorder.listeners.append(feed.take)
        ends_in_a_row = 0
        with run:
            while self.stopped_by is None and ends_in_a_row < _HOPELESS:
                commander.attend()
                if self._debugger.lets_tick(run):
                    outcome = run.attempt_tick()
                    is_idle = not commander.is_busy
                    ends_in_a_row = ends_in_a_row + 1 if outcome and is_idle else 0
                    commander.note_tick()
                    self._debugger.note_tick(run)
                    for call in after_tick:
                        call(run)
                    self.server.note_tick(run)
            run.cancel(self.stopped_by or "")
        return run.record()

    def cancel(self, reason: str) -> None:
        """Hold the robot and make `serve` return. Safe to call from a signal handler."""
        self.stopped_by = reason
        self._run.holds.add(reason)

    def wake(self) -> None:
        """End a `sleep` step. Safe to call from a signal handler."""
        self._run.wake()

    def status(self) -> dict[str, object]:
        """The commander's state and the last order's outcome, for the status message."""
        commander = self._commander
        return {"kind": "serve", "outcome": commander.last_outcome, **commander.status()}

    def queue(self, ticket: Ticket) -> None:
        """Queue an order, and wake the robot if it sleeps."""
        self._commander.queue(ticket)
        self._run.wake()

    run_again = queue

    def halt(self, ticket: Ticket) -> None:
        """Stop the robot at once, and cancel the queued orders to move."""
        self._commander.halt(ticket)
        self._debugger.nudge()

    def lose(self, sender: Sender) -> None:
        """Cancel the manual moves of a sender whose connection has closed."""
        self._commander.lose(sender)
