"""hessian: the gradient and the Hessian as formulas, convexity, and the Taylor polynomial at a point."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import jinja2

from ..algebra.objective import Objective
from ..algebra.region import holds
from ..algebra.terms import simplest
from ..errors import StepsolverError, TooHard
from ..formulas.bridge import Unsupported
from ..numbers.forms import EVALUATING
from ..numbers.number import Undefined, Unsettled, precision
from ..optimality.curvature import Proved, Study, study
from ..optimality.extremes import evident_infeasibility
from ..optimality.program import Program
from ..optimality.refereeing import refereed_study, refereed_taylor
from ..optimality.taylor import NoTaylor, Taylor, expand
from ..options import Options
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


def read(f: object, options: Options) -> Question:
    with within_limits():
        posed, options = read_program(f, options)
        program = posed.program
        notation_for(options, program.names)
        if program.equalities:
            raise StepsolverError("The region is given by inequalities. For a problem with an equation, use extrema.")
        if evident_infeasibility(program) is not None:
            raise StepsolverError("The region is empty: no point meets all its conditions and gives f a value.")
        if posed.written_point and not all(holds(c, program.values(posed.point)) for c in program.natural_domain):
            raise StepsolverError("f has no value at the point of --at. Choose a point in its domain.")
    return Question(posed, options)


def work(question: Question) -> Report:
    program, written = question.posed.program, question.posed.written_point
    with within_limits():
        expansion = refereed_taylor(program, expand(program, question.posed.point)) if written else None
        found = study(program, question.posed.point if written else ())
        source = HessianSource(question, refereed_study(program, found), expansion)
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
    def __init__(self, question: Question, found: Study, expansion: Taylor | NoTaylor | None) -> None:
        self.question, self.study, self.expansion = question, found, expansion

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        with within_limits():
            phrases = Phrases(self.question.posed, options)
            if options.only:
                return write(templates, "hessian/formulas_page.j2", formulas_names(phrases, self.study, self.expansion))
            names = hessian_names(phrases, self.study, self.expansion)
            return write(templates, "hessian/page.j2", names)

    def data(self) -> dict[str, Any]:
        program, expansion = self.question.posed.program, self.expansion if isinstance(self.expansion, Taylor) else None
        with within_limits():
            data = {
                "variables": list(program.names),
                "gradient": [str(simplest(entry)) for entry in program.gradient(program.f)],
                "hessian": [[str(simplest(entry)) for entry in row] for row in self.study.hessian],
                "convexity": self.study.convexity.value,
            }
        if not self.question.posed.written_point:
            return data
        return data | {
            "x": encoded(self.question.posed.point),
            "hessian_at": encoded(expansion.shape.matrix if expansion else None),
            "definiteness": expansion and expansion.shape.name,
            "taylor": expansion and text(expansion.taylor),
        }
