"""What the server asks of a worker, and what it gets back."""

import json
import pickle
import struct
from typing import NamedTuple

# In seconds. A download may have hundreds of pages to set.
TIME_LIMIT, EXPORT_LIMIT = 20, 60
# For a free worker. Any job that is under way ends sooner.
WAIT_LIMIT = EXPORT_LIMIT + 15
EXPORTS = {
    "latex": "text/plain",
    "markdown": "text/plain",
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
LENGTH = struct.Struct("!Q")


class Job(NamedTuple):
    """`query` is the problem, as in the page's address. Without a format it is set for the page.

    A line there has `room` ems, or `beside` ems next to a figure. `window` is that of an earlier reply, which the
    figure of a descent is to keep.
    """

    query: str
    format: str | None = None
    room: float = 32
    beside: float = 32
    window: tuple[float, ...] | None = None

    @property
    def seconds(self) -> float:
        return EXPORT_LIMIT if self.format else TIME_LIMIT


class Reply(NamedTuple):
    body: bytes
    status: int = 200
    media_type: str = "application/json"


def failure(message: str, status: int) -> Reply:
    return Reply(json.dumps({"fault": {"message": message}}).encode(), status)


def packed(message: tuple[Job, str] | Reply) -> bytes:
    """For the pipe between our own two processes. A job goes with the folder for its temporary files."""
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data
