"""What signals do to a run: the first asks it to end, and the second makes it."""

import faulthandler
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Protocol

_ENDING = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_STDERR = 2
_GRACE = 0.5  # seconds after the first signal in which a sound tick ends by itself


class Stoppable(Protocol):
    """What signals can control: a run, a rehearsal or a service."""

    def cancel(self, reason: str) -> None:
        """End it for the given reason. Must be safe to call from a signal handler."""

    def wake(self) -> None:
        """End a `sleep` step. Must be safe to call from a signal handler."""


@contextmanager
def obeying_signals(target: Stoppable) -> Iterator[None]:
    """Make SIGINT, SIGTERM and SIGHUP cancel the target, and SIGUSR1 wake it.

    A second one breaks out of a tick that has not ended. If even that fails, a process that only
    counts the signals kills this one.
    """
    from trundle.trees.run import Interrupted, is_in_a_run

    first_at: list[float] = []

    def end(number: int, frame: FrameType | None) -> None:
        target.cancel(f"stopped by {signal.Signals(number).name}")
        if not first_at:
            first_at.append(time.monotonic())
        elif time.monotonic() - first_at[0] > _GRACE and is_in_a_run(traceback.walk_stack(frame)):
            raise Interrupted

    handlers = {number: signal.signal(number, end) for number in _ENDING}
    signal.signal(signal.SIGUSR1, lambda *_: target.wake())
    dismiss = _start_last_resort()
    try:
        yield
    finally:
        if not first_at:  # else it must see the process out, which a stuck thread can hold up
            dismiss()
            for number, handler in handlers.items():
                signal.signal(number, handler)


def _start_last_resort() -> Callable[[], None]:
    """Start last_resort.py, and return the function that ends it.

    Python's handlers wait while C code runs, but the signals' numbers still reach its pipe.
    """
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    signal.set_wakeup_fd(writing, warn_on_full_buffer=False)
    faulthandler.register(signal.SIGUSR2, _STDERR, all_threads=False)
    command = sys.executable, "-IS", str(Path(__file__).with_name("last_resort.py"))
    as_stdin = os.POSIX_SPAWN_DUP2, reading, 0
    # In a session of its own, so that a terminal's Ctrl-C does not reach it.
    child = os.posix_spawn(command[0], command, os.environ, file_actions=[as_stdin], setsid=True)
    os.close(reading)

    def dismiss() -> None:
        signal.set_wakeup_fd(-1)
        os.close(writing)
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)

    return dismiss
