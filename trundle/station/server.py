"""The thread that does all the listening and sending, so that the tick does none."""

import asyncio
import logging
import os
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from aiohttp import web

from trundle.core.errors import InputError, Place
from trundle.station.access import DEFAULT_PORT, MOST_CONNECTIONS, Access
from trundle.station.desk import Desk
from trundle.station.peer import Peer
from trundle.station.tcp import TcpPeer
from trundle.station.viewer import Viewer
from trundle.station.web import make_app
from trundle.trees.run import Run

# Seconds: between updates to peers, the same with no ticks, and a simulation's wait for one.
_PERIOD, _IDLE_PERIOD, _LONGEST_GAP = 0.09, 0.25, 0.02
_SWITCH_INTERVAL = 0.0005  # seconds; the longest that either thread waits for the GIL


class Server:
    """The station's web server, on a thread of its own. Use it in a `with` block.

    With `takes_tcp`, orders are also taken over TCP on the next port up.
    """

    def __init__(self, desk: Desk, access: Access, takes_tcp: bool = False) -> None:
        self._desk, self._access = desk, access
        self._sockets = _listen(access, count=1 + takes_tcp)
        self._loop, self._is_over = asyncio.new_event_loop(), asyncio.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._peers: set[Peer] = set()
        self._told_at, self._has_told = 0.0, threading.Event()
        self.port: int = self._sockets[0].getsockname()[1]

    @property
    def host(self) -> str:
        """The host as it goes in a URL; this computer's name if it listens on every address."""
        host = self._access.host
        if host in ("0.0.0.0", "::"):
            return socket.gethostname()
        return f"[{host}]" if ":" in host else host

    def __enter__(self) -> Self:
        self._former_interval = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_INTERVAL)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(self._is_over.set)
        self._thread.join()
        self._desk.close()
        sys.setswitchinterval(self._former_interval)

    def note_tick(self, run: Run) -> None:
        """Have the peers updated just after a tick, so that it is done before the next.

        A simulation at full speed leaves no gap between ticks, so it waits briefly here: for the
        sending, never for a peer to read.
        """
        if self._peers and (now := time.monotonic()) - self._told_at >= _PERIOD:
            self._told_at = now
            self._has_told.clear()
            self._loop.call_soon_threadsafe(self._tell)
            if run.backend.is_stepped:
                self._has_told.wait(_LONGEST_GAP)

    def _tell(self) -> None:
        for peer in self._peers:
            peer.wake()
        self._loop.call_soon(self._has_told.set)  # after the tasks that were woken

    def _work(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        app, quiet = (
            make_app(self._access, self._host_page),
            logging.Logger("web", logging.CRITICAL),
        )
        runner = web.AppRunner(app, access_log=None, logger=quiet, shutdown_timeout=0.5)
        await runner.setup()
        await web.SockSite(runner, self._sockets[0]).start()
        ports = [await asyncio.start_server(self._host_tcp, sock=s) for s in self._sockets[1:]]
        while not self._is_over.is_set():
            with suppress(TimeoutError):
                await asyncio.wait_for(self._is_over.wait(), _IDLE_PERIOD)
            if self._peers:
                self._desk.look_at_home()
            if time.monotonic() - self._told_at >= _IDLE_PERIOD:
                self._tell()
        for port in ports:
            port.close()
        for peer in self._peers:
            peer.hang_up()
        await runner.cleanup()

    async def _host_page(self, request: web.Request, channel: web.WebSocketResponse) -> None:
        if len(self._peers) >= MOST_CONNECTIONS:
            raise web.HTTPServiceUnavailable(text=f"{MOST_CONNECTIONS} connections are the limit.")
        await channel.prepare(request)
        with self._hosting(viewer := Viewer(self._desk, request, channel)):
            await viewer.converse()

    async def _host_tcp(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(self._peers) >= MOST_CONNECTIONS:
            return writer.close()
        with self._hosting(peer := TcpPeer(self._desk, reader, writer)):
            return await peer.converse(self._access)

    @contextmanager
    def _hosting(self, peer: Peer) -> Iterator[None]:
        self._peers.add(peer)
        try:
            yield
        finally:
            self._peers.discard(peer)


def _listen(access: Access, count: int) -> list[socket.socket]:
    """Listening sockets on `count` consecutive ports."""
    family = socket.AF_INET6 if ":" in access.host else socket.AF_INET
    firsts = [access.port] if access.port else [DEFAULT_PORT] * (access.port is None) + [0] * 20
    for port in firsts:
        sockets: list[socket.socket] = []
        try:
            while len(sockets) < count:
                sockets.append(socket.create_server((access.host, port), family=family))
                port = sockets[-1].getsockname()[1] + 1
            return sockets
        except (OSError, OverflowError, TypeError) as error:
            number = getattr(error, "errno", None) or 0
            cause = os.strerror(number) if number > 0 else "there is no such address"
            for opened in sockets:
                opened.close()
    raise InputError.at(Place(f"{access.host}:{port}"), f"cannot be listened on: {cause}")
