"""A process that ends its parent if that still runs well after a second Ctrl-C.

It reads the numbers of its parent's signals from stdin, and needs only the standard library.
"""

import os
import select
import signal
import sys
import time

_NUDGES = 8  # a second apart; the run's files are written well within that


def main() -> None:
    """Wait for two signals, and then see the parent out."""
    parent, count = os.getppid(), 0
    while count < 2:
        if not (numbers := os.read(0, 64)):
            return
        count += sum(number in (signal.SIGINT, signal.SIGTERM) for number in numbers)
    for _ in range(_NUDGES):
        if _has_ended_within(1.0) or os.getppid() != parent:
            return
        os.kill(parent, signal.SIGINT)  # the second may have come too soon, or been swallowed
    print("The run does not end, so it is killed. It is stuck here:", file=sys.stderr, flush=True)
    os.kill(parent, signal.SIGUSR2)
    if not _has_ended_within(0.2):
        os.kill(parent, signal.SIGKILL)


def _has_ended_within(seconds: float) -> bool:
    until = time.monotonic() + seconds
    while select.select([0], [], [], max(until - time.monotonic(), 0))[0]:
        if not os.read(0, 64):
            return True
    return False


if __name__ == "__main__":
    main()
