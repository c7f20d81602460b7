"""Reaching a rig that runs in another process. Run as a program, this is its watchdog."""

import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from trundle.hardware.real.watchdog import serve
from trundle.sim.emulators.wiring import EmulatedWiring


class Remote:
    """A thread-safe proxy for the methods of a rig's `Server` and of its `Board`."""

    def __init__(self, connection: "Connection[Any, Any]") -> None:
        self._connection, self._lock = connection, threading.Lock()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            with self._lock:
                self._connection.send((name, arguments))
                return self._connection.recv()

        return call


def wiring_to(remote: Any) -> EmulatedWiring:
    """The wiring that leads to a rig in another process, with a `Remote` as its board."""
    return EmulatedWiring(remote)


if __name__ == "__main__":
    serve(wiring_to(Remote(Connection(int(sys.argv[2])))))
