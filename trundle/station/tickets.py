"""An order on its way, and the queue in which it waits."""

import itertools
import time
from bisect import insort
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from trundle.station.orders import Order, Refusal, Settings

MOST_QUEUED = 5_000
_arrivals = itertools.count()


class Sender(Protocol):
    """Where an order came from, and where its replies go."""

    def reply(self, message: dict[str, object], data: bytes | None = None) -> None:
        """Send a reply, with any binary `data`. Safe from any thread, and never blocks."""


@dataclass(eq=False)
class Ticket:
    """An order with its sender, the settings in force when it came, and its time of arrival."""

    order: Order
    sender: Sender
    settings: Settings
    arrived_at: float = field(default_factory=time.monotonic)
    place: int = field(default_factory=_arrivals.__next__)

    def close(self, status: str = "success", reason: str = "") -> None:
        """Send the DONE reply, which says how the order ended."""
        self.sender.reply({"type": "DONE", "N": self.order.N, "status": status, "reason": reason})

    def refuse(self, cause: object) -> None:
        """Send an ERROR reply, which says why the order is not obeyed."""
        self.sender.reply(error_reply(self.order.N, cause))


def error_reply(number: int | None, cause: object) -> dict[str, object]:
    """The ERROR reply to the message whose `N` was `number`."""
    return {"type": "ERROR", "N": number, "message": str(cause)}


class TicketQueue:
    """A priority queue of orders: the highest priority first, and among equals the earliest."""

    def __init__(self) -> None:
        self._tickets: list[Ticket] = []

    def __len__(self) -> int:
        return len(self._tickets)

    def add(self, ticket: Ticket) -> None:
        """Insert a ticket in its turn. Raises a Refusal if the queue is full."""
        if len(self._tickets) >= MOST_QUEUED:
            raise Refusal(f"{MOST_QUEUED:,} orders are queued, which is the limit")
        insort(self._tickets, ticket, key=lambda t: (-t.order.priority, t.place))

    def pop(self) -> Ticket | None:
        """Remove and return the next ticket; None if there is none."""
        return self._tickets.pop(0) if self._tickets else None

    def remove(self, is_unwanted: Callable[[Ticket], bool]) -> list[Ticket]:
        """Remove and return all the tickets that `is_unwanted` picks."""
        removed = list(filter(is_unwanted, self._tickets))
        self._tickets = list(itertools.filterfalse(is_unwanted, self._tickets))
        return removed
