"""Keeping one device connected: open it, use it, and after any trouble start again."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from trundle.core.errors import PLUGIN_ERRORS
from trundle.hardware.drivers.base import Driver, Orders
from trundle.hardware.real.trouble import DeviceError

# Seconds before reconnecting; for a device to start once it has power.
_RETRY_AFTER, _STARTING_SECONDS = 0.3, 5.0
_DONE = object()
_log = logging.getLogger(__name__)


class Link:
    """The supervisor of one device, which makes a new driver and reconnects after any error.

    `trouble` is the last thing that went wrong, until the device works again.
    """

    def __init__(self, label: str, make_driver: Callable[[], Driver[Any]]) -> None:
        self.label, self._make_driver = label, make_driver
        self.driver = make_driver()
        self.trouble: DeviceError | None = None
        self.quiet_until = -math.inf  # until then, trouble is no news
        self._handshake: Iterator[None] | None = self.driver.connect()
        self._now, self._retry_at, self._said = 0.0, -math.inf, ""

    @property
    def works(self) -> bool:
        """Whether the device is connected and has answered."""
        return self._handshake is None and self.driver.has_answered

    def listen(self, now: float) -> None:
        """Take one step at time `now`: go on connecting, or let the driver post its readings."""
        self._now = now
        if now >= self._retry_at:
            self.driver.now = now
            self._guarded(self._listen)

    def obey(self, orders: Orders) -> None:
        """Give the driver its orders, which it carries out if it is connected."""
        self.driver.orders = orders
        if self._handshake is None:
            self._guarded(self.driver.obey)

    def expect_silence(self, is_unpowered: bool) -> None:
        """Log no trouble while the device's rail is off, nor while it starts up afterwards."""
        if is_unpowered:
            self.quiet_until = math.inf
        elif self.quiet_until == math.inf:
            self.quiet_until = self._now + _STARTING_SECONDS

    def close(self) -> None:
        """Stop the device and close all that its driver opened, ignoring errors."""
        with suppress(*PLUGIN_ERRORS):  # the device may be gone, and the next must still be closed
            self.driver.opened.close()

    def _listen(self) -> None:
        driver = self.driver
        if self._handshake:
            if next(self._handshake, _DONE) is not _DONE:
                return
            self._handshake, driver.heard_at = None, driver.now
        driver.listen()
        if driver.now - driver.heard_at > driver.patience:
            raise driver.silence()
        if self.trouble and self.works:
            self.trouble = None
            if self._said:
                self._say("works again")
                self._said = ""

    def _guarded(self, step: Callable[[], None]) -> None:
        try:
            step()
        except PLUGIN_ERRORS as error:  # the other devices must go on
            trouble = error if isinstance(error, DeviceError) else self.driver.explain(error)
            self._say(str(trouble))
            self.trouble, self._retry_at = trouble, self.driver.now + _RETRY_AFTER
            self.close()
            orders, self.driver = self.driver.orders, self._make_driver()
            self.driver.orders, self._handshake = orders, self.driver.connect()

    def _say(self, news: str) -> None:
        if self._now > self.quiet_until and news != self._said:
            self._said = news
            _log.warning("%s: %s", self.label, news)
