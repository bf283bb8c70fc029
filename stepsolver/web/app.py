"""The routes, and the checks that keep other sites out."""

import asyncio
import json
import math
from pathlib import Path

import jinja2
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from ..writing.assets import FONT, SCROLLING
from .examples import EXAMPLES
from .form import CHECK, FORMS
from .jobs import EXPORTS, Job, Reply, failure
from .pool import Pool

MOST_BYTES = 200_000
_NARROWEST, _WIDEST = 14, 40
# How many times one side of a figure may be as long as the other.
_LONGEST = 10
_FOLDER = Path(__file__).parent
# Stated here because Windows takes its types from the registry, where they are often wrong.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml", ".woff": "font/woff"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def _response(reply: Reply) -> Response:
    return Response(reply.body, reply.status, _HEADERS, reply.media_type)


class _OwnPageOnly:
    """Another site can reach this port through the user's browser, under its own name or from its own origin."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        # A browser leaves out the usual port.
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        own = host in self._hosts and headers.get("origin") in (None, f"http://{host}")
        app = self._app if own else _response(failure("This server answers only its own page.", 403))
        await app(scope, receive, send)


def _page() -> bytes:
    templates = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = templates.from_string((_FOLDER / "page.html").read_text("utf-8"))
    return template.render(forms=FORMS, check=CHECK, examples=EXAMPLES).encode()


def _fixed(path: str, body: bytes, media_type: str) -> Route:
    async def get(request: Request) -> Response:
        return _response(Reply(body, media_type=media_type))

    return Route(path, get)


def _window(given: tuple[float, ...] | None) -> tuple[float, ...] | None:
    if given is None:
        return None
    left, right, bottom, top, shape = window = tuple(map(float, given))
    if not all(0 < size < math.inf for size in (right - left, top - bottom)) or not 1 / _LONGEST < shape < _LONGEST:
        raise ValueError(window)
    return window


async def _job(request: Request) -> Job | Reply:
    """The job that is asked for, or why there is none."""
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > MOST_BYTES:
            return failure(f"This is more than the page takes, which is {MOST_BYTES // 1000} kB.", 413)
    # No other site can send this type without asking first.
    if request.headers.get("content-type", "").partition(";")[0] != "application/json":
        return failure("A request must be JSON.", 415)
    try:
        job = Job(**json.loads(body))
        if isinstance(job.query, str) and job.format in (None, *EXPORTS):
            room, beside = (min(max(round(ems), _NARROWEST), _WIDEST) for ems in (job.room, job.beside))
            return job._replace(room=room, beside=beside, window=_window(job.window))
    except (ValueError, TypeError, OverflowError, RecursionError):
        pass
    return failure("The request is not one that the page makes.", 400)


def application(pool: Pool, port: int) -> Starlette:
    async def work(request: Request) -> Response:
        try:
            job = await _job(request)
        except ClientDisconnect:
            return Response(status_code=400)
        if isinstance(job, Reply):
            return _response(job)
        # The page drops a request when a newer one replaces it, and so does a browser when the page is closed.
        running, dropped = asyncio.create_task(pool.run(job)), asyncio.ensure_future(request.receive())
        try:
            await asyncio.wait((running, dropped), return_when=asyncio.FIRST_COMPLETED)
            return _response(running.result() if running.done() else failure("The request was dropped.", 409))
        finally:
            running.cancel()
            dropped.cancel()

    files = [file for file in (*(_FOLDER / "static").iterdir(), FONT, SCROLLING) if file.suffix in _TYPES]
    routes = [
        _fixed("/", _page(), "text/html"),
        *(_fixed(f"/static/{file.name}", file.read_bytes(), _TYPES[file.suffix]) for file in files),
        Route("/work", work, methods=["POST"]),
    ]
    return Starlette(routes=routes, middleware=[Middleware(_OwnPageOnly, port=port)])
