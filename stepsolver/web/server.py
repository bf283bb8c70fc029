"""Listen on this machine until Ctrl-C."""

import asyncio
import errno
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from ..errors import StepsolverError
from .app import MOST_BYTES, application
from .pool import Pool

_LOOPBACK = "127.0.0.1"


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """`serve` sees to them. uvicorn would raise the signal again before the workers are ended."""
        yield

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Dropping the requests ends their jobs, which uvicorn would otherwise wait for.
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)


def serve(port: int, browser: bool) -> None:
    with _listening(port) as listener:
        asyncio.run(_run(listener, browser))


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = f"Port {port} is in use, perhaps by another `stepsolve serve`: try http://{_LOOPBACK}:{port}/."
        else:
            cause = f"Port {port} cannot be opened: {os.strerror(error.errno or errno.EACCES).lower()}."
        raise StepsolverError(f"{cause} Choose another with --port N, or any that is free with --port 0.") from None
    # Otherwise a short reply waits 40 ms for the browser to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


async def _run(listener: socket.socket, browser: bool) -> None:
    pool, port = Pool(), listener.getsockname()[1]
    config = uvicorn.Config(
        application(pool, port),
        http="h11",
        ws="none",
        lifespan="off",
        log_level="error",
        proxy_headers=False,
        h11_max_incomplete_event_size=MOST_BYTES,
    )
    server = _Server(config)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        # Under nohup a closed terminal is to be ignored.
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(getattr(signal, name)) != signal.SIG_IGN):
            signal.signal(getattr(signal, name), server.handle_exit)
    try:
        pool.start()
        address = f"http://{_LOOPBACK}:{port}/"
        print(f"The page is at {address} (Ctrl-C stops it)", flush=True)
        if browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        await server.serve([listener])
    finally:
        await pool.close()
