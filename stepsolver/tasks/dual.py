"""dual: the Lagrangian dual function, the dual problem and the duality gap."""

from typing import Any, NamedTuple

import jinja2
import sympy

from ..algebra.terms import collected
from ..errors import StepsolverError
from ..formulas.bridge import Sym
from ..numbers.signs import RELATIONS
from ..optimality.dual.duality import Attained, Duality, duality
from ..optimality.dual.function import Formula
from ..options import Options
from ..reading.program import Posed, read_constrained
from ..writing.blocks import Section
from ..writing.formats.json import encoded
from ..writing.optimality.dual.page import dual_names
from ..writing.optimality.phrases import Phrases
from ..writing.pages.wording import notation_for, write
from . import TASKS
from .hessian import within_limits
from .report import NoFigure, Report

_PARTIAL = "The dual function, its optimum or the problem's own is not established. The page says which."
_NO_FORMULA = (
    "We found no formula for the best value of the Lagrangian over the variables, and the problem is not shown to be "
    "convex with multipliers at its optimum, so its dual is not established. extrema solves the problem itself."
)


class Question(NamedTuple):
    posed: Posed
    goal: int
    options: Options


def dual(f: Any = None, subject_to: Any = None, **options: Any) -> Report:
    """Work out the Lagrangian dual of `f` subject to constraints, solve it, and give the duality gap."""
    return work(TASKS["dual"].read(f, {"subject_to": subject_to, **options}))


def read(f: object, options: Options) -> Question:
    with within_limits():
        question = Question(*read_constrained(f, options, "dual"))
    notation_for(question.options, question.posed.program.names)
    return question


def work(question: Question) -> Report:
    with within_limits():
        found = duality(question.posed.program, question.goal, question.options.lagrangian == "minus")
    if not (found.function or found.optimum or found.withdrawn):
        raise StepsolverError(_NO_FORMULA)
    warning = "" if found.is_solved or found.withdrawn else _PARTIAL
    return Report(DualSource(question, found), question.options, not found.solution.is_infeasible, warning)


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What dual/question.j2 needs."""
    return Phrases(question.posed, options).template_names(sense=question.goal)


class DualSource(NoFigure):
    def __init__(self, question: Question, found: Duality) -> None:
        self.question, self.found = question, found

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        with within_limits():
            return write(templates, "dual/page.j2", dual_names(Phrases(self.question.posed, options), self.found))

    def data(self) -> dict[str, Any]:
        found, lagrangian, best = self.found, self.found.lagrangian, self.found.solution.best
        function = found.function if isinstance(found.function, Formula) else None
        pairs = zip(lagrangian.multipliers, lagrangian.convention.signs, strict=True)
        renamed = {m: sign * sympy.Symbol(f"u{i}") for i, (m, sign) in enumerate(pairs, 1)}

        def text(expr: Sym) -> str:
            return str(expr.xreplace(renamed))

        with within_limits():
            conditions = (
                [
                    f"{text(collected(expr).as_content_primitive()[1])} {RELATIONS[signs]} 0"
                    for expr, signs in function.conditions
                ]
                if function
                else []
            )
            attained = found.optimum if isinstance(found.optimum, Attained) else None
            return {
                "variables": list(lagrangian.problem.names),
                "status": "solved" if found.is_solved else "partial",
                "dual": function and text(function.value),
                "conditions": conditions,
                "multipliers": encoded(lagrangian.convention.usual(attained.multipliers) if attained else None),
                "value": encoded(found.value),
                "x": encoded(best and best.x),
                "gap": encoded(found.gap),
            }
