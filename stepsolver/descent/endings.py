"""Why a run ended. Each ending is a record of its evidence, which the macro of its name in solve/answer.j2 words."""

from ..numbers.number import Number
from ..records import Record
from .divergence import Instability, instability
from .records import Cause, Iteration, Run, Status, StoppingTest
from .searches.exact import PolynomialWorking, ScanWorking
from .stopping import cycle_length


class Vanished(Record):
    """The gradient is 0."""


class RuleMet(Record):
    test: StoppingTest


class Counted(Record):
    """The iterations that were asked for are done."""


class Capped(Record):
    test: StoppingTest | None


class Stagnant(Record):
    """At the cap, f is closing in on 0 and its relative change is no smaller than it was in iteration `k`."""

    test: StoppingTest
    k: int
    earlier: Number


class NoMinimum(Record):
    """φ is shown to have none before it ends or for ever."""


class NoneFound(Record):
    """The line search gave up."""


class SteppedOver(Record):
    """The trials passed a minimum of φ at `t`, and went on falling."""

    t: Number


class NoProgress(Record):
    """No step improves f."""


class NoGradient(Record):
    reason: str
    kink: bool


class NoDirection(Record):
    """The Hessian is singular, or else has no value."""

    singular: bool


class Uphill(Record):
    """The direction that was given does not lead downhill."""


class NoSlope(Record):
    """φ′(0) has no value."""


class LeftDomain(Record):
    """f has no value at the new point."""


class Still(Record):
    rounded: bool


class Overshoot(Record):
    """The fixed step is too long. On a definite quadratic it must be below `stable`."""

    stable: Number | None


class Cycle(Record):
    """With no `overshoot`, `rounded` says that the rounding of the points makes it."""

    rounded: bool
    overshoot: Overshoot | None


class LongCycle(Record):
    """Of more than two iterations. It is no Cycle, since an older override words that as going back and forth."""

    rounded: bool
    overshoot: Overshoot | None
    length: int


class Diverged(Record):
    """Without a `proof`, the numbers have merely grown too large."""

    cause: Cause | None
    overshoot: Overshoot | None
    proof: Instability | None = None


class DivergedInTurn(Diverged):
    """One axis moves at a time, so not every move is longer than the last, as an older override would say."""


class Worsened(Record):
    """At the cap, f is worse than it was at the start."""

    test: StoppingTest | None


class Underflow(Record):
    """f is too close to 0 for the digits carried to give its next relative change."""

    test: StoppingTest


Ending = (
    Vanished | RuleMet | Counted | Capped | Stagnant | Worsened | Underflow
    | NoMinimum | NoneFound | SteppedOver | NoProgress
    | NoGradient | NoDirection | Uphill | NoSlope | LeftDomain | Still | Cycle | LongCycle | Diverged
)  # fmt: skip


def ending(run: Run, stable: Number | None) -> Ending:
    """`stable` is the bound on a fixed step, where there is one."""
    last, test = run.last, run.iterations[-1].test if run.iterations else run.first_test
    rounded = any(it.end and it.end.x != it.reached for it in run.iterations[-2:])
    match run.status:
        case Status.CONVERGED:
            return RuleMet(test) if last.norm and test else Vanished()
        case Status.COMPLETED:
            return Counted()
        case Status.ITERATION_LIMIT:
            return _capped(run, test)
        case Status.DIVERGED:
            proof = instability(run.problem, run.points)
            worsened = bool(proof) or not run.iterations or run.iterations[-1].worsened
            kind = DivergedInTurn if run.problem.method.memory == "axis" else Diverged
            return kind(run.cause, _overshoot(run, stable, worsened), proof)
    if run.unfinished:
        return _broken_off(run.unfinished)
    if run.cause == Cause.CYCLE:
        overshoot, length = _overshoot(run, stable, not rounded or stable is not None), cycle_length(run.problem)
        return Cycle(rounded, overshoot) if length == 2 else LongCycle(rounded, overshoot, length)
    if run.cause == Cause.UNDERFLOW and test:
        return Underflow(test)
    return NoGradient(last.undefined, last.kink is not None) if last.undefined else Still(rounded)


def _overshoot(run: Run, stable: Number | None, seen: bool) -> Overshoot | None:
    too_long = run.problem.line_search.is_fixed and seen and (stable is None or run.problem.options.step >= stable)
    return Overshoot(stable) if too_long else None


def _capped(run: Run, test: StoppingTest | None) -> Capped | Stagnant | Worsened:
    if (run.last.f - run.first.f).sign == run.problem.sign:
        return Worsened(test)
    k = len(run.iterations) // 2
    earlier = run.iterations[k - 1].test if k > 1 else None
    if test and earlier and test.rule == earlier.rule == "relative":
        shrinking = abs(run.last.f.real) * 100 < abs(run.points[k].f.real)
        if shrinking and test.measure.real * 100 >= earlier.measure.real * 99:
            return Stagnant(test, k, earlier.measure)
    return Capped(test)


def _broken_off(it: Iteration) -> Ending:
    if it.direction is None:
        return NoDirection(singular=it.proposal.working is not None)
    if it.search is None:
        return NoSlope()
    if it.search.failure is None:
        return LeftDomain()
    if it.search.failure == Status.STALLED:
        return Uphill() if it.proposal.given and it.search.working is None else NoProgress()
    if it.search.missed is not None:
        return SteppedOver(it.search.missed)
    working = it.search.working
    shown = isinstance(working, PolynomialWorking) or (isinstance(working, ScanWorking) and working.kind != "unfound")
    return NoMinimum() if shown else NoneFound()
