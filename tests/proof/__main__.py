"""The long mode: python -m tests.proof --problems 2000 [--seed N]."""

import argparse
import sys
import time
import traceback

from . import linear_problems, optimality_problems
from .problems import draw_problems
from .tally import Tally

# In seconds. A slow problem is listed, and fails nothing.
_SLOW = 3


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.proof", description="Check every printed equation.")
    parser.add_argument("--problems", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--unread", action="store_true", help="list the links that could not be read")
    options = parser.parse_args(arguments)
    total = Tally()
    share, programs = options.problems // 5, options.problems // 10
    exercises = [
        *optimality_problems.draw_problems(share, options.seed),
        *optimality_problems.draw_further(share, options.seed),
        *linear_problems.draw_problems(programs, options.seed),
    ]
    for problem in [*draw_problems(options.problems - 2 * share - programs, options.seed), *exercises]:
        begun = time.monotonic()
        try:
            tally = problem.proofread()
        except Exception:
            # One crash should not hide what the other problems have to show.
            tally = Tally(problems=1, failures=[traceback.format_exc(limit=-3)])
        if time.monotonic() - begun > _SLOW:
            print(f"SLOW {time.monotonic() - begun:.0f} s\n    in {problem}", flush=True)
        total.add(tally, problem)
        for label, lines in (("FALSE", tally.failures), ("UNREAD", tally.unread * options.unread)):
            for line in lines:
                print(f"{label} {line}\n    in {problem}", flush=True)
    print(total)
    return 1 if total.failures else 0


if __name__ == "__main__":
    sys.exit(main())
