"""Worker processes that wait, with everything imported, and are ended when their job is no longer wanted."""

import asyncio
import os
import pickle
import signal
import subprocess
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Coroutine
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from .jobs import LENGTH, Job, Reply, failure, packed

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
        self._folder = TemporaryDirectory(prefix="stepsolver-", ignore_cleanup_errors=True)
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
        try:
            async with asyncio.timeout(job.seconds):
                process = await self._ready.get()
                exchange = self._later(_exchange(process, job))
                try:
                    reply = await asyncio.shield(exchange)
                finally:
                    self._later(self._release(process, exchange))
        except TimeoutError:
            advice = "Try fewer iterations or a simpler formula. The command has no time limit."
            return failure(f"This was stopped after {job.seconds:g} seconds. {advice}", 503)
        return reply or failure("The work ended without a result. It may have run out of memory.", 500)

    def _later(self, chore: Coroutine[None, None, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(chore)
        self._chores.add(task)
        task.add_done_callback(self._chores.discard)
        if self._closed:
            task.cancel()
        return task

    async def _add(self) -> None:
        folder = self._folder.name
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


async def _exchange(process: Process, job: Job) -> Reply | None:
    """None if the process has died."""
    assert process.stdin
    with suppress(*_LOST):
        process.stdin.write(packed(job))
        await process.stdin.drain()
        return await _reply(process)
    return None


async def _reply(process: Process) -> Reply:
    assert process.stdout
    (length,) = LENGTH.unpack(await process.stdout.readexactly(LENGTH.size))
    reply: Reply = pickle.loads(await process.stdout.readexactly(length))
    return reply
