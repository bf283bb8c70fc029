"""Text to LaTeX in a process that is already running."""

import gc
import time

import stepsolver


def ours(text, start):
    solution = stepsolver.solve(text, start, iterations=4)
    return solution.render("latex"), solution


def warm(rival, problems, spare):
    """Seconds a problem, for us and for the script, in turns of 20. Each meets each problem once."""
    totals = dict.fromkeys((ours, rival), 0)
    for batch in [spare, *(problems[start : start + 20] for start in range(0, len(problems), 20))]:
        results = []
        for work in totals:
            # Neither should pay for collecting the other's garbage.
            gc.collect()
            begun = time.perf_counter()
            results.append([work(*problem)[1] for problem in batch])
            totals[work] += (time.perf_counter() - begun) * (batch is not spare)
        for solution, x in zip(*results, strict=True):
            assert all(abs(a - b) < 1e-20 for a, b in zip(solution.x, x, strict=True))
    return [total / len(problems) for total in totals.values()]
