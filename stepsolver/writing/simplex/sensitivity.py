"""The shadow prices and the ranges, with their working."""

from collections.abc import Sequence

from ...linear.certificates import Optimal
from ...linear.methods import Run
from ...linear.program import ONE, Vector
from ...linear.sensitivity import Range, Sensitivity
from ...numbers.number import Number
from ..blocks import ITEM, PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from .runs import RunWriter
from .symbols import RELATIONS, Symbols, linear, number, reference

say = Wording("simplex/sensitivity.j2")
_CHANGE = "\\Delta"


def sensitivity_working(symbols: Symbols, run: Run, writer: RunWriter | None, found: Sensitivity) -> Passage:
    assert isinstance(run.outcome, Optimal)
    of_rhs, of_costs, prices = Passage(), Passage(), run.outcome.prices
    if not (writer and writer.shows_last):
        of_rhs.add(say.not_shown())
    else:
        dependent = [i for i, own in enumerate(found.rhs) if not all(need.sign for need in own.needs)]
        of_rhs.add(say.of_rhs(), say.dependent(rows=list(map(reference, dependent))) if dependent else None)
        for i, own in enumerate(found.rhs):
            if i not in dependent:
                of_rhs.add(ITEM, _of_rhs(symbols, run, i, own))
        of_costs.add(say.of_costs(**writer.last.about, has_artificials=bool(writer.last.tableaux.artificial)))
        for variable, own in zip(symbols.variables, found.costs, strict=True):
            of_costs.add(ITEM, _of_cost(symbols, variable, own, writer.last.tableaux.improving))
    return Passage(
        of_rhs,
        PARAGRAPH,
        _table([reference(i) for i in range(len(prices))], found.rhs, prices),
        say.degenerate() if run.zeros else None,
        PARAGRAPH,
        of_costs,
        PARAGRAPH,
        _table([f"${x}$" for x in symbols.variables], found.costs, ()),
    )


def _changes(found: Range) -> str | None:
    low, high = found.changes
    if low is None:
        return None if high is None else f"{_CHANGE} \\le {number(high)}"
    if high is None:
        return f"{_CHANGE} \\ge {number(low)}"
    return f"{_CHANGE} = 0" if low == high else f"{number(low)} \\le {_CHANGE} \\le {number(high)}"


def _of_rhs(symbols: Symbols, run: Run, i: int, found: Range) -> Sentence:
    assert isinstance(run.outcome, Optimal)
    form = run.form
    j = next((j for j in form.real if form.columns[j].is_added and form.columns[j].source == i), form.first_basis[i])
    needs = [
        f"{symbols.columns[need.column]} = {linear([need.rate], [_CHANGE], need.value)} \\ge 0" for need in found.needs
    ]
    return say.row(
        row=reference(i),
        column=symbols.columns[j],
        is_subtracted=form.factors[i] * form.matrix[i][j] != ONE,
        value=linear([run.outcome.prices[i]], [_CHANGE], form.program.value(run.outcome.x)),
        needs=needs,
        changes=_changes(found),
    )


def _of_cost(symbols: Symbols, variable: str, found: Range, improving: int) -> Sentence:
    # The needs are on z_j − c_j, which one layout turns round.
    turn = improving * symbols.program.goal
    entries = [
        f"{linear([turn * need.rate], [_CHANGE], turn * need.value)} {RELATIONS[-improving]} 0" for need in found.needs
    ]
    columns = [symbols.columns[need.column] for need in found.needs]
    return say.cost(variable=variable, columns=columns, needs=entries, changes=_changes(found))


def _table(names: Sequence[str], ranges: Sequence[Range], prices: Vector) -> Sentence:
    lows, highs = ([None if x.ends[side] is None else Number(x.ends[side]) for x in ranges] for side in (0, 1))
    return say.ranges(
        names=list(names),
        values=[Number(x.value) for x in ranges],
        prices=list(map(Number, prices)),
        lows=lows,
        highs=highs,
    )
