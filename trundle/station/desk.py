"""Routing of each incoming message, from the page or TCP, to the part that handles it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol, TypeVar

from trundle.core.errors import PLUGIN_ERRORS, InputError, blame, unknown
from trundle.station import controls, orders, sights
from trundle.station.debugger import Debugger
from trundle.station.editor import Editor
from trundle.station.feed import Feed, Scene
from trundle.station.marker import Marker
from trundle.station.orders import Message, Order, Refusal, Settings
from trundle.station.tickets import Sender, Ticket, error_reply

Part = TypeVar("Part")
_MOST_BREAKPOINTS = 1_000


class Operator(Protocol):
    """What has charge of the robot: the loop of `trundle run --view`, or of `trundle serve`."""

    def status(self) -> dict[str, object]:
        """The operator's fields of the status message."""

    def queue(self, ticket: Ticket) -> None:
        """Accept an order to carry out in its turn, or raise a Refusal."""

    def halt(self, ticket: Ticket) -> None:
        """Stop the robot at once, ahead of any queued order."""

    def lose(self, sender: Sender) -> None:
        """Take note that a sender's connection has closed."""

    def run_again(self, ticket: Ticket) -> None:
        """Load the mission afresh, and start it again."""


class Desk:
    """The station's message router, shared by all connections.

    For a recording it has only a feed: no operator, debugger, editor or marker.
    """

    def __init__(
        self,
        feed: Feed,
        operator: Operator | None = None,
        debugger: Debugger | None = None,
        editor: Editor | None = None,
        marker: Marker | None = None,
    ) -> None:
        self.feed, self.operator, self._debugger, self._editor = feed, operator, debugger, editor
        self._marker, self._settings = marker, Settings()
        self._looking: Future[None] | None = None
        self._clerk = ThreadPoolExecutor(1)  # for work on files, which a halt must not wait for

    def status(self) -> dict[str, object]:
        """The fields of the status message, gathered from all the parts."""
        status: dict[str, object] = {"kind": "recording"}
        for part in (self.operator, self._debugger, self._editor, self._marker):
            status |= part.status() if part else {}
        return status

    @property
    def scene(self) -> Scene:
        """The newest scene, with the home as it is marked on disk."""
        scene = self.feed.scene
        return scene | self._marker.scene if scene and self._marker else scene

    def look_at_home(self) -> None:
        """Start reading home.yaml again in the background, unless that is under way."""
        if self._marker and (self._looking is None or self._looking.done()):
            self._looking = self._clerk.submit(self._marker.look)

    def show(self, feed: Feed) -> None:
        """Switch to another run's feed, and close the former one."""
        former, self.feed = self.feed, feed
        former.close()

    def close(self) -> None:
        """Drop the work on files that has not begun, and close the feed."""
        self._clerk.shutdown(cancel_futures=True)
        self.feed.close()

    def receive(self, message: Message, sender: Sender) -> None:
        """Route a message. Either it raises a Refusal, or the sender gets an answer."""
        if isinstance(message, Order):
            self._take_order(Ticket(message, sender, self._settings))
        elif isinstance(message, controls.Edit):
            self._later(message, sender, lambda: self._edit(message, sender))
        elif isinstance(message, controls.Mark):
            self._later(message, sender, lambda: self._mark(message, sender))
        elif isinstance(message, controls.RunAgain):
            order = orders.ModeChange(type="MODE_CHANGE", N=message.N, mode="AUTO")
            ticket, operator = Ticket(order, sender, self._settings), _live(self.operator)
            self._later(message, sender, lambda: operator.run_again(ticket))
        else:
            self._debug(message, _live(self._debugger))
            sender.reply({"type": "DONE", "N": message.N})

    def _take_order(self, ticket: Ticket) -> None:
        order, settings, sender = ticket.order, ticket.settings, ticket.sender
        match order:
            case orders.ScanRequest(SAMPLE_SIZE=size, MAX_RANGE=reach):
                limits = size or settings.SAMPLE_SIZE, reach or settings.MAX_RANGE
                fields, data = sights.scan_reply(self.feed.scene, *limits)
                sender.reply(fields | {"N": order.N}, data)
            case orders.MapRequest():
                fields, data = sights.map_reply(self.feed.scene)
                sender.reply(fields | {"N": order.N}, data)
            case orders.Configuration():
                self._configure(order)
                ticket.close()
            case orders.Halt():
                _live(self.operator).halt(ticket)
            case _:
                _live(self.operator).queue(ticket)

    def _configure(self, order: orders.Configuration) -> None:
        if order.parameter == "MISSION":
            _live(self._editor).choose(str(order.value))
        elif order.parameter in Settings.model_fields:
            fields = self._settings.model_dump() | {order.parameter: order.value}
            self._settings = orders.checked(Settings, fields)
        else:
            known = [*Settings.model_fields, "MISSION"]
            raise Refusal(unknown("parameter", order.parameter[:80], known))

    def _debug(self, message: Message, debugger: Debugger) -> None:
        match message:
            case controls.Debug(type="resume"):
                debugger.resume()
            case controls.Debug():
                debugger.pause(steps=int(message.type == "step"))
            case controls.SetSpeed(speed=speed):
                debugger.speed = speed or float("inf")
                debugger.nudge()
            case controls.SetBreakpoint(is_set=False):
                debugger.breakpoints -= {(message.path, message.on)}
            case controls.SetBreakpoint():
                if len(debugger.breakpoints) >= _MOST_BREAKPOINTS:
                    raise Refusal(f"{_MOST_BREAKPOINTS:,} breakpoints are set, which is the limit")
                debugger.breakpoints |= {(message.path, message.on)}

    def _edit(self, edit: controls.Edit, sender: Sender) -> None:
        editor, name = _live(self._editor), edit.file
        text = editor.read(name) if edit.type == "open" else edit.text
        if edit.type == "save":
            name = editor.save(name, text, edit.opened_as)
        answer = {"file": name, "text": text, "findings": editor.check(name, text)}
        sender.reply({"type": "DONE", "N": edit.N, **answer})

    def _mark(self, change: controls.Mark, sender: Sender) -> None:
        if self._marker is None:
            raise Refusal("this is a recording, so its home cannot be changed")
        self._marker.change(change)
        sender.reply({"type": "DONE", "N": change.N})

    def _later(self, message: Message, sender: Sender, work: Callable[[], None]) -> None:
        def attempt() -> None:
            try:
                work()
            except (Refusal, InputError) as error:
                sender.reply(error_reply(message.N, error))
            except PLUGIN_ERRORS as error:  # checking a mission runs plugins' code
                sender.reply(error_reply(message.N, blame(error)))

        self._clerk.submit(attempt)


def _live(part: Part | None) -> Part:
    if part is None:
        raise Refusal("this is a recording, so there is no robot to tell")
    return part
