"""Encoder counts that wrap, as metres."""

from collections.abc import Sequence

from trundle.hardware.real.inbox import Inbox


class Odometer:
    """Goes on from the last connection's travel, whatever the counters read by now."""

    def __init__(self, inbox: Inbox, metres_per_count: float, bits: int = 32) -> None:
        self._travel: tuple[float, ...] = inbox.newest.get("wheel_travel", [(0.0, 0.0)])[0]
        self._scale, self._half = metres_per_count, 2 ** (bits - 1)
        self._counts: Sequence[float] | None = None

    def travel_at(self, counts: Sequence[float]) -> tuple[float, ...]:
        before, self._counts, half = self._counts or counts, counts, self._half
        self._travel = tuple(
            travel + ((new - old + half) % (2 * half) - half) * self._scale
            for travel, new, old in zip(self._travel, counts, before, strict=True)
        )
        return self._travel
