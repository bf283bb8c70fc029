"""The problem as it is posed, and its standard form."""

from ...linear.program import EQUAL
from ...linear.standard import Kind
from ...linear.tableau import NIL, Objective
from ..blocks import ITEM, PARAGRAPH
from ..maths.formulas import name_tex, signed_sum
from ..sentences import Passage, Sentence, Wording
from .symbols import Symbols, linear, number, reference, term

say = Wording("simplex/setup.j2")


def question(symbols: Symbols) -> Sentence:
    write = symbols.show.written
    values = [f"{name_tex(name)} = {write(x)}" for name, x in symbols.options.parameters.values.items()]
    return say.question(
        objective=write(symbols.posed.objective),
        rows=[symbols.typed_row(i, row.relation) for i, row in enumerate(symbols.program.rows)],
        signs=symbols.signs(),
        free=symbols.with_sign(0),
        values=values,
    )


def standard_form(symbols: Symbols, objective: Objective, has_artificials: bool) -> Passage:
    """Each variable that we add is explained once."""
    form, passage = symbols.form, Passage()
    columns = range(len(form.columns)) if has_artificials else form.real
    changes = [*_substitutions(symbols), *_negated(symbols)]
    for kind in (Kind.SLACK, Kind.SURPLUS, Kind.ARTIFICIAL):
        if added := [j for j in columns if form.columns[j].kind is kind]:
            rows = [reference(form.columns[j].source) for j in added]
            changes.append(getattr(say, kind)(variables=[symbols.columns[j] for j in added], rows=rows))
    for i, j in enumerate(form.first_basis):
        if has_artificials and form.columns[j].kind is Kind.PLAIN:
            changes.append(say.own_variable(variable=symbols.columns[j], row=reference(i)))
    for change in changes:
        passage.add(ITEM if len(changes) > 1 else None, change)
    names = [symbols.columns[j] for j in columns]
    terms = [term(symbols.entry(objective.cost(j)), symbols.columns[j]) for j in columns if objective.cost(j) != NIL]
    equations = [
        f"{linear([row[j] for j in columns], names)} = {number(b)}"
        for row, b in zip(form.matrix, form.rhs, strict=True)
    ]
    return Passage(
        passage,
        PARAGRAPH,
        say.big_m() if any(objective.big) else None,
        say.standard(
            objective=signed_sum([*terms, *([number(objective.constant)] if objective.constant else [])]),
            equations=equations,
        ),
    )


def _substitutions(symbols: Symbols) -> list[Sentence]:
    form, sentences = symbols.form, []
    for side, wording in ((0, say.split), (-1, say.not_positive)):
        formulas = []
        for k in (k for k, own in enumerate(symbols.program.signs) if own == side):
            parts = [j for j, column in enumerate(form.columns) if column.source == k and not column.is_added]
            terms = [term(str(form.columns[j].sign), symbols.columns[j]) for j in parts]
            formulas.append(f"{symbols.variables[k]} = {signed_sum(terms)}")
        if formulas:
            sentences.append(wording(variables=symbols.with_sign(side), formulas=formulas))
    return sentences


def _negated(symbols: Symbols) -> list[Sentence]:
    rows, negated = symbols.program.rows, [i for i, factor in enumerate(symbols.form.factors) if factor < 0]
    if symbols.form.is_dual:
        groups = {say.turned: negated}
    else:
        groups = {
            say.negated: [i for i in negated if rows[i].rhs],
            say.turned: [i for i in negated if not rows[i].rhs and rows[i].relation != EQUAL],
        }
    return [wording(rows=list(map(reference, own))) for wording, own in groups.items() if own]
