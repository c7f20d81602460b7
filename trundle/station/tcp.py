"""The TCP port: orders in, and replies, status and telemetry out."""

import asyncio

from trundle.station import sights
from trundle.station.access import MOST_ORDER_BYTES, Access
from trundle.station.desk import Desk
from trundle.station.framing import FramingError, Unframer, framed
from trundle.station.orders import ORDERS, Refusal
from trundle.station.peer import Peer, Reply, fields_of
from trundle.station.tickets import error_reply
from trundle.storage.recording.topics import STATE

_STATUS_KEYS = ("mode", "mission", "queued", "busy", "waypoint", "low_power", "paused")
_SECONDS_FOR_TOKEN = 5.0


class TcpPeer(Peer):
    """One TCP connection. If the station has a token, the first message must give it."""

    def __init__(
        self, desk: Desk, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        super().__init__(desk, ORDERS)
        self._reader, self._writer = reader, writer
        self._unframer = Unframer(MOST_ORDER_BYTES)
        self._status: object = None
        self._state: bytes | None = None

    async def converse(self, access: Access) -> None:
        writing = None
        try:
            if access.token:
                await asyncio.wait_for(self._admit(access), _SECONDS_FOR_TOKEN)
            writing, received = asyncio.create_task(self.keep_writing()), b""
            while True:
                for message in self._unframer.messages(received):
                    self.receive(message)
                if not (received := await self._reader.read(2**18)):
                    break
        except (FramingError, Refusal) as error:
            self._writer.write(framed(error_reply(None, error)))
        except (TimeoutError, ConnectionError):
            pass
        finally:
            self.leave()
            if writing:
                writing.cancel()
            self._writer.close()

    async def write(self, replies: list[Reply]) -> None:
        frames = [framed(*reply) for reply in replies]
        whole, scene = self.desk.status(), self.desk.feed.scene
        if (status := {key: whole[key] for key in _STATUS_KEYS}) != self._status:
            self._status = status
            frames.append(framed({"type": "STATUS", **status}))
        if scene.get(STATE) is not self._state:
            self._state = scene[STATE]
            frames.append(framed(sights.telemetry(scene)))
        self._writer.write(b"".join(frames))
        await self._writer.drain()

    def hang_up(self) -> None:
        self._writer.transport.abort()

    async def _admit(self, access: Access) -> None:
        while received := await self._reader.read(2**18):
            for message in self._unframer.messages(received):
                if not access.accepts_token(fields_of(message).get("token")):
                    raise Refusal('the first message must be {"token": "..."}, with the right one')
                return
        raise ConnectionError
