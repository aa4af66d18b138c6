"""Serves the one page to this machine, so that it can reload itself."""

from __future__ import annotations

import secrets
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any


class PageServer(ThreadingHTTPServer):
    """Holds the latest page, at an address on the loopback interface."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        # Other users of the machine, and other sites in the browser, cannot guess the path.
        self.path = f"/{secrets.token_urlsafe(16)}"
        self.url = f"http://127.0.0.1:{self.server_port}{self.path}"
        self.current = ("", b"")  # the version, and the page
        self.started = False

    def publish(self, version: str, page: bytes) -> None:
        self.current = (version, page)  # in one step, since other threads read it

    def start(self) -> None:
        self.started = True
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that goes away in the middle of a reply is no fault."""


class _Handler(BaseHTTPRequestHandler):
    """Answers with the page, and with its version as the ETag."""

    server: PageServer

    def do_GET(self) -> None:
        version, page = self.server.current
        if self.path != self.server.path:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(page)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("ETag", f'"{version}"')
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(page)

    do_HEAD = do_GET

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal is for diagnostics."""
