"""Why a run ended. Each ending is a record of its evidence, which the macro of its name in solve/answer.j2 words."""

from ..algebra.linear import norm
from ..numbers.number import Number
from ..records import Record
from .cycles import repeats_exactly
from .divergence import Instability, instability
from .records import Cause, Iteration, Run, Status, StoppingTest
from .searches.exact import PolynomialWorking, ScanWorking
from .stopping import cycle_length


class Vanished(Record):
    """The gradient is 0."""


class RuleMet(Record):
    test: StoppingTest


class Settled(Record):
    """A direct search has shrunk its steps below the tolerance. `step` is the largest."""

    step: Number


class Counted(Record):
    """The iterations that were asked for are done."""


class Capped(Record):
    test: StoppingTest | None


class Stagnant(Record):
    """At the cap, f is closing in on 0 and its relative change is no smaller than it was in iteration `k`."""

    test: StoppingTest
    k: int
    earlier: Number


class TowardsOrigin(Record):
    """At the cap, the points are closing in on 0, and the relative move has not even halved since half way."""

    test: StoppingTest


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


class NoTermGradient(Record):
    """The term whose turn it is has none."""


class Uphill(Record):
    """The direction that was given does not lead downhill."""


class NoSlope(Record):
    """φ′(0) has no value."""


class LeftDomain(Record):
    """f has no value at the new point."""


class Still(Record):
    rounded: bool


class Dependent(Record):
    """The directions of the list no longer span the space, and f is level along each."""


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


class NearCycle(Record):
    """A point comes again to all the digits carried, which does not show that it does so exactly."""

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
    Vanished | RuleMet | Settled | Counted | Capped | Stagnant | TowardsOrigin | Worsened | Underflow
    | NoMinimum | NoneFound | SteppedOver | NoProgress
    | NoGradient | NoDirection | NoTermGradient | Uphill | NoSlope | LeftDomain
    | Still | Dependent | Cycle | LongCycle | NearCycle | Diverged
)  # fmt: skip


def ending(run: Run, stable: Number | None) -> Ending:
    """`stable` is the bound on a fixed step, where there is one."""
    last, test = run.last, run.iterations[-1].test if run.iterations else run.first_test
    rounded = any(it.end and it.end.x != it.reached for it in run.iterations[-2:])
    match run.status:
        case Status.CONVERGED if run.unfinished:
            return Settled(max(run.unfinished.proposal.working.steps))
        case Status.CONVERGED:
            is_seen_to_vanish = run.problem.watches_gradient and last.is_stationary
            return RuleMet(test) if test and test.met and not is_seen_to_vanish else Vanished()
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
        return NoTermGradient() if run.problem.terms and not run.unfinished.direction else _broken_off(run.unfinished)
    if run.cause == Cause.CYCLE:
        # Terms that pull different ways make a cycle with any step.
        is_too_long = (not rounded or stable is not None) and not run.problem.terms
        overshoot, length = _overshoot(run, stable, is_too_long), cycle_length(run.problem)
        if not repeats_exactly([point.x for point in run.points], length):
            return NearCycle(overshoot, length)
        return Cycle(rounded, overshoot) if length == 2 else LongCycle(rounded, overshoot, length)
    if run.cause == Cause.UNDERFLOW and test:
        return Underflow(test)
    if last.undefined and run.problem.watches_gradient:
        return NoGradient(last.undefined, last.kink is not None)
    is_level = all(it.idle for it in run.iterations[-len(last.x) - 1 :])
    return Dependent() if run.problem.method.memory == "directions" and is_level else Still(rounded)


def _overshoot(run: Run, stable: Number | None, seen: bool) -> Overshoot | None:
    too_long = run.problem.has_constant_step and seen and (stable is None or run.problem.options.step >= stable)
    return Overshoot(stable) if too_long else None


def _capped(run: Run, test: StoppingTest | None) -> Capped | Stagnant | TowardsOrigin | Worsened:
    # A step on one term may make f worse however short it is.
    if (run.last.f - run.first.f).sign == run.problem.sign and not run.problem.terms:
        return Worsened(test)
    k = len(run.iterations) // 2
    earlier = run.iterations[k - 1].test if k > 1 else None
    if test and earlier and test.rule == earlier.rule == "relative":
        shrinking = abs(run.last.f.real) * 100 < abs(run.points[k].f.real)
        if shrinking and test.measure.real * 100 >= earlier.measure.real * 99:
            return Stagnant(test, k, earlier.measure)
    if test and earlier and test.rule == earlier.rule == "relative-step":
        shrinking = norm(run.last.x).real * 100 < norm(run.points[k].x).real
        if shrinking and test.measure * 2 > earlier.measure:
            return TowardsOrigin(test)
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
