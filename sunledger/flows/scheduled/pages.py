"""The reports over HTTP, read-only."""

import ipaddress
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from sunledger.errors import ConfigError


def _is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    return False


class _Handler(SimpleHTTPRequestHandler):
    timeout = 60

    def send_head(self) -> Any:
        try:
            asked_for = urlsplit(f"//{self.headers.get('Host', 'localhost')}").hostname
            parts = Path(self.translate_path(self.path)).resolve().relative_to(self.directory).parts
        except ValueError:
            return self.send_error(HTTPStatus.NOT_FOUND)
        # A web page can point a name of its own at 127.0.0.1, and would then be let in.
        if _is_loopback(self.connection.getsockname()[0]) and not _is_loopback(asked_for):
            return self.send_error(HTTPStatus.FORBIDDEN, "Ask for localhost")
        if any(part.startswith(".") for part in parts):
            return self.send_error(HTTPStatus.NOT_FOUND)
        return super().send_head()

    def list_directory(self, path: Any) -> None:
        self.send_error(HTTPStatus.NOT_FOUND, "No report yet; the next run writes it")

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, *arguments: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    def handle_error(self, *arguments: Any) -> None:
        """A browser that hangs up is no news."""


@contextmanager
def serving(folder: Path, host: str, port: int) -> Iterator[str]:
    """Yields the address."""
    folder.mkdir(exist_ok=True)
    try:
        server = _Server((host, port), partial(_Handler, directory=str(folder.resolve())))
    except (OSError, OverflowError) as error:
        raise ConfigError(f"cannot serve on {host}:{port} ({error}). Choose another --port.") from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://{host}:{server.server_port}/"
    finally:
        server.shutdown()
        server.server_close()
