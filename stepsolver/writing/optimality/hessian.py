"""The page of hessian. templates/hessian/page.j2 sets these parts under their headings."""

from collections.abc import Sequence
from math import comb
from typing import Any

from ...algebra.linear import submatrix
from ...algebra.region import Region, sign_changes
from ...algebra.terms import degree
from ...formulas.bridge import Sym
from ...numbers.signs import Condition
from ...optimality import curvature as c
from ...optimality.constants import Constants
from ...optimality.convexity import Affine, has_no_interior
from ...optimality.curvature import Study
from ...optimality.refutation import Chord, Witness
from ...optimality.taylor import NoTaylor, Taylor
from ..blocks import PARAGRAPH
from ..maths.chain import bracket
from ..maths.formulas import RELATION_TEX
from ..maths.measure import is_wider
from ..sentences import Passage, Sentence, Wording
from .cells import by_cells, derivatives_by_cell
from .constants import constants_answer, constants_working
from .convexity import argue, minor_name, named_minors
from .phrases import Phrases

say = Wording("hessian/findings.j2")
# In more variables the formula with its numbers does not fit a line.
_MOST_PUT = 3
# In ems.
_WIDEST_CELL = 20


def hessian_names(
    phrases: Phrases, study: Study, taylor: Taylor | NoTaylor | None, constants: Constants | None
) -> dict[str, Any]:
    polynomial = f"{phrases.program.unused('P', 'Q', 'T')}({', '.join(phrases.names['variables'])})"
    answer, at_point = _answer(phrases, study), Passage(_no_taylor(phrases, taylor))
    if isinstance(taylor, Taylor) and taylor.piece is not None:
        at_point.add(say.by_piece(formula=phrases.tex.neat(taylor.piece), on_a_join=taylor.on_a_join))
    if constants:
        answer.add(constants_answer(phrases, constants))
    if isinstance(taylor, Taylor) and taylor.derivatives:
        at_point.add(_of_any_order(phrases, taylor, polynomial))
        answer.add(
            say.taylor_answer(point=phrases.points(taylor.x), shape=None, name=polynomial, formula=taylor.taylor)
        )
    elif isinstance(taylor, Taylor) and taylor.shape:
        point, tex = phrases.points(taylor.x), phrases.tex
        steps = [
            f"{x} {tex.minus(at)}" if at else x for x, at in zip(phrases.names["variables"], taylor.x, strict=True)
        ]
        witnesses = study.finding.witnesses if isinstance(study.finding, c.Refuted) and not phrases.scalar else ()
        known = [x for x in witnesses if isinstance(x, Witness) and x.x == taylor.x]
        at_point.add(_values_at(phrases, taylor, bool(known)))
        is_settled = isinstance(study.finding, c.Proved) and getattr(study.finding.proof, "definite", False)
        if not (is_settled or any(len(witness.refutes) == 2 for witness in known)):
            at_point.add(_definiteness(phrases, study, taylor))
        at_point.add(say.taylor(steps=steps, name=polynomial, numbers=_taylor_in_numbers(phrases, taylor, steps)))
        shape = None if phrases.scalar or phrases.program.objective.quadratic else taylor.shape.name
        answer.add(say.taylor_answer(point=point, shape=shape, name=polynomial, formula=taylor.taylor))
    return phrases.template_names(
        domain=phrases.domain(),
        derivatives=_derivatives(phrases, study),
        convexity=by_cells(phrases, study.cells, finding)
        if isinstance(finding := study.finding, c.ByCells)
        else convexity(phrases, finding),
        constants=constants and constants_working(phrases, constants),
        at_point=at_point,
        answer=answer,
    )


def formulas_names(phrases: Phrases, study: Study, taylor: Taylor | NoTaylor | None) -> dict[str, Any]:
    at_point = _values_at(phrases, taylor) if isinstance(taylor, Taylor) else Passage(_no_taylor(phrases, taylor))
    return phrases.template_names(domain=phrases.domain(), derivatives=_derivatives(phrases, study), at_point=at_point)


def _derivatives(phrases: Phrases, study: Study) -> Passage:
    if study.cells:
        return derivatives_by_cell(phrases, study.cells)
    places = phrases.zeros(place.expr for place in phrases.program.nonsmooth)
    hessian = phrases.hessian(study.hessian, phrases.names["f"])
    return Passage(say.derivatives(hessian=hessian), say.may_fail(places=places) if places else None)


def _no_taylor(phrases: Phrases, taylor: Taylor | NoTaylor | None) -> Sentence | None:
    if not isinstance(taylor, NoTaylor):
        return None
    if taylor.on_a_join:
        return say.pieces_differ()
    return (
        say.taylor_unsettled()
        if taylor.variable is None
        else say.no_taylor_along(variable=phrases.tex(taylor.variable))
    )


