"""extrema: stationary points, Lagrange multipliers and the KKT conditions."""

from typing import Any, NamedTuple

import jinja2
import sympy

from ..algebra.linear import Vector, scaled
from ..algebra.objective import Objective
from ..algebra.values import value_at
from ..errors import StepsolverError
from ..formulas.bridge import Sym, from_sympy
from ..numbers.functions import sympy_value
from ..numbers.number import ZERO
from ..numbers.signs import RELATIONS
from ..optimality.claim import NotDifferentiable, NotStationary, Outside, Satisfied, Violated, WrongSigns
from ..optimality.extremes import Completion, Extremes, find_extremes, test_point
from ..optimality.local import FamilyTest, Kind, PointTest
from ..optimality.program import MAXIMUM, MINIMUM
from ..optimality.reasons import Attained, NotEstablished
from ..optimality.refereeing import refereed_extremes
from ..options import Options
from ..reading.program import Posed, read_program
from ..writing.blocks import Section
from ..writing.extras import require
from ..writing.figures.chart import Chart, Marker
from ..writing.formats.json import encoded
from ..writing.maths.chain import ROUNDED
from ..writing.optimality.extrema import extrema_names
from ..writing.optimality.phrases import Phrases
from ..writing.pages.wording import names_for, notation_for, write
from . import TASKS
from .hessian import within_limits
from .report import Report

_MARKERS = {
    Kind.MINIMUM: Marker.DOWN,
    Kind.MAXIMUM: Marker.UP,
    Kind.SADDLE: Marker.CROSS,
    Kind.INCONCLUSIVE: Marker.RING,
}
_PARTIAL = "Not every equation could be solved exactly, so there may be points besides those listed."


class Question(NamedTuple):
    posed: Posed
    goals: tuple[int, ...]
    options: Options


def extrema(f: Any = None, subject_to: Any = None, **options: Any) -> Report:
    """Find and classify the stationary points of `f`, or its extremes subject to constraints."""
    return work(TASKS["extrema"].read(f, {"subject_to": subject_to, **options}))


def read(f: object, options: Options) -> Question:
    with within_limits():
        posed, options = read_program(f, options)
    notation_for(options, posed.program.names)
    flags = {"min": options.minimize, "max": options.maximize}
    if posed.goal and flags[other := "max" if posed.goal == "min" else "min"]:
        raise StepsolverError(f"The formula says {posed.goal}, but --{other}imize is given. Drop one of them.")
    goals = tuple(goal for goal, word in ((MINIMUM, "min"), (MAXIMUM, "max")) if flags[word] or posed.goal == word)
    return Question(posed, goals or (MINIMUM, MAXIMUM), options)


