"""Worker processes that wait, with everything imported, and are ended when their job is no longer wanted."""

import asyncio
import os
import pickle
import signal
import subprocess
import sys
import time
from asyncio.subprocess import PIPE, Process
from collections.abc import Coroutine
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from .jobs import LENGTH, WAIT_LIMIT, Job, Reply, failure, packed

T = TypeVar("T")

# One to work, and others to take over at once while one that was ended is replaced.
_WORKERS = 3
# An unwanted job gets so many seconds more. Most end within them, and a new process takes longer.
_GRACE = 0.3
# A group of its own keeps a worker from the terminal's Ctrl-C, and lets pandoc be ended with it.
_APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
_LOST = (asyncio.IncompleteReadError, ConnectionError)


class Pool:
    def __init__(self) -> None:
        # The last to have worked has the warmest caches.
        self._ready: asyncio.LifoQueue[Process] = asyncio.LifoQueue()
        self._processes: set[Process] = set()
        self._chores: set[asyncio.Task[Any]] = set()
        # An ended worker cannot remove its temporary files, so they all go here.
        self._folder = _new_folder()
        self._closed = False

    def start(self) -> None:
        async def in_turn() -> None:
            for _ in range(_WORKERS):
                await self._add()

        self._later(in_turn())

    async def close(self) -> None:
        self._closed = True
        for chore in self._chores:
            chore.cancel()
        await asyncio.gather(*self._chores, return_exceptions=True)
        await asyncio.gather(*map(self._end, list(self._processes)))
        self._folder.cleanup()

    async def run(self, job: Job) -> Reply:
        """Cancelling this ends the job."""
        left = job.seconds
        # Every worker may have died while it waited, and then the last try falls to a new one.
        for _ in range(_WORKERS + 1):
            try:
                async with asyncio.timeout(WAIT_LIMIT):
                    process = await self._ready.get()
            except TimeoutError:
                return failure("The server is busy with the problems of other tabs. Close some, and try again.", 503)
            begun = time.monotonic()
            try:
                if reply := await self._attempt(process, job, left):
                    return reply
            except TimeoutError:
                advice = "Try fewer iterations or a simpler formula."
                return failure(f"This was stopped after {job.seconds:g} seconds. {advice}", 503)
            left -= time.monotonic() - begun
        return failure("The work ended without a result. It may have run out of memory.", 500)

    async def _attempt(self, process: Process, job: Job, seconds: float) -> Reply | None:
        exchange = self._later(_exchange(process, job, self._scratch()))
        try:
            async with asyncio.timeout(seconds):
                return await asyncio.shield(exchange)
        finally:
            self._later(self._release(process, exchange))

    def _scratch(self) -> str:
        """The folder for temporary files. A system may clear it away while the server runs."""
        if not Path(self._folder.name).is_dir():
            self._folder.cleanup()
            self._folder = _new_folder()
        return self._folder.name

    def _later(self, chore: Coroutine[None, None, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(chore)
        self._chores.add(task)
        task.add_done_callback(self._chores.discard)
        if self._closed:
            task.cancel()
        return task

    async def _add(self) -> None:
        folder = self._scratch()
        # The same package as this one, whether or not it is installed.
        paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
        environment = os.environ | {"PYTHONPATH": paths, "TMPDIR": folder}
        command = [sys.executable, "-m", f"{__package__}.worker"]
        process = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, cwd=folder, env=environment, **_APART
        )
        self._processes.add(process)
        # One that fails to start is replaced only when a job finds it dead, and so not without end.
        with suppress(*_LOST):
            await _reply(process)
        self._ready.put_nowait(process)

    async def _release(self, process: Process, exchange: asyncio.Task[Reply | None]) -> None:
        with suppress(TimeoutError):
            if await asyncio.wait_for(exchange, _GRACE):
                self._ready.put_nowait(process)
                return
        await self._end(process)
        await self._add()

    async def _end(self, process: Process) -> None:
        if process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)
        # Half a reply may lie unread, and the process counts as ended only when its pipes are empty.
        await process.communicate()
        self._processes.discard(process)


def _new_folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="stepsolver-", ignore_cleanup_errors=True)


async def _exchange(process: Process, job: Job, folder: str) -> Reply | None:
    """None if the process has died."""
    assert process.stdin
    with suppress(*_LOST):
        process.stdin.write(packed((job, folder)))
        await process.stdin.drain()
        return await _reply(process)
    return None


async def _reply(process: Process) -> Reply:
    assert process.stdout
    (length,) = LENGTH.unpack(await process.stdout.readexactly(LENGTH.size))
    reply: Reply = pickle.loads(await process.stdout.readexactly(length))
    return reply
