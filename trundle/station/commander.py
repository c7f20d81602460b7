"""The modes MANUAL, SEMI and AUTO: turning queued orders into missions for one long run."""

import math
import threading
import time
from collections.abc import Callable

from trundle.core.errors import InputError
from trundle.core.geometry import Twist
from trundle.perception.revisions import mark
from trundle.station import errands
from trundle.station.orders import (
    LONGEST_MANUAL_MOVE,
    Clean,
    CorrectedMove,
    ManualMove,
    Mode,
    ModeChange,
    Refusal,
    SetWaypoint,
)
from trundle.station.tickets import Sender, Ticket, TicketQueue
from trundle.storage.reports.recorded_run import RecordedRun
from trundle.trees.mission import Mission
from trundle.trees.run import Outcome

KEY_SECONDS = 0.25  # of wall time: a held key that is not repeated by then counts as released
_MOVES = ManualMove | CorrectedMove
_HALT = "halt"  # the name of the hold that a halt puts on the run


class Commander:
    """The executor of orders, which starts and ends missions and manual moves on a run.

    Any thread may call `queue`, `halt` and `lose`. `attend` is called between ticks.
    """

    def __init__(self, run: RecordedRun, auto_mission: Callable[[], Mission]) -> None:
        self._run, self._profile, self._auto_mission = run, run.robot.profile, auto_mission
        self._idle = run.mission
        self._lock, self._queue = threading.Lock(), TicketQueue()
        self._halts: list[Ticket] = []
        self._lost: set[Sender] = set()
        self._active: Ticket | None = None
        self._key: Ticket | None = None
        self._seconds_left = math.inf  # of a manual move, by the robot's clock
        self._navigates = errands.can_navigate(self._profile)
        self._cleans = errands.can_clean(self._profile)
        self.mode: Mode = "MANUAL"
        self.last_outcome: Outcome | None = None

    @property
    def is_busy(self) -> bool:
        """Whether an order is being carried out."""
        return self._active is not None

    def status(self) -> dict[str, object]:
        """The mode, the robot's capabilities and the state of the queue, for the status message."""
        order = active.order if (active := self._active) else None
        return {
            "mode": self.mode,
            "navigates": self._navigates,
            "cleans": self._cleans,
            "queued": len(self._queue),
            "busy": order is not None,
            "waypoint": [order.x, order.y] if isinstance(order, SetWaypoint) else None,
            "low_power": self._run.robot.power_manager.is_asleep,
        }

    def queue(self, ticket: Ticket) -> None:
        """Queue an order, and acknowledge it to its sender."""
        with self._lock:
            self._queue.add(ticket)
            ticket.sender.reply({"type": "ACK", "N": ticket.order.N})

    def halt(self, ticket: Ticket) -> None:
        """Stop the wheels, even in a tick that has begun, and cancel the queued orders to move."""
        with self._lock:
            self._run.hold(_HALT)
            self._halts.append(ticket)
            cancelled = self._queue.remove(_causes_motion)
        for earlier in cancelled:
            earlier.close("cancelled", "halted")

    def lose(self, sender: Sender) -> None:
        """Cancel the manual moves of a sender whose link is lost. Waypoints and missions go on."""
        with self._lock:
            self._queue.remove(lambda t: t.sender is sender and isinstance(t.order, _MOVES))
            self._lost.add(sender)

    def attend(self) -> None:
        """Handle halts and lost links, close a finished order, and start queued ones."""
        self._mind_interruptions()
        if self._run.outcome:
            self._conclude(self._run.outcome)
        if self._seconds_left <= 1e-9:
            veto = self._run.robot.veto
            self._finish("failure" if veto else "success", veto or "")
        while not (self._active and isinstance(self._active.order, _MOVES)):
            with self._lock:
                ticket = None if self._halts else self._queue.pop()
            if ticket is None:
                break
            try:
                self._obey(ticket)
            except (Refusal, InputError) as error:
                ticket.refuse(_in_brief(error, ticket))
        if self._key and time.monotonic() - self._key.arrived_at > KEY_SECONDS:
            self._key, self._run.stick = None, Twist()

    def note_tick(self) -> None:
        """Count one tick off a timed manual move, if the tree was ticked."""
        if self._run.ticked:
            self._seconds_left -= self._run.robot.dt

    def _mind_interruptions(self) -> None:
        with self._lock:
            halts, self._halts, lost, self._lost = self._halts, [], self._lost, set()
            self._run.holds.discard(_HALT)
        by_hand = [t for t in (self._active, self._key) if t and isinstance(t.order, _MOVES)]
        if halts or any(ticket.sender in lost for ticket in by_hand):
            self._finish("cancelled", "halted" if halts else "the link was lost")
        for halt in halts:
            halt.close()

    def _conclude(self, outcome: Outcome) -> None:
        was_mission = self._active and isinstance(self._active.order, ModeChange | Clean)
        if self._active:
            self.last_outcome = outcome
        self._finish(*outcome)
        if was_mission and outcome.status == "success" and self._profile.power:
            self._run.begin(errands.errand("rest", self._profile))

    def _finish(self, status: str, reason: str) -> None:
        """End whatever the robot is doing, and stand by."""
        run, ended = self._run, self._active
        self._active, self._key, self._seconds_left, run.stick = None, None, math.inf, Twist()
        if run.outcome or run.mission is not self._idle:
            run.begin(self._idle)
        if ended:
            ended.close(status, reason)

    def _obey(self, ticket: Ticket) -> None:
        match ticket.order:
            case ModeChange(mode=mode):
                self._change_mode(ticket, mode)
            case ManualMove() as order:
                self._expect("MANUAL")
                self._steer(ticket, order)
            case CorrectedMove() as order:
                self._expect("MANUAL")
                self._start(ticket, errands.for_move(order, ticket.settings, self._profile))
            case SetWaypoint() as order:
                self._expect("SEMI")
                self._start(ticket, errands.for_waypoint(order, self._profile))
            case Clean() as order:
                self._start(ticket, self._suiting_home(errands.for_cleaning(order, self._profile)))
                self.mode = "AUTO"

    def _change_mode(self, ticket: Ticket, mode: Mode) -> None:
        if mode == "AUTO":
            self._start(ticket, self._suiting_home(self._auto_mission()))
        elif mode != self.mode:
            self._finish("cancelled", f"the mode was changed to {mode}")
        self.mode = mode
        if mode != "AUTO":
            ticket.close()

    def _suiting_home(self, mission: Mission) -> Mission:
        """Refuse an unknown room or zone now, and not once the robot has left its dock."""
        robot, home_store = self._run.robot, self._run.home_store
        try:  # the name may be newer than the robot's last look at the file
            if home_store and (markings := home_store.folder.markings()) != robot.fences.markings:
                mark(robot, markings)
        except InputError as error:
            raise Refusal(str(error)) from None
        if mistakes := mission.build().validate_home(robot):
            raise Refusal(mistakes[0].cause)
        return mission

    def _steer(self, ticket: Ticket, order: ManualMove) -> None:
        self._finish("cancelled", "")
        self._run.stick = errands.stick_for(order, ticket.settings, self._profile)
        if order.duration is None:
            self._key = ticket
            ticket.close()
        else:
            self._active, self._seconds_left = ticket, min(order.duration, LONGEST_MANUAL_MOVE)

    def _start(self, ticket: Ticket, mission: Mission) -> None:
        self._finish("cancelled", "a later order took its place")
        try:
            self._run.begin(mission)
        except InputError:
            self._run.begin(self._idle)
            raise
        self._active, self.last_outcome = ticket, None

    def _expect(self, mode: Mode) -> None:
        if self.mode != mode:
            raise Refusal(f"this needs the mode {mode}, not {self.mode}; send a MODE_CHANGE first")


def _causes_motion(ticket: Ticket) -> bool:
    return not isinstance(ticket.order, ModeChange) or ticket.order.mode == "AUTO"


def _in_brief(error: Exception, ticket: Ticket) -> str:
    """The error as text, without file and line for an errand, whose file is not the user's."""
    if isinstance(error, InputError) and not isinstance(ticket.order, ModeChange):
        return error.mistakes[0].cause
    return str(error)
