"""The referee's share of a run of the command: python -m tests.benchmark.referee ARGUMENTS, in a process of its own."""

import contextlib
import gc
import io
import sys
import time
from importlib import import_module


def main(arguments):
    """Prints the time with the referee ÷ without: for the whole process, and for the work after the imports."""
    for prover in ("extremes", "taylor", "curvature"):
        import_module(f"stepsolver.optimality.{prover}")
    begun = time.process_time()
    from stepsolver.optimality import refereeing

    loading, spent = time.process_time() - begun, []

    def timed(function):
        def wrapper(*given):
            begun = time.process_time()
            found = function(*given)
            spent.append(time.process_time() - begun)
            return found

        return wrapper

    for name in ("refereed_extremes", "refereed_study", "refereed_taylor"):
        setattr(refereeing, name, timed(getattr(refereeing, name)))
    for module in ("tasks.extrema", "cli.commands"):
        import_module(f"stepsolver.{module}")

    started = time.process_time()
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO())):
        assert import_module("stepsolver.cli").main(arguments) == 0 and spent
    whole = time.process_time()
    print(whole / (whole - loading - sum(spent)), (whole - started) / (whole - started - sum(spent)))


if __name__ == "__main__":
    # As the command does while it imports.
    gc.disable()
    main(sys.argv[1:])
