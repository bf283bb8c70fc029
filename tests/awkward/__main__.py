import argparse
import signal
import sys
from collections import Counter
from multiprocessing import Pool

from .problems import problem
from .trial import Outcome, trial

LONGEST = 15


class Late(BaseException):
    pass


def interrupt(*_):
    raise Late


def timed(seed):
    signal.signal(signal.SIGALRM, interrupt)
    signal.alarm(2 * LONGEST)
    try:
        return trial(seed)
    except Late:
        return Outcome(seed, problem(seed), 2 * LONGEST)
    finally:
        signal.alarm(0)


def main():
    parser = argparse.ArgumentParser(description="Run seeded awkward problems, and judge each result with NumPy.")
    parser.add_argument("--problems", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--refusals", action="store_true", help="list them too")
    arguments = parser.parse_args()
    counts, slowest, distinct = Counter(), 0, set()
    with Pool(arguments.jobs) as pool:
        for found in pool.imap_unordered(timed, range(arguments.first, arguments.first + arguments.problems), 13):
            bad = {"false": bool(found.false), "errors": bool(found.error), "late": found.seconds > LONGEST}
            counts.update(bad | {"refused": bool(found.refused), "full": bool(found.is_full)})
            counts["optimality"] += found.problem.task in ("extrema", "hessian")
            slowest = max(slowest, found.seconds)
            distinct.add((found.problem.task, found.problem.text, str(found.problem.options)))
            if any(bad.values()) or (arguments.refusals and found.refused):
                what = "; ".join(found.false) or found.error or found.refused or f"{found.seconds:.0f} s"
                print(found.seed, found.problem.task, repr(found.problem.text), found.problem.options, what, flush=True)
    print(f"{arguments.problems:,} problems, {len(distinct):,} of them different; the slowest took {slowest:.1f} s")
    print(*[f"{name} {int(counts[name])}" for name in ("false", "errors", "late", "refused")], sep=", ")
    print(f"{counts['full']:,} of {counts['optimality']:,} problems of extrema and hessian have a full answer")
    return bool(counts["false"] or counts["errors"] or counts["late"])


if __name__ == "__main__":
    sys.exit(main())
