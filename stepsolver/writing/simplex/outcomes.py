"""What the methods share at the end: the proofs in the user's own variables, and the answer."""

from ...linear.certificates import Infeasible, Optimal, Outcome, Unbounded
from ...linear.optima import Optima, in_whole_numbers
from ...linear.program import AT_MOST, EQUAL, Vector, dot
from ...numbers.number import Number
from ..maths.chain import ROUNDED
from ..sentences import Passage, Sentence, Wording
from .symbols import RELATIONS, Symbols, linear, number, numbers, reference

say = Wording("simplex/answer.j2")
_MOST_LISTED, _MOST_BOXED = 8, 4
# A proof with longer fractions could not be followed.
_MOST_DIGITS = 9


def _is_short(*vectors: Vector) -> bool:
    return all(x.fits(_MOST_DIGITS) for vector in vectors for x in numbers(vector))


def _multiples(weights: Vector) -> list[list[str]]:
    return [[number(weight), reference(i)] for i, weight in enumerate(weights) if weight]


def contradiction(symbols: Symbols, outcome: Infeasible) -> Sentence:
    weights = in_whole_numbers(outcome.weights)
    left, right = symbols.program.combination(weights)
    if not _is_short(weights, left):
        return say.long_proof()
    is_equation = all(
        row.relation == EQUAL for row, weight in zip(symbols.program.rows, weights, strict=True) if weight
    )
    return say.contradiction(
        multiples=_multiples(weights),
        total=f"{symbols.in_variables(left)} {RELATIONS[EQUAL if is_equation else AT_MOST]} {number(right)}",
        has_variables=any(left),
    )


def bound(symbols: Symbols, outcome: Optimal) -> Sentence:
    """That no feasible point is better."""
    program = symbols.program
    left, right = program.combination(outcome.prices)
    if not _is_short(outcome.prices, left):
        return say.long_proof()
    relation = RELATIONS[program.goal]
    return say.bound(
        multiples=_multiples(outcome.prices),
        total=f"{symbols.in_variables(left)} {relation} {number(right)}",
        by_signs=left != program.costs,
        bound=f"{symbols.z} {relation} {number(program.value(outcome.x))}",
    )


def ray(symbols: Symbols, outcome: Unbounded) -> Sentence:
    program = symbols.program
    if not _is_short(outcome.x, outcome.direction):
        return say.long_proof()
    entries = [linear([d], [symbols.t], x) for x, d in zip(outcome.x, outcome.direction, strict=True)]
    return say.ray(
        point=f"{symbols.unknowns} = {entries[0] if len(entries) == 1 else symbols.show.arguments(entries)}",
        value=linear([dot(program.costs, outcome.direction)], [symbols.t], program.value(outcome.x)),
    )


def _conditions(symbols: Symbols, optima: Optima) -> dict[str, list[str]]:
    costly = [symbols.form.columns[j] for j in optima.costly]
    return {
        "rows": [reference(column.source) for column in costly if column.is_added],
        "zeros": [symbols.variables[column.source] for column in costly if not column.is_added],
    }


def answer(symbols: Symbols, outcome: Outcome, optima: Optima | None) -> Passage:
    if isinstance(outcome, Infeasible):
        return Passage(say.infeasible())
    if isinstance(outcome, Unbounded):
        return Passage(say.unbounded())
    assert optima
    program, x = symbols.program, outcome.x
    gaps = {i: abs(row.gap(x)) for i, row in enumerate(program.rows) if row.relation != EQUAL}
    # One who typed decimals gets them beside the fractions.
    is_long = symbols.posed.has_decimals and any(entry.denominator > 1 for entry in x)
    slacks = [[reference(i), Number(gap)] for i, gap in gaps.items() if gap]
    return Passage(
        say.optimum(
            point=f"{symbols.unknowns} = {symbols.show.both(numbers(x))}" if is_long else symbols.point(x),
            value=symbols.show.both(Number(program.value(x))),
            is_unique=optima.is_unique,
            is_boxed=len(x) <= _MOST_BOXED and optima.is_unique and not is_long,
        ),
        say.binding(
            rows=[reference(i) for i, gap in gaps.items() if not gap],
            slacks=slacks,
            has_equations=len(gaps) < len(program.rows),
            has_decimals=symbols.posed.has_decimals,
        )
        if gaps
        else None,
        None if optima.is_unique else _all_optima(symbols, optima),
    )


def _all_optima(symbols: Symbols, optima: Optima) -> Passage:
    points, ways = (list(map(symbols.vector, own)) for own in (optima.points, optima.directions))
    passage = Passage(say.described(**_conditions(symbols, optima)))
    if not 0 < len(points + ways) <= _MOST_LISTED or ROUNDED in "".join(points + ways):
        return passage
    if (len(points), len(ways)) == (2, 0):
        return Passage(passage, say.segment(ends=points))
    is_line = len(ways) == 2 and not any(a + b for a, b in zip(*optima.directions, strict=True))
    if len(points) == 1 and (len(ways) == 1 or is_line):
        return Passage(passage, say.along(point=points[0], way=symbols.vector(max(optima.directions)), is_line=is_line))
    # The parts of a free variable would add points that are no corners.
    return Passage(passage, say.hull(points=points, ways=ways) if all(symbols.program.signs) else None)
