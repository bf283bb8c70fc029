"""The server's guards, and the lives of its processes."""

import asyncio
import json
import os
import shutil
import signal
import socket
import sys
import time
from urllib.parse import urlencode

import psutil
import pytest

from stepsolver.cli import main
from stepsolver.web import jobs
from stepsolver.web import pool as pools
from stepsolver.web.app import MOST_BYTES
from stepsolver.web.pool import Pool

from ..support import stepsolve
from .running import HEAVY, job, serving

EASY = job(f="x^2", x0="1")


def eventually(condition):
    for _ in range(800):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("It never happened.")


def start_heavy_job(server):
    """The connection, and the worker that has taken the job."""
    assert server.ask("POST", "/work", EASY)[0] == 200
    connection = server.send("POST", "/work", job(**HEAVY))
    before = {}

    def busy():
        # Starting up takes less processor time than this.
        workers = psutil.Process(server.process.pid).children()
        return [w for w in workers if (used := w.cpu_times().user) - before.setdefault(w, used) > 3]

    return connection, eventually(busy)[0]


def test_it_listens_on_loopback_only(server):
    listening = [c.laddr for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == [("127.0.0.1", server.port)]


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{}", 200),
        ("Host", "example.org:{}", 403),
        ("Host", "localhost.example.org:{}", 403),
        ("Host", "127.0.0.1:1", 403),
        ("Origin", "http://127.0.0.1:{}", 200),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "http://example.org", 403),
        ("Origin", "null", 403),
    ],
)
def test_host_and_origin(server, header, value, status):
    headers = {header: value.format(server.port)}
    assert server.ask("GET", "/", **headers)[0] == server.ask("POST", "/work", EASY, **headers)[0] == status


@pytest.mark.parametrize(
    "body",
    ["", "[]", '{"query": 1}', '{"query": "", "format": "html"}', '{"query": "", "room": NaN}', "[" * 99_999]
    + [f'{{"query": "", "window": {window}}}' for window in ("1", "[0, 1]", "[1, 0, 0, 1, 1]", "[0, 1, 0, NaN, 1]")],
    ids=lambda body: body[:40],
)
def test_malformed_requests(server, body):
    assert server.ask("POST", "/work", body)[0] == 400


def test_size_and_type_of_a_request(server):
    long = job(f="x" * MOST_BYTES).encode()
    assert server.ask("POST", "/work", long)[0] == 413
    assert server.ask("POST", "/work", iter([long]))[0] == 413
    assert server.ask("POST", "/work", EASY, **{"Content-Type": "text/plain"})[0] == 415


def test_only_the_static_files_are_served(server):
    assert server.ask("GET", "/static/page.js")[0] == 200
    assert server.ask("GET", "/static/../app.py")[0] == 404


def test_a_heavy_job_blocks_nothing_and_ends_when_dropped(server):
    connection, worker = start_heavy_job(server)
    assert server.ask("POST", "/work", EASY)[0] == 200 and worker.is_running()
    dropped = worker.cpu_times().user
    connection.close()
    used = []

    def gone():
        try:
            used.append(worker.cpu_times().user)
        except psutil.NoSuchProcess:
            return True

    eventually(gone)
    assert max(used, default=dropped) - dropped < jobs.TIME_LIMIT / 4
    assert server.ask("POST", "/work", EASY)[0] == 200


def test_the_time_limit(monkeypatch):
    async def session():
        pool, easy = Pool(), jobs.Job("f=x^2&x0=1")
        pool.start()
        try:
            await pool.run(easy)
            with monkeypatch.context() as patch:
                patch.setattr(jobs, "TIME_LIMIT", 0.2)
                stopped = await pool.run(jobs.Job(urlencode(HEAVY)))
            return stopped, await pool.run(easy)
        finally:
            await pool.close()

    stopped, after = asyncio.run(session())
    assert "stopped after 0.2 seconds" in json.loads(stopped.body)["fault"]["message"]
    assert after.status == 200


def test_dead_workers_and_a_cleaned_folder_go_unnoticed(tmp_path):
    with serving(env=os.environ | {"TMPDIR": str(tmp_path)}) as server:
        workers = psutil.Process(server.process.pid).children
        eventually(lambda: len(workers()) == 3)
        for worker in workers():
            worker.kill()
        assert server.ask("POST", "/work", EASY)[0] == 200
        for folder in tmp_path.iterdir():
            shutil.rmtree(folder)
        status, body = server.ask("POST", "/work", json.dumps({"query": "f=x^2&x0=1", "format": "pdf"}))
        assert status == 200 and body.startswith(b"%PDF")
    assert not list(tmp_path.iterdir())


def test_a_wait_for_a_worker_is_not_blamed_on_the_formula(monkeypatch):
    async def session():
        pool, easy = Pool(), jobs.Job("f=x^2&x0=1")
        try:
            with monkeypatch.context() as patch:
                patch.setattr(pools, "WAIT_LIMIT", 0.05)
                refused = await pool.run(easy)
            monkeypatch.setattr(jobs, "TIME_LIMIT", 1.5)
            waiting = asyncio.create_task(pool.run(easy))
            await asyncio.sleep(jobs.TIME_LIMIT)
            pool.start()
            return refused, await waiting
        finally:
            await pool.close()

    refused, late = asyncio.run(session())
    assert b"busy with the problems of other tabs" in refused.body and late.status == 200


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_leaves_nothing(stop, tmp_path):
    with serving(env=os.environ | {"TMPDIR": str(tmp_path)}) as server:
        assert server.ask("POST", "/work", EASY)[0] == 200
        connection = server.send("POST", "/work", job(**HEAVY))
        assert server.ask("GET", "/")[0] == 200
        workers = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(stop)
        server.process.wait(jobs.TIME_LIMIT / 2)
        connection.close()
    assert workers and not any(worker.is_running() for worker in workers)
    assert not list(tmp_path.iterdir())


def test_a_port_that_cannot_be_used():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = stepsolve("serve", "--port", port, "--no-browser", timeout=50)
    assert done.returncode == 2 and f"Port {port} is in use" in done.stderr and "--port" in done.stderr
    assert "from 0 to 65535" in stepsolve("serve", "--port", "65536", timeout=50).stderr


def test_without_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert main(["serve"]) == 2
    assert "needs the web extra" in (message := capsys.readouterr().err) and "[web]" in message
