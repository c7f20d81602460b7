"""What WebSocket and TCP connections share: parsing, rate limiting, and the queue of replies."""

import asyncio
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pydantic_core import from_json

from trundle.core.errors import InputError
from trundle.station import access, controls, orders
from trundle.station.desk import Desk
from trundle.station.orders import Message, Refusal
from trundle.station.tickets import error_reply

Reply = tuple[dict[str, object], bytes | None]

_MOST_UNREAD_BYTES = 50_000_000  # a connection with more replies waiting is dropped
_REPLY_BYTES = 1_000  # about what one reply takes in memory
_HEAVY = (
    orders.ScanRequest,
    orders.MapRequest,
    orders.Clean,
    controls.Edit,
    controls.RunAgain,
    controls.Mark,
)


class Peer(ABC):
    """One connection to the station.

    Each has its own writing task, so a client that does not read holds up only itself.
    """

    def __init__(self, desk: Desk, kinds: Mapping[str, type[Message]]) -> None:
        self.desk, self._kinds = desk, kinds
        self._loop, self._has_news = asyncio.get_running_loop(), asyncio.Event()
        self._allowance = access.Allowance()
        self._replies: deque[Reply] = deque()
        self._unread = 0

    @abstractmethod
    async def write(self, replies: list[Reply]) -> None:
        """Send these replies, and whatever else is new."""

    @abstractmethod
    def hang_up(self) -> None:
        """Drop the connection at once."""

    def reply(self, message: dict[str, object], data: bytes | None = None) -> None:
        """Queue a reply, from any thread. A peer with too much unread is dropped."""
        self._unread += _REPLY_BYTES + len(data or b"")
        with suppress(RuntimeError):  # the server has closed
            if self._unread > _MOST_UNREAD_BYTES:
                self._loop.call_soon_threadsafe(self.hang_up)
                return
            self._replies.append((message, data))
            if len(self._replies) == 1:
                self._loop.call_soon_threadsafe(self.wake)

    def wake(self) -> None:
        """Prompt the writing task to send what is new. For the server's thread only."""
        self._has_news.set()

    async def keep_writing(self) -> None:
        with suppress(ConnectionError):
            while True:
                self._has_news.clear()
                self._unread = 0
                await self.write([self._replies.popleft() for _ in range(len(self._replies))])
                if not self._replies:
                    await self._has_news.wait()

    def receive(self, text: bytes | str) -> None:
        """Parse, rate-limit and handle one message. A refused one gets an ERROR reply."""
        fields: dict[str, Any] = {}
        try:
            fields = fields_of(text)
            if fields.keys() == {"token"}:  # sent to a station that needs none
                return
            message = orders.read_message(fields, self._kinds)
            cost = access.HEAVY if isinstance(message, _HEAVY) else 1
            if not (isinstance(message, orders.Halt) or self._allowance.take(cost)):
                raise Refusal(f"the limit is {access.MESSAGES_A_SECOND} messages a second")
            self.handle(message)
        except (Refusal, InputError) as error:
            number = fields.get("N")
            self.reply(error_reply(number if isinstance(number, int) else None, error))

    def handle(self, message: Message) -> None:
        """Act on a valid message; by default, pass it to the desk."""
        self.desk.receive(message, self)

    def leave(self) -> None:
        """Tell the operator that this connection has closed."""
        if self.desk.operator:
            self.desk.operator.lose(self)


def fields_of(text: bytes | str) -> dict[str, Any]:
    """The JSON object in a message's text. Anything else raises a Refusal."""
    try:
        fields = from_json(text)
    except (ValueError, TypeError) as error:
        raise Refusal(f"not JSON: {error}") from None
    if not isinstance(fields, dict):
        raise Refusal("a message is a JSON object")
    return fields
