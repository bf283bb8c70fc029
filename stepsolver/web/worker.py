"""A process that does jobs one at a time, until its standard input closes."""

import faulthandler
import gc
import os
import pickle
import sys
import tempfile
from contextlib import suppress

from .answers import answer
from .examples import EXAMPLES
from .jobs import LENGTH, Job, Reply, failure, packed

# If the server is killed it cannot end a job, so a job also ends itself this many seconds past its limit.
_OVERTIME = 5


def main() -> None:
    with os.fdopen(os.dup(1), "wb") as replies, open(os.devnull, "w") as nowhere:
        # Nothing that a library prints may get among the replies.
        os.dup2(nowhere.fileno(), 1)
        # A first solution loads the templates and NumPy.
        reply = _safely(Job(EXAMPLES[0].query))
        gc.freeze()
        while True:
            replies.write(packed(reply))
            replies.flush()
            if not (head := sys.stdin.buffer.read(LENGTH.size)):
                return
            job, folder = pickle.loads(sys.stdin.buffer.read(*LENGTH.unpack(head)))
            _move_to(folder)
            faulthandler.dump_traceback_later(job.seconds + _OVERTIME, exit=True, file=nowhere)
            reply = _safely(job)
            faulthandler.cancel_dump_traceback_later()


def _move_to(folder: str) -> None:
    os.chdir(folder)
    tempfile.tempdir = os.environ["TMPDIR"] = folder


def _safely(job: Job) -> Reply:
    try:
        return answer(job)
    except Exception as error:
        return failure(f"Internal error ({error!r:.200}). Please report it with the page's address.", 500)


if __name__ == "__main__":
    with suppress(BrokenPipeError):
        main()
