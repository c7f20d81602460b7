"""One open page. It is sent the newest scene whenever it has taken the last, and no backlog."""

import asyncio

from aiohttp import WSMsgType, web

from trundle.station.controls import CONTROLS, Seek
from trundle.station.desk import Desk
from trundle.station.feed import Feed, Scene
from trundle.station.orders import ORDERS, Message
from trundle.station.peer import Peer, Reply
from trundle.station.sights import scan_on_map
from trundle.storage.recording.topics import RUN, SCAN, SCENE, as_json

_HISTORY_AT_A_TIME = 5_000  # entries in one WebSocket frame
_KEYS = {topic: f'"{topic.name.rpartition("/")[2]}":'.encode() for topic in SCENE}


class Viewer(Peer):
    """One page's WebSocket, which takes orders and controls and sends what has changed."""

    def __init__(self, desk: Desk, request: web.Request, socket: web.WebSocketResponse) -> None:
        super().__init__(desk, {**ORDERS, **CONTROLS})
        self._request, self._socket = request, socket
        self._feed: Feed | None = None
        self._past: Scene | None = None  # where this page has scrubbed to
        self._sent: Scene = {}
        self._history, self._status = 0, b""

    async def converse(self) -> None:
        writing = asyncio.create_task(self.keep_writing())
        try:
            async for frame in self._socket:
                if frame.type == WSMsgType.TEXT:
                    self.receive(frame.data)
        finally:
            self.leave()
            writing.cancel()

    def handle(self, message: Message) -> None:
        if isinstance(message, Seek):
            self._past = None if message.time is None else self.desk.feed.scene_at(message.time)
            self.reply({"type": "DONE", "N": message.N})
        else:
            super().handle(message)

    async def write(self, replies: list[Reply]) -> None:
        if news := self._news():
            frame = b'{"type":"SCENE",%b}' % b",".join(news)
            await self._socket.send_frame(frame, WSMsgType.TEXT)
        for message, data in replies:
            await self._socket.send_frame(as_json(message), WSMsgType.TEXT)
            if data is not None:
                await self._socket.send_bytes(data)

    def hang_up(self) -> None:
        if self._request.transport:
            self._request.transport.abort()

    def _news(self) -> list[bytes]:
        news, feed = [], self.desk.feed
        if feed is not self._feed:
            self._feed, self._past, self._sent, self._history = feed, None, {}, 0
            news.append(b'"fresh":true')
        scene, sent = self._past or self.desk.scene, self._sent
        for topic, key in _KEYS.items():
            if (payload := scene.get(topic)) != sent.get(topic):
                shown = scan_on_map(payload, scene[RUN]) if payload and topic == SCAN else payload
                news.append(key + (shown or b"null"))
        self._sent = scene
        entries, self._history = feed.history_after(self._history, _HISTORY_AT_A_TIME)
        if entries:
            news.append(b'"history":[%b]' % b",".join(entries))
        if len(entries) == _HISTORY_AT_A_TIME:
            self.wake()
        if (status := as_json(self.desk.status())) != self._status:
            self._status = status
            news.append(b'"status":' + status)
        return news
