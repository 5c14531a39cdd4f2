"""The page's files and its socket, on 127.0.0.1 alone."""

from __future__ import annotations

import asyncio
import contextlib
import importlib.resources
import logging
import socket
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from websockets.asyncio.server import ServerConnection, serve
from websockets.datastructures import Headers
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Response

from ..errors import SceneError
from .gate import LARGEST_MESSAGE, PROTOCOL, CodeReused, Gate, Pace
from .requests import Malformed, Request
from .session import Session
from .settling import described
from .sheet import packed

_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
    "Connection": "close",
}
REPLACED, REFUSED = 4000, 1008  # why a socket is closed
_QUIET = logging.Logger(__name__, logging.CRITICAL + 1)  # a browser's idle connections would be logged as errors


def _page_files() -> dict[str, tuple[str, bytes]]:
    entries = (importlib.resources.files(__package__) / "page").iterdir()
    files = {
        f"/{e.name}": (_TYPES[kind], e.read_bytes()) for e in entries if (kind := e.name.rpartition(".")[2]) in _TYPES
    }
    return files | {"/": files["/index.html"]}


def _response(status: HTTPStatus, body: bytes, media: str = "text/plain") -> Response:
    headers = _HEADERS | {"Content-Type": f"{media}; charset=utf-8", "Content-Length": str(len(body))}
    return Response(status.value, status.phrase, Headers(headers), body)


class Server:
    """It listens from the moment that it is made. One page is served at a time, and a new one takes over."""

    def __init__(self, session: Session, port: int = 0) -> None:
        try:
            self.socket = socket.create_server(("127.0.0.1", port))
        except OSError as error:
            raise SceneError(
                f"Port {port} cannot be used ({error.strerror}). Choose another, or leave --port out."
            ) from None
        self.port = self.socket.getsockname()[1]
        self.host = "127.0.0.1" + f":{self.port}" * (self.port != 80)
        self.session, self.gate, self.files = session, Gate(), _page_files()
        self.page: ServerConnection | None = None
        self.is_code_reused = False
        self.stop: Callable[[], Any] = lambda: None  # which may be called from any thread

    def new_address(self) -> str:
        return f"http://{self.host}/#{self.gate.new_code()}"

    def _screen(self, connection: ServerConnection, request: Any) -> Response | None:
        """Answer all but a socket that may come in."""
        headers, refusal = request.headers, _response(HTTPStatus.FORBIDDEN, b"Use the address that raytrace printed.\n")
        if headers.get_all("Host") != [self.host]:
            return refusal
        if not headers.get_all("Upgrade"):
            media, body = self.files.get(request.path.partition("?")[0], ("", b""))
            return _response(HTTPStatus.OK, body, media) if media else _response(HTTPStatus.NOT_FOUND, b"Not found.\n")
        if headers.get_all("Origin") != [f"http://{self.host}"]:
            return refusal
        offers = [offer.strip() for line in headers.get_all("Sec-WebSocket-Protocol") for offer in line.split(",")]
        try:
            return None if self.gate.admits(offers) else refusal
        except CodeReused:
            self.is_code_reused = True
            self.stop()
            return refusal

    async def _reply(self, make: Callable[..., bytes], *arguments: Any) -> bytes:
        try:
            return await asyncio.to_thread(make, *arguments)
        except Malformed:
            raise
        except Exception as error:
            number = arguments[0].get("number", 0) if arguments else None
            return packed({"type": "refusal", "refusal": described(error), "reply": number})

    async def _push(self, page: ServerConnection, news: asyncio.Queue[bytes | None], turn: asyncio.Lock) -> None:
        """Send what other threads have found. Of several new frames, only the last is made."""
        with contextlib.suppress(ConnectionClosed):
            while True:
                waiting = [await news.get(), *(news.get_nowait() for _ in range(news.qsize()))]
                async with turn:
                    for message in dict.fromkeys(waiting):
                        if message or self.session.display.is_placed:
                            await page.send(message or await self._reply(self.session.frame))

    async def _attend(self, page: ServerConnection) -> None:
        former, self.page = self.page, page
        loop, news, turn, pace = asyncio.get_running_loop(), asyncio.Queue[bytes | None](), asyncio.Lock(), Pace()

        def tell(message: bytes | None) -> None:
            with contextlib.suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(news.put_nowait, message)

        self.session.display.tell = tell
        pusher = asyncio.create_task(self._push(page, news, turn))
        try:
            await page.send(packed({"type": "token", "token": self.gate.token, "done": self.session.last_number}))
            if former:
                await former.close(REPLACED, "The workbench is open in another tab.")
            async for message in page:
                if pace.is_too_fast():
                    raise Malformed("messages come too fast")
                async with turn:
                    await page.send(await self._reply(self.session.handle, Request(message)))
        except Malformed as error:
            await page.close(REFUSED, f"A message was refused: {error}.")
        except ConnectionClosed:
            pass
        finally:
            pusher.cancel()

    async def _serve(self, when_ready: Callable[[], None]) -> None:
        loop, stopped = asyncio.get_running_loop(), asyncio.Event()
        self.stop = lambda: loop.is_closed() or loop.call_soon_threadsafe(stopped.set)
        options: Any = {"subprotocols": [PROTOCOL], "max_size": LARGEST_MESSAGE, "close_timeout": 1, "open_timeout": 2}
        async with serve(
            self._attend,
            sock=self.socket,
            process_request=self._screen,
            compression=None,
            server_header=None,
            logger=_QUIET,
            ping_timeout=None,
            **options,
        ):
            when_ready()
            await stopped.wait()

    def run(self, when_ready: Callable[[], None]) -> None:
        """Serve until `stop` is called, or until Ctrl-C."""
        asyncio.run(self._serve(when_ready))
