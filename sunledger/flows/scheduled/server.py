"""The Prefect server that flows report to: the user's, or one of our own on loopback."""

import os
import socket
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from sunledger.errors import ConfigError, SunledgerError
from sunledger.flows.context import Context
from sunledger.flows.scheduled import quiet  # noqa: F401
from sunledger.flows.scheduled.tether import tethered
from sunledger.flows.steps import Listener

_LOOPBACK = "127.0.0.1"
_STARTUP_SECONDS = 180


def prefect_home(context: Context) -> Path:
    """Where our own server keeps its database and where the logs go."""
    home = Path(os.environ.get("PREFECT_HOME") or context.root / ".prefect").resolve()
    home.mkdir(parents=True, exist_ok=True)
    return home


@contextmanager
def prefect_api(context: Context, port: int = 0) -> Iterator[str]:
    """The API's URL: PREFECT_API_URL, or that of a server which lasts as long as the block.

    With a `port` it has the UI too; without, it takes any free one.
    """
    if url := os.environ.get("PREFECT_API_URL"):
        yield url
        return
    home, with_ui = prefect_home(context), bool(port)
    port = _free_port(port)
    url, log = f"http://{_LOOPBACK}:{port}/api", home / ("server.log" if with_ui else "temporary-server.log")
    env = os.environ | {
        "PREFECT_HOME": str(home),
        "PREFECT_API_URL": url,
        "PREFECT_SERVER_UI_API_URL": url,
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        # Prefect's default lets any web page that the user opens call the API.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": f"http://{_LOOPBACK}:{port},http://localhost:{port}",
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "10",
    }
    command = [
        "-m",
        "prefect",
        "server",
        "start",
        "--host",
        _LOOPBACK,
        "--port",
        str(port),
        "--analytics-off",
    ]
    with tethered([*command, "--ui" if with_ui else "--no-ui"], env, log) as process:
        deadline = time.monotonic() + _STARTUP_SECONDS
        while not answers(url):
            if process.poll() is not None or time.monotonic() > deadline:
                raise SunledgerError(f"Prefect's server did not start. {log} says why.")
            time.sleep(0.2)
        yield url


def answers(url: str) -> bool:
    with suppress(OSError):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        direct.open(f"{url}/health", timeout=5).close()
        return True
    return False


def _free_port(port: int) -> int:
    try:
        with socket.create_server((_LOOPBACK, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise ConfigError(
            f"port {port} for Prefect's server: {error.strerror}. Choose another with --prefect-port, "
            "or set PREFECT_API_URL to use a server that is running."
        ) from None


def require_api(url: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise ConfigError(
                f"PREFECT_API_URL: no Prefect server answers at {url} ({error}). Start it, or unset the variable."
            )


def run_through_prefect(
    name: str, context: Context, plants: Sequence[str], *, listener: Listener, force: bool
) -> None:
    """Run the flow `name`: ingest, analyse, publish or run. The listener hears how each plant fared."""
    os.environ.setdefault("PREFECT_HOME", str(prefect_home(context)))
    with prefect_api(context) as url:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker
        from prefect.settings import PREFECT_API_URL, temporary_settings

        from sunledger.flows import prefect_flows

        with temporary_settings({PREFECT_API_URL: url}), prefect_flows.reporting_to(listener):
            require_api(url)
            settings, flow = context.settings, getattr(prefect_flows, f"{name}_flow")
            try:
                with suppress(prefect_flows.RunFailedError):
                    flow(str(context.root), list(plants), settings.scheduler, settings.workers, force)
            finally:
                # While the server still runs, or Prefect waits for it at exit.
                APILogWorker.drain_all(timeout=30)
                EventsWorker.drain_all(timeout=30)
