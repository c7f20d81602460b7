"""The real backend: the wall's clock, and a thread for each device so that none holds up a tick."""

import math
import threading
import time
from collections.abc import Callable

from trundle.core.jobs import SpareTimeJobs
from trundle.core.kernels import load_tick_kernels
from trundle.hardware.backend import Command, Readings
from trundle.hardware.profile import Profile
from trundle.hardware.real.backend import DeviceBackend
from trundle.hardware.real.link import Link
from trundle.hardware.real.watchdog import Watchdog
from trundle.hardware.real.wiring import Wiring
from trundle.hardware.stall_watch import STALLED_AFTER

_CLOSING_SECONDS = 1.0  # to wait in all for the devices' threads to end


class RealBackend(DeviceBackend):
    """The backend of a real robot, in real time. Nothing is opened before the first read."""

    def __init__(
        self, profile: Profile, wiring: Wiring, start_watchdog: Callable[[], Watchdog | None]
    ) -> None:
        super().__init__(profile, wiring)
        self.jobs = self._spare_time = SpareTimeJobs()
        self._start_watchdog = start_watchdog
        self._watchdog: Watchdog | None = None
        self._servers: dict[threading.Thread, threading.Event] = {}
        self._began = time.monotonic()
        self._due = self._read_at = self._written_at = 0.0
        self._is_closing = False

    def clock(self) -> float:
        """The run's time: seconds since the devices were started, by the monotonic clock."""
        return time.monotonic() - self._began

    def read(self) -> Readings:
        if not self._servers:
            self._start()
        self._spare_time.start()
        # After a late tick the next is not hurried: the sensors would have nothing new to say.
        self._due = max(self._due + self.profile.dt, self.clock() + self.profile.dt / 2)
        time.sleep(max(self._due - self.clock(), 0.0))
        self._read_at = self.clock()
        return self.inbox.take(self.clock)

    def write(self, command: Command) -> None:
        super().write(command)
        is_stale = self.clock() - self._read_at > STALLED_AFTER  # it was decided before a stall
        self._written_at = -math.inf if is_stale else self.clock()
        if self._watchdog and not is_stale:
            self._watchdog.feed()
        self._wake_servers()

    def interrupt(self) -> None:
        self._read_at = self._written_at = -math.inf  # as after a stall
        self._wake_servers()

    def close(self) -> None:
        self._is_closing = True
        self._wake_servers()
        deadline = self.clock() + _CLOSING_SECONDS
        for server in self._servers:
            server.join(max(deadline - self.clock(), 0.0))
        if self._watchdog:
            self._watchdog.close()
            self._watchdog = None

    def _start(self) -> None:
        load_tick_kernels()
        self._watchdog, self._began = self._start_watchdog(), time.monotonic()
        for link in self.links:
            news = threading.Event()
            server = threading.Thread(target=self._serve, args=(link, news), daemon=True)
            self._servers[server] = news
            server.start()

    def _wake_servers(self) -> None:
        for news in list(self._servers.values()):
            news.set()

    def _serve(self, link: Link, news: threading.Event) -> None:
        while not self._is_closing:
            link.listen(self.clock())
            is_stalled = self.clock() - self._written_at > STALLED_AFTER
            link.obey(self.orders.halted(self.profile) if is_stalled else self.orders)
            news.wait(link.driver.period)
            news.clear()
        link.close()
