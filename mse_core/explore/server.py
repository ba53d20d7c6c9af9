"""Serving the page to this computer alone."""

import asyncio
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application, HTTPError, RequestHandler
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from mse_core.errors import InputError
from mse_core.explore.session import Answer, Session
from mse_core.explore.worker import Action, Worker

_LOOPBACK = "127.0.0.1"
_FILES = {
    "": ("index.html", "text/html"),
    "explore.css": ("explore.css", "text/css"),
    "explore.js": ("explore.js", "text/javascript"),
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_LONGEST_MESSAGE = 10_000


class _Guarded(RequestHandler):
    """Refuses other sites, including one whose name has been pointed at this computer."""

    def prepare(self) -> None:
        own = f"http://{self.request.host}"
        is_local = self.request.host_name in (_LOOPBACK, "localhost")
        if not is_local or self.request.headers.get("Origin", own) != own:
            raise HTTPError(403)


class _File(_Guarded):
    def get(self, address: str) -> None:
        if address not in _FILES:
            raise HTTPError(404)
        name, kind = _FILES[address]
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.set_header("Content-Security-Policy", _POLICY)
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Cache-Control", "no-store")
        self.write((Path(__file__).with_name("page") / name).read_bytes())


class _Window(_Guarded, WebSocketHandler):
    """One open page. All of them show the same session."""

    def initialize(self, worker: Worker, windows: set["_Window"]) -> None:
        self._worker, self._windows = worker, windows
        self._received = 0
        self._has: Answer | None = None

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        self._windows.add(self)
        self.update()

    def on_close(self) -> None:
        self._windows.discard(self)

    def on_message(self, message: str | bytes) -> None:
        try:
            parsed = json.loads(message)
        except (ValueError, RecursionError):
            parsed = None
        match parsed:
            case "stop":
                self._worker.submit(None)
            case [str(key), str(text)]:
                self._worker.submit(Action(key, text))
            case _:
                return self.close(1003, "That is not an action.")
        self._received += 1
        for window in list(self._windows):
            window.update()
        return None

    def update(self) -> None:
        status = self._worker.status
        news: dict[str, Any] = {
            "received": self._received,
            "current": status.handled == self._worker.submitted,
            "messages": status.messages,
            "progress": status.progress,
        }
        if status.answer is not None and status.answer is not self._has:
            self._has = status.answer
            news["answer"] = status.answer.page
        try:
            # The window may close before the message is through, which is no fault.
            self.write_message(news).add_done_callback(
                lambda sent: sent.cancelled() or sent.exception()
            )
        except WebSocketClosedError:
            self.on_close()


async def serve(session: Session, port: int, ready: Callable[[str], None]) -> None:
    """Serve until cancelled. `ready` is given the page's address. Port 0 takes any free one."""
    try:
        sockets = bind_sockets(port, _LOOPBACK)
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Choose another.") from None
    # Before the worker starts, since standard output is diverted while it loads plug-ins.
    ready(f"http://{_LOOPBACK}:{sockets[0].getsockname()[1]}/")
    loop, windows = asyncio.get_running_loop(), set[_Window]()

    def update_all() -> None:
        for window in list(windows):
            window.update()

    worker = Worker(session, lambda: loop.call_soon_threadsafe(update_all))
    application = Application(
        [("/live", _Window, {"worker": worker, "windows": windows}), ("/(.*)", _File)],
        websocket_max_message_size=_LONGEST_MESSAGE,
        log_function=lambda _: None,
    )
    server = HTTPServer(application, max_body_size=_LONGEST_MESSAGE)
    server.add_sockets(sockets)
    try:
        await asyncio.Event().wait()
    finally:
        worker.close()
        server.stop()
        for window in list(windows):
            window.close()
