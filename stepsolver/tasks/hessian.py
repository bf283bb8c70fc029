"""hessian: the gradient and the Hessian as formulas, convexity, and the Taylor polynomial at a point."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from typing import Any, NamedTuple

import jinja2
import sympy

from ..algebra.linear import Vector
from ..algebra.objective import Objective
from ..algebra.region import holds
from ..algebra.terms import derivative_of, simplest
from ..errors import StepsolverError, TooHard
from ..formulas.bridge import Sym, Unsupported
from ..numbers.forms import EVALUATING
from ..numbers.number import Undefined, Unsettled, precision
from ..numbers.signs import RELATIONS
from ..optimality.constants import Bound, Constants, constants
from ..optimality.curvature import Proved, Study, study
from ..optimality.extremes import evident_infeasibility
from ..optimality.moduli import checked_cells
from ..optimality.piecewise import expand_pieces, study_pieces
from ..optimality.program import Program
from ..optimality.refereeing import refereed_constants, refereed_study, refereed_taylor
from ..optimality.taylor import NoTaylor, Taylor, expand
from ..options import Options, flag
from ..reading.limits import UNDEFINED
from ..reading.program import Posed, read_program
from ..writing.blocks import Section
from ..writing.formats.json import encoded, text
from ..writing.optimality.hessian import convexity, formulas_names, hessian_names
from ..writing.optimality.phrases import Phrases
from ..writing.pages.wording import notation_for, write
from ..writing.sentences import Passage, Scoped
from . import TASKS
from .report import NoFigure, Report


class Question(NamedTuple):
    posed: Posed
    options: Options


@contextmanager
def within_limits() -> Iterator[None]:
    with precision(), EVALUATING:
        try:
            yield
        except Unsupported as unknown:
            if str(unknown) in ("ComplexInfinity", "NaN"):
                raise StepsolverError(f"The formula has no value anywhere: {UNDEFINED['division']}.") from None
            raise StepsolverError(f"The working leads to the function {unknown}, which we cannot treat.") from None
        except TooHard:
            raise StepsolverError(
                "A formula of the working is too large for this command. "
                "Multiplied out, it may have 400 terms, and numbers up to the power 2,000."
            ) from None
        except Undefined as undefined:
            raise StepsolverError(f"A formula of the working has no value: {UNDEFINED[undefined.reason]}.") from None


def hessian(f: Any = None, **options: Any) -> Report:
    """Work out the gradient and the Hessian of `f`, and whether it is convex."""
    return work(TASKS["hessian"].read(f, options))


def _check_combination(options: Options) -> None:
    order = options.own["order"]
    if order is not None and options.at is None:
        raise StepsolverError("--order is that of the Taylor polynomial at a point. Give the point with --at.")
    if order == 0:
        raise StepsolverError("--order must be from 1 to 6.")
    if options.only and (idle := [name for name in ("order", "constants") if name in options.given]):
        raise StepsolverError(f"--only formulas stops before {flag(idle[0])} has a part. Drop one of them.")
    if options.constants and options.parameters.letters:
        raise StepsolverError("--constants compares sizes, so it cannot go with --keep. Give values with --let.")


def read(f: object, options: Options) -> Question:
    _check_combination(options)
    with within_limits():
        posed, options = read_program(f, options, keeps_pieces=True)
        program = posed.program
        notation_for(options, program.names)
        if program.equalities:
            raise StepsolverError("The region is given by inequalities. For a problem with an equation, use extrema.")
        if evident_infeasibility(program) is not None:
            raise StepsolverError("The region is empty: no point meets all its conditions and gives f a value.")
        if program.objective.has_pieces:
            checked_cells(program)
        if posed.written_point and not _has_value(program, posed.point):
            raise StepsolverError("f has no value at the point of --at. Choose a point in its domain.")
    return Question(posed, options)


def _has_value(program: Program, x: Vector) -> bool:
    if program.objective.has_pieces:
        try:
            program.value(x)
        except Undefined:
            return False
    return all(holds(c, program.values(x)) for c in program.natural_domain)


def work(question: Question) -> Report:
    program, order, expansion = question.posed.program, question.options.own["order"] or 2, None
    with within_limits():
        x = question.posed.point
        found = refereed_study(program, study_pieces(program) if program.objective.has_pieces else study(program, x))
        if x:
            expanded = expand_pieces(program, x, order) if found.cells else expand(program, x, order)
            expansion = refereed_taylor(program, expanded)
        bounds = refereed_constants(program, constants(program, found)) if question.options.constants else None
        source = HessianSource(question, found, expansion, bounds)
    return Report(source, question.options, ok=not isinstance(expansion, NoTaylor))


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What hessian/question.j2 needs."""
    return Phrases(question.posed, options).template_names()


def convexity_argument(objective: Objective, options: Options, sign: int) -> Scoped | None:
    """For another page: that f is convex (1) or concave (−1) on its whole domain, if that is shown."""
    with suppress(StepsolverError, Unsettled), within_limits():
        program = Program(objective, (), None)
        finding = refereed_study(program, study(program)).finding
        if isinstance(finding, Proved) and finding.proof.sign == sign and not program.conventions:
            phrases = Phrases(Posed(program, None, (), None), options)
            return Scoped(phrases.template_names(), Passage(convexity(phrases, finding, names_domain=True)))
    return None


class HessianSource(NoFigure):
    def __init__(
        self, question: Question, found: Study, expansion: Taylor | NoTaylor | None, bounds: Constants | None
    ) -> None:
        self.question, self.study, self.expansion, self.constants = question, found, expansion, bounds

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        with within_limits():
            phrases = Phrases(self.question.posed, options)
            if options.only:
                return write(templates, "hessian/formulas_page.j2", formulas_names(phrases, self.study, self.expansion))
            names = hessian_names(phrases, self.study, self.expansion, self.constants)
            return write(templates, "hessian/page.j2", names)

    def data(self) -> dict[str, Any]:
        program, expansion = self.question.posed.program, self.expansion if isinstance(self.expansion, Taylor) else None
        with within_limits():
            axes = range(len(program.names))
            data: dict[str, Any] = {
                "variables": list(program.names),
                "gradient": [self._derivative(i) for i in axes],
                "hessian": [[self._derivative(i, j) for j in axes] for i in axes],
                "convexity": self.study.convexity.value,
            }
        if self.constants:
            data |= {name: _constant(getattr(self.constants, name)) for name in ("strong_convexity", "smoothness")}
        if not self.question.posed.written_point:
            return data
        shape = expansion.shape if expansion else None
        return data | {
            "x": encoded(self.question.posed.point),
            "hessian_at": encoded(shape.matrix if shape else None),
            "definiteness": shape and shape.name,
            "taylor": expansion and text(expansion.taylor),
        }

    def _derivative(self, *axes: int) -> str:
        program = self.question.posed.program

        def of(f: Sym) -> Sym:
            return simplest(reduce(derivative_of, [program.symbols[axis] for axis in axes], f))

        if not self.study.cells:
            return str(of(program.f))
        pieces = []
        for cell in self.study.cells:
            assert cell.formula
            bounds = [sympy.Rel(expr, 0, RELATIONS[signs]) for expr, signs in cell.bounds]
            pieces.append((of(program.sym(cell.formula)), sympy.And(*bounds)))
        return str(sympy.Piecewise(*pieces))


def _constant(bound: Bound | None) -> Any:
    return None if bound is None else "none" if bound.value is None else encoded(bound.value)