def convexity(phrases: Phrases, finding: c.Finding, names_domain: bool = False) -> Sentence | Passage:
    """With `names_domain`, for a page that has not said what the domain is."""
    program = phrases.program
    match finding:
        case c.Proved(proof) if (program.stated or program.domain) and not isinstance(proof, Affine):
            return say.proved_on_region(
                proof=argue(phrases, proof, opens=False),
                has_edge=program.feasible.has_edge,
                conditions=phrases.conditions(program.domain) if names_domain else [],
            )
        case c.Proved(proof):
            return say.proved(proof=argue(phrases, proof))
        case c.OnConvexParts(proof, gap):
            rest = say.region_not_convex(points=phrases.points(*gap)) if gap else say.region_unknown()
            return Passage(say.on_parts(proof=argue(phrases, proof, opens=False)), rest)
        case c.Refuted(witnesses):
            return _counterexamples(phrases, witnesses)
        case c.Withdrawn():
            return say.withdrawn()
    assert not isinstance(finding, c.ByCells)
    minors = say.minors(minors=named_minors(phrases, finding.minors)) if finding.minors and not phrases.scalar else None
    if isinstance(finding, c.DependsOnLetters):
        return Passage(
            minors, _needs(phrases, finding, 1, finding.convex), _needs(phrases, finding, -1, finding.concave)
        )
    closing = say.not_settled(partly=bool(finding.witnesses), lettered=bool(program.letters))
    if has_no_interior(program.feasible, program.symbols):
        closing = say.no_interior()
    if program.objective.has_pieces:
        return Passage(_counterexamples(phrases, finding.witnesses), PARAGRAPH, say.pieces_unsettled())
    return Passage(minors, say.criterion(), _counterexamples(phrases, finding.witnesses), PARAGRAPH, closing)


def _needs(
    phrases: Phrases, finding: c.DependsOnLetters, sense: int, needs: Sequence[Condition[Sym]] | None
) -> Sentence:
    """The signs of all the minors, or of one that is wrong."""
    wanted = [(minor, sense ** len(minor.rows)) for minor in finding.minors]
    wrong = [(minor, sign) for minor, sign in wanted if minor.signs == {-sign}][:1]
    shown = wrong or wanted
    signs = [f"{minor_name(phrases, minor.rows)} {RELATION_TEX[frozenset({0, sign})]} 0" for minor, sign in shown]
    return say.needs(sense=sense, signs=signs, conditions=None if needs is None else _solved(phrases, needs))


def _solved(phrases: Phrases, needs: Sequence[Condition[Sym]]) -> list[str]:
    """a² ≤ 16 as −4 ≤ a ≤ 4."""
    letters = {x for condition in needs for x in condition.expr.free_symbols}
    if len(letters) == 1 and all(
        sign_changes(expr, *letters) is not None and degree(expr, letters) for expr, _ in needs
    ):
        (x,), region = letters, Region(needs)
        ends, line = region.ends(x), region.line(x)
        if region.pieces_of(x) == 1 and all(
            end or side[1] for end, side in zip(ends, (line[0], line[-1]), strict=True)
        ):
            sides = [(end, sign) for end, sign in zip(ends, (1, -1), strict=True) if end]
            bounds = [Condition(x - end.value, frozenset({sign} if end.strict else {0, sign})) for end, sign in sides]
            return phrases.tex.conditions(bounds)
    return phrases.conditions(needs)


def _counterexamples(phrases: Phrases, witnesses: Sequence[Witness | Chord]) -> Passage:
    passage = Passage()
    for witness in witnesses:
        sense = min(witness.refutes) if len(witness.refutes) == 1 else None
        if isinstance(witness, Chord):
            passage.add(
                PARAGRAPH,
                say.chord(ends=phrases.points(*witness.ends), middle=witness.middle, mean=witness.mean, sense=sense),
            )
            continue
        point, minor = phrases.points(witness.x), phrases.tex.signed(witness.minor)
        if phrases.scalar:
            passage.add(PARAGRAPH, say.second_derivative_at(point=point, value=minor, sense=sense))
            continue
        where = (
            say.constant_hessian()
            if phrases.program.objective.quadratic
            else say.hessian_at(point=point, matrix=witness.hessian)
        )
        if len(witness.rows) == 2 and not phrases.tex.is_rounded(*witness.hessian):
            (a, b), (_, d) = (map(bracket, map(phrases.tex, row)) for row in submatrix(witness.hessian, witness.rows))
            minor = f"{a}{d} - {b}^2 = {minor}"
        is_chosen = sense is None and not phrases.program.objective.quadratic
        passage.add(
            PARAGRAPH,
            say.one_point_settles() if is_chosen else None,
            where,
            say.wrong_minor(rows=[row + 1 for row in witness.rows], value=minor, sense=sense),
        )
    return passage


