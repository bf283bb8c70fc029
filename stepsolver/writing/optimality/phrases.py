"""The problem as it is posed, and the phrases that all parts of a page share."""

from collections.abc import Callable, Iterable, Sequence
from types import SimpleNamespace
from typing import Any

import sympy

from ...algebra.linear import Vector
from ...algebra.terms import simplest
from ...equations.steps import Assignment, Isolated
from ...formulas.bridge import Sym
from ...formulas.derivative import Differentiator
from ...formulas.expression import Expr, Name, Neg, Product, Quotient, Sum, walk
from ...formulas.pieces import within
from ...formulas.simplify import multiply
from ...numbers.number import Number
from ...numbers.signs import Condition
from ...optimality.families import Family
from ...optimality.local import HigherDerivative, Kind, PointTest
from ...optimality.program import Program
from ...options import Options
from ...reading.program import Posed
from ..maths.formulas import name_tex, script
from ..maths.measure import is_wider, width
from ..maths.printer import Printer, array
from ..pages.wording import names_for
from ..sentences import Passage, Sentence, Wording
from .printer import WIDEST_MATRIX, AlgebraPrinter

say = Wording("extrema/words.j2")


class Phrases:
    def __init__(self, posed: Posed, options: Options) -> None:
        self.posed, self.program, self.options = posed, posed.program, options
        self.names = names_for(options, self.program.names)
        self.show: Printer = self.names["show"]
        self.tex = AlgebraPrinter(self.show, self.program)
        self.scalar = len(self.program.names) == 1

    def template_names(self, **page: object) -> dict[str, Any]:
        program, at = self.program, self.posed.written_point
        values = [f"{name_tex(name)} = {self.show.written(x)}" for name, x in self.options.parameters.values.items()]
        point = None
        if at:
            point = (
                f"{self.names['variables'][0]} = {self.show.written(at[0])}" if self.scalar else self.show.arguments(at)
            )
        compact, typed = self.posed.compact, program.source or program
        return self.names | {
            "objective": program.objective,
            "setting": "inequalities" if program.inequalities else "equations" if program.gs else "free",
            "constrained": bool(program.gs),
            "has_equations": bool(program.equalities),
            "restricted": bool(program.stated),
            "page": SimpleNamespace(
                function=say.function(formula=compact.written if compact else typed.objective.expr, compact=compact),
                parameters=say.parameters(values=values, conditions=self.conditions(program.assumptions.conditions)),
                constraints=self.tex.constraints(typed.stated),
                point=point,
                **page,
            ),
        }

    def domain(self, is_feasible: bool = True) -> Passage:
        """`is_feasible` says that the page deals only with feasible points."""
        program = self.program
        needs = [condition for condition in program.domain if condition not in program.strict]
        if needs and program.gs and is_feasible:
            # What the linear constraints ensure goes without saying.
            linear = program.assumptions.within(*[c for c in program.g_conditions if program.is_linear(c.expr)])
            needs = [condition for condition in needs if not linear.shows(condition)]
        return Passage(
            self._with_moduli(program.source) if program.source else None,
            say.multiplied_out() if self.posed.compact and not program.source else None,
            say.domain(conditions=self.conditions(needs)) if needs else None,
        )

    def _with_moduli(self, typed: Program) -> Sentence:
        formula = self.program.objective.expr
        pieces = [node for x in (typed.objective.expr, *[c.expr for c in typed.stated]) for node in within(x)]
        changed = [new for new, old in zip(self.program.stated, typed.stated, strict=True) if new != old]
        return say.with_moduli(
            styles=sorted({node.style for node in pieces}),
            formula=self.show.written(formula) if formula != typed.objective.expr else "",
            constraints=self.tex.constraints(changed),
        )

    def conditions(self, conditions: Iterable[Condition[Sym]]) -> list[str]:
        return once(map(self.tex.condition, conditions))

    def zeros(self, exprs: Iterable[Sym]) -> list[str]:
        return once(map(self.tex.zero_of, exprs))

    def assignments(self, pairs: Iterable[Assignment | Isolated]) -> list[str]:
        return once(f"{self.tex(pair.unknown)} = {self.tex.neat(pair.value)}" for pair in pairs)

    def points(self, *points: Vector) -> Sentence:
        rounded = not self.scalar and self.tex.is_rounded(*points)
        return say.points(points=once(map(self.tex.point, points)), rounded=rounded)

    def solutions(self, points: Sequence[Vector]) -> Sentence:
        """With the coordinates named where their order, as in (h, r), is not that of the formula."""
        met = [node.name for node in walk(self.program.objective.expr) if isinstance(node, Name)]
        is_plain = list(dict.fromkeys(met)) == list(self.program.names) or all(
            x[0] in "xyz" for x in self.program.names
        )
        return self.points(*points) if is_plain or self.scalar else self.named_points(points, self.tex.point)

    def named_points(self, points: Sequence[Vector], printer: Callable[[Vector], str]) -> Sentence:
        """The first, and each that is rounded, says which coordinate is which."""
        names = "" if self.scalar else f"({', '.join(self.names['variables'])}) = "
        texts = [
            names + printer(x) if not place or self.tex.is_rounded(x) else printer(x) for place, x in enumerate(points)
        ]
        return say.points(points=texts, rounded=False)

    def family(self, family: Family) -> Sentence:
        equations = [*self.assignments(family.solved), *map(self.tex.zero_of, family.equations)]
        in_domain = bool(self.program.domain) and not (self.program.stated or family.singular)
        return say.family(conditions=[*equations, *self.tex.conditions(family.conditions)], in_domain=in_domain)

    def nature(self, kind: Kind, singular: bool = False) -> str:
        """Only a stationary point of a function of several free variables is called a saddle."""
        return "neither" if kind is Kind.SADDLE and (singular or self.scalar or self.program.gs) else kind.value

    def nature_of(self, test: PointTest) -> str:
        if test.kind is Kind.SADDLE and isinstance(test.finding, HigherDerivative):
            return "inflection"
        return self.nature(test.kind, test.candidate.multipliers is None)

    def gap(self, level: Number) -> str:
        """f − level."""
        return f"{self.names['f']} {self.tex.minus(level)}" if level else str(self.names["f"])

    def partial(self, function: str, *axes: int) -> str:
        """f_x, f_xy and the like."""
        names = [self.names["variables"][axis] for axis in axes]
        index = (" " if len(names[0]) > 1 else "").join(names)
        return (f"{{{function}}}" if "_" in function else function) + script("_", index)

    def derivative(self) -> Expr:
        """In one variable. That of a quotient is as the quotient rule gives it."""
        expr, slope = self.program.objective.expr, Differentiator(self.program.names[0])
        if not (isinstance(expr, Quotient) and all(part.names for part in expr.parts)) or self.program.nonsmooth:
            return self.program.objective.partials[0]
        top, bottom = expr.parts
        first, second = (_product(slope(one), other) for one, other in ((top, bottom), (bottom, top)))
        return Quotient(Sum(first, Neg(second)), multiply(bottom, bottom))

    def second_derivative(self, function: str, i: int, j: int) -> str:
        return f"{function}''({self.names['variables'][0]})" if self.scalar else self.partial(function, i, j)

    def hessian(self, rows: Sequence[Sequence[Sym]], function: str, stop: str = ".") -> Sentence:
        """As a matrix. If that is too wide, its longest entries stand below it."""
        # Multiplied out, the derivative of x/|x| has terms that cancel.
        rows = [[simplest(entry) if entry.has(sympy.Abs) else entry for entry in row] for row in rows]
        if block := self.tex.matrix(rows):
            name = self.second_derivative(function, 0, 0) if self.scalar else self.names["letters"].hessian
            return say.displayed(formulas=[f"{name} = {block}"], stop=stop)
        places = [(i, j) for i in range(len(rows)) for j in range(i, len(rows))]
        cells, entries = [list(map(self.tex.neat, row)) for row in rows], {}
        for i, j in sorted(places, key=lambda place: -width(cells[place[0]][place[1]])):
            name = self.second_derivative(function, i, j)
            entries[i, j] = f"{name} = {cells[i][j]}"
            cells[i][j] = cells[j][i] = name
            if not is_wider(array(cells), WIDEST_MATRIX):
                matrix = f"{self.names['letters'].hessian} = {array(cells)}"
                return say.with_entries(matrix=matrix, entries=[entries[x] for x in sorted(entries)], stop=stop)
        return say.by_entries(entries=say.displayed(formulas=[entries[x] for x in places], stop=stop))

    def numbered(self, equations: Iterable[tuple[str, int]], stop: str = ".") -> Sentence:
        """Each formula on display, with the number of its label."""
        return say.numbered(equations=[[tex, self.tex.number(label)] for tex, label in equations], stop=stop)


def _product(slope: Expr, other: Expr) -> Expr:
    return Product(slope, other) if isinstance(slope, Sum) and isinstance(other, Sum) else multiply(slope, other)


def once(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def infinity(sign: int) -> str:
    return "\\infty" if sign > 0 else "-\\infty"
