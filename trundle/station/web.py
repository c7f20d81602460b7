"""The web side: the page's files and its socket, behind the checks on who is asking."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from urllib.parse import quote, unquote

from aiohttp import web
from aiohttp.typedefs import Handler

from trundle.station.access import MOST_PAGE_BYTES, Access

_PAGE = Path(__file__).parent / "page"
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}
_HEARTBEAT = 60.0  # seconds between WebSocket pings

Converse = Callable[[web.Request, web.WebSocketResponse], Awaitable[None]]


def make_app(access: Access, converse: Converse) -> web.Application:
    """The aiohttp application that serves the page, and hands each WebSocket to `converse`."""
    files = {path.name: path for path in _PAGE.iterdir() if path.suffix in _TYPES}

    @web.middleware
    async def admit(request: web.Request, handler: Handler) -> web.StreamResponse:
        address = request.get_extra_info("sockname", ("", 0))
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if not access.is_own(host, origin, address[0]):
            raise web.HTTPForbidden(text="This request names a foreign Host or Origin.\n")
        cookie = f"trundle-{address[1]}"
        pasted = unquote(request.rel_url.raw_query_string.removeprefix("token="))  # + and & too
        if access.token and access.accepts_token(pasted):
            # Out of the address bar, where it would be seen and bookmarked.
            moved = web.HTTPSeeOther("/", headers=_HEADERS)
            moved.set_cookie(cookie, quote(access.token, ""), httponly=True, samesite="Lax")
            raise moved
        bearer = request.headers.get("Authorization", "").removeprefix("Bearer ")
        if not access.accepts_token(bearer or unquote(request.cookies.get(cookie, ""))):
            raise web.HTTPUnauthorized(text="The token is missing or wrong. Open /?token=...\n")
        return await handler(request)

    async def send_file(request: web.Request) -> web.Response:
        if (path := files.get(request.match_info.get("name", "index.html"))) is None:
            raise web.HTTPNotFound
        kind = _TYPES[path.suffix]
        return web.Response(text=path.read_text("utf-8"), content_type=kind, headers=_HEADERS)

    async def open_socket(request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(
            heartbeat=_HEARTBEAT, compress=False, max_msg_size=MOST_PAGE_BYTES, timeout=1.0
        )
        await converse(request, socket)
        return socket

    app = web.Application(middlewares=[admit])
    app.add_routes([web.get("/", send_file), web.get("/ws", open_socket)])
    app.add_routes([web.get("/{name}", send_file)])
    return app
