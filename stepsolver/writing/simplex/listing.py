"""The sections of the graphical method, and of the list of basic solutions."""

from collections.abc import Sequence

from ...linear.certificates import Infeasible, Optimal, Outcome, Unbounded
from ...linear.listing import Basic, Corner, open_directions, two_points
from ...linear.program import EQUAL, Row, dot, sign
from ...numbers.number import Number
from ..blocks import PARAGRAPH
from ..maths.numerals import bracket
from ..sentences import Passage, Sentence, Wording
from . import outcomes
from .runs import Part
from .symbols import Symbols, number, numbers, reference

say = Wording("simplex/listing.j2")


def graphical_parts(symbols: Symbols, corners: Sequence[Corner], outcome: Outcome) -> list[Part]:
    program = symbols.program
    drawn = {i: row for i, row in enumerate(program.rows) if any(row.coefficients)}
    lines = say.lines(
        rows=list(map(reference, drawn)),
        equations=[f"${symbols.typed_row(i, EQUAL)}$" for i in drawn],
        points=[[numbers(two_points(row)[k]) for row in drawn.values()] for k in (0, 1)],
        sides=list(map(_side, drawn.values())),
        signs=symbols.signs(),
    )
    region = Passage(lines if drawn else None)
    if isinstance(outcome, Infeasible):
        return [Part(say.region(), Passage(region, say.empty(), outcomes.contradiction(symbols, outcome)))]
    passage = Passage(_corners(symbols, corners) if corners else say.no_corner(), PARAGRAPH)
    if isinstance(outcome, Unbounded):
        passage.add(say.runs_off(), outcomes.ray(symbols, outcome))
    else:
        passage.add(_best_corner(symbols, corners, outcome) if corners else _attained(symbols, outcome))
    return [Part(say.region(), region), Part(say.corners_title(), passage)]


def _side(row: Row) -> str:
    across, up = (sign(a) * row.relation for a in row.coefficients)
    if up:
        return "above" if up > 0 else "below"
    return {1: "right", -1: "left", 0: "line"}[across]


def _corners(symbols: Symbols, corners: Sequence[Corner]) -> Sentence:
    program = symbols.program
    names = [reference(i) for i in range(len(program.rows))]
    names += [f"${x} = 0$" for x, side in zip(symbols.variables, program.signs, strict=True) if side]
    return say.corners(
        points=[numbers(corner.x) for corner in corners],
        lines=[[names[i] for i in corner.lines] for corner in corners],
        values=[Number(program.value(corner.x)) for corner in corners],
    )


def _best_corner(symbols: Symbols, corners: Sequence[Corner], outcome: Optimal) -> Passage:
    program, ways = symbols.program, open_directions(symbols.program)
    best = [corner for corner in corners if program.value(corner.x) == program.value(outcome.x)]
    value = Number(program.value(outcome.x))
    rates = [number(dot(program.costs, way)) for way in ways]
    return Passage(
        say.open_region(ways=[bracket(", ".join(map(number, way))) for way in ways], rates=rates)
        if ways
        else say.bounded(),
        say.best(points=[numbers(corner.x) for corner in best], value=value),
        say.level_line(line=f"{symbols.show.written(symbols.posed.objective)} = {symbols.show(value)}")
        if any(program.costs)
        else None,
        say.degenerate() if any(len(corner.lines) > 2 for corner in best) else None,
    )


def _attained(symbols: Symbols, outcome: Optimal) -> Passage:
    return Passage(outcomes.bound(symbols, outcome), say.attained(point=numbers(outcome.x)))


def basic_parts(symbols: Symbols, solutions: Sequence[Basic], outcome: Outcome) -> list[Part]:
    form, program = symbols.form, symbols.program
    values = [None if x.values is None else Number(program.value(form.point(x.values))) for x in solutions]
    kinds = [_kind(x) for x in solutions]
    passage = Passage(
        say.bases(
            size=len(form.rhs),
            bases=[", ".join(symbols.columns[j] for j in x.basis) for x in solutions],
            levels=[
                [f"${symbols.columns[j]}$", [x.values and Number(x.values[j]) for x in solutions]] for j in form.real
            ],
            values=values,
            kinds=kinds,
        )
        if solutions
        else None,
        PARAGRAPH,
    )
    if isinstance(outcome, Infeasible):
        passage.add(say.none_feasible(), outcomes.contradiction(symbols, outcome))
    elif isinstance(outcome, Unbounded):
        passage.add(say.best_is_beaten(), outcomes.ray(symbols, outcome))
    else:
        passage.add(say.best_basic(value=Number(program.value(outcome.x))), outcomes.bound(symbols, outcome))
    return [Part(say.bases_title(), passage)]


def _kind(solution: Basic) -> str:
    if solution.values is None:
        return "singular"
    if not solution.is_feasible:
        return "infeasible"
    return "feasible" if all(solution.values[j] for j in solution.basis) else "degenerate"
