"""A client for the TCP port of `trundle serve`."""

import io
import itertools
import json
import socket
import threading
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, Self

import numpy as np

from trundle.station import framing

Reply = dict[str, Any]
_PATIENCE = 10.0  # seconds to wait for the connection, and for the first reply


class Client:
    """A connection to `trundle serve`, which sends orders and returns futures of their replies.

    `status` and `telemetry` hold the newest messages of those types that the robot has pushed.
    """

    def __init__(self, host: str = "127.0.0.1", port: int = 8421, token: str | None = None) -> None:
        self._socket = socket.create_connection((host, port), _PATIENCE)
        self._socket.settimeout(None)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._numbers, self._lock = itertools.count(1), threading.Lock()
        self._greeting: Future[Reply] = Future()
        self._waiting: dict[int | None, Future[Reply]] = {None: self._greeting}
        self.status: Reply = {}
        self.telemetry: Reply = {}
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        self._socket.sendall(framing.framed({"token": token}))
        if (greeting := self._greeting.result(_PATIENCE))["type"] == "ERROR":
            self.close()
            raise ConnectionError(greeting["message"])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def order(self, kind: str, **fields: object) -> "Future[Reply]":
        """Send an order. The future's result is the last reply to it, with any `array`."""
        future: Future[Reply] = Future()
        future.set_running_or_notify_cancel()  # once sent, it is past cancelling
        with self._lock:
            self._waiting[number := next(self._numbers)] = future
            self._socket.sendall(framing.framed({**fields, "type": kind, "N": number}))
        return future

    def close(self) -> None:
        """Close the connection. Orders still unanswered fail with a ConnectionError."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._listener.join()
        self._socket.close()

    def _listen(self) -> None:
        with self._socket.makefile("rb") as stream, suppress(OSError, ValueError):
            while stream.readline() == framing.MESSAGE_START:
                reply = json.loads(stream.readline().removesuffix(framing.MESSAGE_END))
                if "data_size" in reply:
                    stream.readline()
                    content = io.BytesIO(stream.read(reply["data_size"]))
                    reply["array"] = np.load(content, allow_pickle=False)
                    stream.readline()
                self._take(reply)
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)  # so that later orders raise
        while self._waiting:
            self._waiting.popitem()[1].set_exception(ConnectionError("the link was lost"))

    def _take(self, reply: Reply) -> None:
        if reply["type"] == "STATUS":
            self.status = reply
        elif reply["type"] == "TELEMETRY":
            self.telemetry = reply
        if reply["type"] != "ACK" and (future := self._waiting.pop(reply.get("N"), None)):
            future.set_result(reply)
