"""A real server on a free port, and a browser to look at it."""

import http.client
import json
import re
import signal
import subprocess
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright

from ..support import STEPSOLVE, tool

# It takes longer than the time limit.
HEAVY = {"f": "100(y-x^2)^2+(1-x)^2+sin(x y)/100", "x0": "-1,1", "iterations": "10000", "line_search": "golden"}
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


class Server(NamedTuple):
    process: subprocess.Popen
    port: int

    def address(self, **problem):
        return f"http://127.0.0.1:{self.port}/" + (f"?{urlencode(problem)}" if problem else "")

    def send(self, method, path, body=None, **headers):
        """The connection, with the reply still unread."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=50)
        connection.request(method, path, body, {"Content-Type": "application/json", **headers})
        return connection

    def ask(self, *arguments, **headers):
        """The status and the body."""
        connection = self.send(*arguments, **headers)
        try:
            reply = connection.getresponse()
            return reply.status, reply.read()
        finally:
            connection.close()


def job(**problem):
    return json.dumps({"query": urlencode(problem)})


@contextmanager
def serving(command=STEPSOLVE, **settings):
    arguments = [*command, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **settings) as process:
        try:
            found = re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())
            assert found, process.stderr.read()
            yield Server(process, int(found[1]))
        finally:
            process.send_signal(signal.SIGINT)
            # The workers share this pipe, so it closes only when they have all gone.
            complaints = process.communicate(timeout=20)[1]
    assert (process.returncode, complaints) == (0, "")


@contextmanager
def chromium(env=None):
    program = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_OFFLINE, env=env)
        yield browser
        browser.close()


def settled(page):
    page.wait_for_selector("main:not([aria-busy]) section, main.stale:not([aria-busy])", state="attached")
    return page
