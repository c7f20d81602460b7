"""Stopping a plugin's backend when the tick loop stalls."""

import threading
from contextlib import suppress
from functools import cached_property

from trundle.core.errors import PLUGIN_ERRORS
from trundle.core.jobs import Jobs
from trundle.hardware.backend import Backend, Command, Readings, RobotStatus
from trundle.hardware.profile import Profile

STALLED_AFTER = 0.2  # seconds by which a tick may be late before the motors are stopped


class StallWatch(Backend):
    """Wraps a backend, and writes a stop to it from another thread if the next command is late.

    It runs in the robot's own process, so unlike the drivers' watchdog it cannot help once that
    has been killed.
    """

    def __init__(self, inner: Backend, profile: Profile) -> None:
        super().__init__(profile)
        self.inner, self.wants_status = inner, inner.wants_status
        self._patience = profile.dt + STALLED_AFTER
        self._fed = threading.Condition()  # also keeps two writes from overlapping
        self._is_active = self._is_closed = False
        threading.Thread(target=self._watch, daemon=True).start()

    @cached_property
    def jobs(self) -> Jobs:
        return self.inner.jobs

    def read(self) -> Readings:
        return self.inner.read()

    def write(self, command: Command) -> None:
        with self._fed:
            self.inner.write(command)
            self._is_active = command._replace(switches=None) != Command()
            self._fed.notify()

    def tell(self, status: RobotStatus) -> None:
        self.inner.tell(status)

    def interrupt(self) -> None:
        self.inner.interrupt()
        with self._fed:
            self._stop()

    def close(self) -> None:
        with self._fed:
            self._is_active, self._is_closed = False, True
            self._fed.notify()
        self.inner.close()

    def _watch(self) -> None:
        with self._fed:
            while not self._is_closed:
                if not self._fed.wait(self._patience):
                    with suppress(
                        *PLUGIN_ERRORS
                    ):  # it is tried again, and the tick's write will tell
                        self._stop()

    def _stop(self) -> None:
        if self._is_active:
            self.inner.write(Command())
            self._is_active = False