def work(question: Question) -> Report:
    posed, goals, options = question
    minus = options.lagrangian == "minus"
    with within_limits():
        if posed.written_point:
            found = test_point(posed.program, goals, minus, posed.point)
        else:
            found = find_extremes(posed.program, goals, minus)
        found = refereed_extremes(found)
    warning = _PARTIAL if found.status is Completion.PARTIAL and not found.withdrawn else ""
    return Report(ExtremaSource(question, found), options, found.status is not Completion.INFEASIBLE, warning)


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What extrema/question.j2 needs."""
    return Phrases(question.posed, options).template_names(
        sense=question.goals[0] if len(question.goals) == 1 else None
    )


class ExtremaSource:
    def __init__(self, question: Question, found: Extremes) -> None:
        self.question, self.found = question, found

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        program = self.found.program
        drawable = len(program.names) <= 2 and not program.letters
        chart = self.chart(options) if figure or (figure is None and drawable) else None
        with within_limits():
            names = extrema_names(Phrases(self.question.posed, options), self.found)
            return write(templates, "extrema/page.j2", names | {"chart": chart})

    def chart(self, options: Options) -> Chart:
        found, program = self.found, self.found.program
        if len(program.names) > 2 or program.letters:
            raise StepsolverError("The figure is drawn for one or two variables, and without kept letters.")
        require("matplotlib", "The figure")
        from ..writing.figures.feasible import extrema_chart

        def function(expr: Sym) -> Objective:
            return Objective(from_sympy(expr), program.names)

        with within_limits():
            show = names_for(options, program.names)["show"]

            def label(x: Vector) -> str:
                short = all(entry.rational and entry.fits(2) for entry in x)
                texts = [str(e.fraction) if short else show.rough(e).replace(ROUNDED, "") for e in x]
                return texts[0] if len(x) == 1 else f"({', '.join(texts)})"

            points = [(t.candidate.x, _MARKERS[t.kind], label(t.candidate.x)) for t in found.tests]
            if found.claim and not points:
                points = [(found.claim.x, Marker.RING, label(found.claim.x))]
            others = [test.family.sample for test in found.families]
            if len(program.names) == 1:
                others += [(value_at(end.value, {}),) for end in program.feasible.ends(*program.symbols) if end]
            bounds = [program.gs[i] for i in program.inequalities]
            bounds += [-min(c.signs) * c.expr for c in program.strict if len(c.signs) == 1]
            bounds += [-c.expr for c in program.domain if c.expr.is_Symbol and 0 in c.signs and program.gs]
            return extrema_chart(
                program.objective,
                points,
                others if points or others else [(ZERO,) * len(program.names)],
                [function(program.gs[i]) for i in program.equalities],
                list(map(function, bounds)),
                [function(zero) for test in found.families for zero in test.family.zeros[:1]],
            )

    def data(self) -> dict[str, Any]:
        found = self.found
        with within_limits():
            data = {
                "variables": list(found.program.names),
                "status": found.status.value,
                "complete": found.complete,
                "points": list(map(self._point, found.tests)),
                "families": [
                    *map(self._family, found.families),
                    *(map(self._row, found.tests) if self._repeats else ()),
                ],
                "minimum": self._optimum(MINIMUM),
                "maximum": self._optimum(MAXIMUM),
            }
        if found.claim:
            verdict = type(found.claim.verdict)
            data["at"] = {"x": encoded(found.claim.x), "holds": verdict is Satisfied, "fails": _FAILURES.get(verdict)}
        elif self.question.posed.written_point:
            data["at"] = {"x": encoded(self.question.posed.point), "holds": None, "fails": None}
        return data

    @property
    def _repeats(self) -> bool:
        return bool(self.found.program.periods) and not self.found.claim

    def _point(self, test: PointTest) -> dict[str, Any]:
        found, point = self.found, test.candidate
        multipliers = None if point.multipliers is None else found.lagrangian.usual(point.multipliers)
        if multipliers and found.program.inequalities:
            allowed = point.goals & set(found.goals)
            if allowed == {MAXIMUM} or (MAXIMUM in allowed and test.kind is Kind.MAXIMUM):
                multipliers = scaled(-1, multipliers)
        return {
            "x": encoded(point.x),
            "f": encoded(point.f),
            "kind": test.kind.value,
            "multipliers": encoded(multipliers),
            "singular": multipliers is None,
        }

    @property
    def _shifts(self) -> dict[Sym, Sym]:
        """A whole number k1, k2, … of periods, for each variable that has one."""
        program = self.found.program
        letter = program.unused("k", "n", "m")
        return {x: length * sympy.Symbol(f"{letter}{i}") for i, (x, length, _) in enumerate(program.periods, 1)}

    def _repeated(self, expr: Sym) -> str:
        return str(expr.xreplace({x: x - shift for x, shift in self._shifts.items()}))

    def _family(self, test: FamilyTest) -> dict[str, Any]:
        family = test.family
        conditions = [f"{self._repeated(expr)} {RELATIONS[signs]} 0" for expr, signs in family.conditions]
        zeros = list(map(self._repeated, family.zeros))
        return {"equations": zeros, "conditions": conditions, "kind": test.kind.value, "f": encoded(family.f)}

    def _row(self, test: PointTest) -> dict[str, Any]:
        """A point with its copies."""
        program = self.found.program
        pairs = zip(program.symbols, test.candidate.x, strict=True)
        equations = [self._repeated(x - sympy_value(at)) for x, at in pairs]
        level = test.candidate.f if all(period.exact for period in program.periods) else None
        return {"equations": equations, "conditions": [], "kind": test.kind.value, "f": encoded(level)}

    def _optimum(self, goal: int) -> Any:
        optimum = next((x for x in self.found.optima if x.goal == goal), NotEstablished(goal))
        if not isinstance(optimum, Attained):
            return None if isinstance(optimum, NotEstablished) else "none"
        points = [point.x for point in optimum.points] or [family.sample for family in optimum.families]
        families = [list(map(self._repeated, family.zeros)) for family in optimum.families]
        return {"f": encoded(optimum.f), "points": encoded(tuple(points)), "families": families}


_FAILURES: dict[type, str] = {
    Outside: "domain",
    Violated: "feasibility",
    NotDifferentiable: "differentiability",
    NotStationary: "stationarity",
    WrongSigns: "signs",
}
