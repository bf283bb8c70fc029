"""Run Typst, and set a long document in volumes while the rest is still being written."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

from ...errors import StepsolverError

Progress = Callable[[str, int, int], None]
_IN_A_PROCESS = "import sys, typst; typst.compile(sys.argv[1], sys.argv[2], root=sys.argv[3], ppi=float(sys.argv[4]))"
DOTS_PER_INCH = 250


def typeset(source: Path, target: Path, apart: bool = False) -> None:
    """To a PDF, or to pictures. Typst keeps all that it has laid out, so only a process `apart` gives that back."""
    import typst

    failure = ""
    if apart:
        arguments = map(str, (source, target, source.parent, DOTS_PER_INCH))
        done = subprocess.run([sys.executable, "-c", _IN_A_PROCESS, *arguments], capture_output=True, check=False)
        if done.returncode:
            failure = done.stderr.decode(errors="replace").rpartition("Error: ")[2] or "it may have run out of memory"
    else:
        try:
            typst.compile(str(source), str(target), root=str(source.parent), ppi=DOTS_PER_INCH)
        except RuntimeError as error:
            failure = str(error)
    if failure:
        raise StepsolverError(f"Typst could not set the document: {failure.splitlines()[0]}")


class Background(ThreadPoolExecutor):
    """Does jobs one at a time, in their order, and drops those that wait if the work fails."""

    def __init__(self) -> None:
        super().__init__(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.shutdown(cancel_futures=True)


def wait_for(jobs: Sequence[Future[None]], stage: str, progress: Progress) -> None:
    for done, job in enumerate(jobs, 1):
        if not job.done():
            progress(stage, done, len(jobs))
        job.result()