def _of_any_order(phrases: Phrases, taylor: Taylor, name: str) -> Sentence:
    tex, f, variables = phrases.tex, phrases.names["f"], phrases.names["variables"]

    def derivative(axes: Sequence[int]) -> str:
        if not (axes and phrases.scalar):
            return phrases.partial(f, *axes) if axes else f
        return f + "'" * len(axes) if len(axes) <= 3 else f"{f}^{{({len(axes)})}}"

    rows = taylor.derivatives
    formulas = [tex.neat(row.formula) for row in rows]
    return say.derivatives_up_to(
        point=phrases.points(taylor.x),
        order=taylor.order,
        names=[f"${derivative(row.axes)}$" for row in rows],
        formulas=[] if any(is_wider(x, _WIDEST_CELL) for x in formulas) else [f"${x}$" for x in formulas],
        values=[
            f"${tex(row.value)}$" if row.value.exact and not phrases.show.is_rounded(row.value) else row.value
            for row in rows
        ],
        divisors=[row.divisor for row in rows],
        steps=[f"{x} {tex.minus(at)}" if at else x for x, at in zip(variables, taylor.x, strict=True)],
        has_gaps=len(rows) < comb(taylor.order + len(variables), taylor.order),
    )


def _taylor_in_numbers(phrases: Phrases, taylor: Taylor, steps: Sequence[str]) -> str | None:
    """The formula with the values put in, unless some are rounded."""
    assert taylor.shape
    show, matrix = phrases.show, taylor.shape.matrix
    if len(steps) > _MOST_PUT or not all(map(show.readable, [(taylor.f,), taylor.gradient, *matrix])):
        return None
    if phrases.scalar:
        slope, step = show.operand(taylor.gradient[0]), bracket(steps[0])
        return f"{show(taylor.f)} + {slope}{step} + \\frac{{1}}{{2}}{show.factor(matrix[0][0])}{step}^2"
    linear = f"{show.arguments(taylor.gradient)} \\cdot {show.arguments(steps)}"
    square = f"{show.row(steps)}{show.matrix([show.entries(row) for row in matrix])}{show.column(steps)}"
    return f"{show(taylor.f)} + {linear} + \\frac{{1}}{{2}}{square}"


def _values_at(phrases: Phrases, taylor: Taylor, is_hessian_known: bool = False) -> Passage:
    is_hessian_known = is_hessian_known or bool(phrases.program.objective.quadratic)
    matrix = None if is_hessian_known or not taylor.shape else taylor.shape.matrix
    value = None if phrases.options.only else taylor.f
    return Passage(
        None if taylor.negligible is None else say.negligible(terms=phrases.tex(taylor.negligible)),
        say.values_at(
            point=phrases.points(taylor.x),
            value=value,
            gradient=taylor.gradient,
            hessian=matrix,
            is_above=is_hessian_known and not phrases.scalar,
        ),
    )


def _definiteness(phrases: Phrases, study: Study, taylor: Taylor) -> Passage | None:
    """A constant Hessian has been examined already, unless that left its kind open."""
    assert taylor.shape
    shape, minors = taylor.shape, list(map(phrases.tex.signed, taylor.shape.all_minors))
    if phrases.scalar or (phrases.program.objective.quadratic and isinstance(study.finding, c.Proved | c.Refuted)):
        return None
    passage = Passage(say.leading_minors(minors=[f"\\Delta_{k} = {x}" for k, x in enumerate(minors, 1)]))
    if not shape.all_minors[-1] and shape.eigenvalues:
        passage.add(
            say.eigenvalues(
                values=phrases.show.entries(shape.eigenvalues), rounded=phrases.tex.is_rounded(shape.eigenvalues)
            )
        )
    return Passage(passage, say.so_shape(shape=shape.name) if shape.name else say.shape_by_letters())


def _answer(phrases: Phrases, study: Study) -> Passage:
    in_region = bool(phrases.program.stated or phrases.program.domain)
    match study.finding:
        case c.OnConvexParts(proof, gap):
            return Passage(
                say.is_on_parts(sense=proof.sign), say.is_neither_on_whole() if gap else say.whole_undecided()
            )
        case c.DependsOnLetters(_, convex, concave):
            cases = [
                say.never(sense=sense)
                if needs is None
                else say.exactly_if(sense=sense, conditions=_solved(phrases, needs))
                for sense, needs in ((1, convex), (-1, concave))
            ]
            return Passage(say.is_by_letters(convex=cases[0], concave=cases[1]))
        case c.NotDecided(_, witnesses) if witnesses:
            return Passage(say.is_half_decided(sense=min(witnesses[0].refutes), in_region=in_region))
        case c.NotDecided() | c.Withdrawn():
            return Passage(say.is_undecided(in_region=in_region))
    return Passage(say.is_decided(convexity=study.convexity.value, in_region=in_region))
