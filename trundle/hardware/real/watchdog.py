"""A small process that stops the motors when the robot's own stalls or dies, even by SIGKILL.

It is fed a byte through a pipe on every tick. The kernel closes the pipe however the feeder ends.
"""

import json
import os
import select
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Protocol

from trundle.hardware.real.brakes import Brake, EnableBrake, SerialBrake
from trundle.hardware.real.trouble import DeviceError
from trundle.hardware.real.wiring import Wiring
from trundle.hardware.stall_watch import STALLED_AFTER

_READY = "ready"  # the line that the process prints once it has its brakes

Bases = list[dict[str, Any]]  # how to stop each, as plain data: this process loads no plugin


class Watchdog(Protocol):
    """Something that stops the motors unless it is fed on every tick."""

    def feed(self) -> None:
        """Show that the tick loop is alive, which lets the motors run."""

    def close(self) -> None:
        """Stop the motors for good, and stop watching."""


def brakes_for(devices: Bases, wiring: Wiring) -> list[Brake]:
    """A brake for each description in `Profile.brakes`."""
    return [(EnableBrake if "enable" in one else SerialBrake)(one, wiring) for one in devices]


class WatchdogProcess:
    """A `Watchdog` in a process of its own. Making one starts it, and waits until it is ready.

    `module` is what the process runs. It may be one that calls `serve` with other wiring, and may
    be handed the open `files`.
    """

    def __init__(self, devices: Bases, module: str = __name__, files: Sequence[int] = ()) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-Pm", module, json.dumps(devices), *map(str, files)],
            pass_fds=files,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,  # out of reach of the terminal's Ctrl-C and Ctrl-Z
        )
        assert self._process.stdin and self._process.stdout
        self._pipe = self._process.stdin
        with self._process.stdout as said:
            answer = said.readline().decode().strip()
        if answer != _READY:
            self.close()
            raise DeviceError("the watchdog cannot start", answer or "see its error above")
        os.set_blocking(self._pipe.fileno(), False)

    def feed(self) -> None:
        """Send a heartbeat; raise `DeviceError` if the process has died."""
        try:
            self._pipe.write(b".")
        except BrokenPipeError:
            raise DeviceError("the watchdog has died", "it is not safe to go on") from None

    def close(self) -> None:
        """Close the pipe, so that the process parks the brakes, and wait up to 2 s for it."""
        self._pipe.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=2)


def _watch(brakes: list[Brake], pipe: int) -> None:
    has_been_fed = False
    while True:
        if select.select([pipe], [], [], STALLED_AFTER)[0]:
            if not os.read(pipe, 4096):
                return
            has_been_fed = True
            for brake in brakes:
                brake.release()
        elif has_been_fed:
            for brake in brakes:
                brake.apply()


def serve(wiring: Wiring) -> None:
    """Be the watchdog: brake whenever heartbeats on stdin are late, and park when it closes.

    The first command-line argument describes the brakes, as JSON.
    """
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)  # it must outlive whatever ends the robot's process
    try:
        brakes = brakes_for(json.loads(sys.argv[1]), wiring)
    except DeviceError as error:
        print(error, flush=True)
        return
    print(_READY, flush=True)
    try:
        _watch(brakes, sys.stdin.fileno())
    finally:
        for brake in brakes:
            brake.park()


if __name__ == "__main__":
    serve(Wiring())
