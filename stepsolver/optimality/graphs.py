"""The equations solved for some variables, so that the feasible set is a graph over the others."""

from collections.abc import Iterator, Mapping
from itertools import product

import sympy

from ..algebra.linear import Vector
from ..algebra.terms import by_power, collected, is_zero, simplest
from ..algebra.values import value_at
from ..equations.steps import Assignment
from ..equations.tactics import is_in_powers
from ..formulas.bridge import Sym, rational, size
from ..numbers.signs import NONNEGATIVE, NONZERO, POSITIVE, Condition
from ..records import Record
from .program import Program, needed_among


class Graph(Record):
    """`conditions` are all that the `free` variables must meet. A `mirrored` variable is ± its formula."""

    free: tuple[Sym, ...]
    solved: Mapping[Sym, Sym]
    conditions: tuple[Condition[Sym], ...]
    mirrored: tuple[Sym, ...] = ()
    # No root is taken of what may be 0, so every formula has a gradient.
    is_smooth: bool = True

    @property
    def assignments(self) -> tuple[Assignment, ...]:
        return tuple(Assignment(x, value) for x, value in self.solved.items())

    def put_into(self, expr: Sym) -> Sym:
        return collected(expr.xreplace(self.solved))

    def points_over(self, program: Program, x: Vector) -> list[Vector]:
        """The points of the whole problem at which the free variables have these values."""
        at = {**program.letters, **{y.name: value for y, value in zip(self.free, x, strict=True)}}
        values = [value_at(self.solved.get(y, y), at) for y in program.symbols]
        pairs = zip(program.symbols, values, strict=True)
        return list(product(*[(-value, value) if y in self.mirrored and value else (value,) for y, value in pairs]))


def graph_of(program: Program, mirrors: bool = False) -> Graph | None:
    """With `mirrors`, an equation may be solved for the square of a variable that stands only in even powers."""
    rest = [*program.domain, *[program.g_conditions[i] for i in program.inequalities]]
    graph = Graph(program.symbols, {}, tuple(rest))
    for i in program.equalities:
        if not is_zero(g := graph.put_into(program.gs[i])):
            solved = next(_solutions(program, graph, g, mirrors), None)
            if solved is None:
                return None
            graph = solved
    conditions = [Condition(graph.put_into(c.expr), c.signs) for c in graph.conditions]
    needed = needed_among(conditions, program.assumptions)
    return Graph(graph.free, graph.solved, needed, graph.mirrored, graph.is_smooth)


def _solutions(program: Program, graph: Graph, g: Sym, mirrors: bool) -> Iterator[Graph]:
    """For each variable that stands in g once, as rate·xⁿ + rest: the simplest first."""
    found = []
    for x in graph.free[::-1]:
        parts = by_power(g, x) or {}
        if len(counts := set(parts) - {0}) == 1:
            n = counts.pop()
            found.append((x, rational(n), parts[n], parts.get(0, sympy.S.Zero)))
    found.sort(key=lambda way: (way[1] != 1, bool(way[2].free_symbols), size(way[2]), abs(way[2]) != 1))
    for x, count, rate, rest in found:
        # Where the rate is 0 the equation must fail, or else x could be anything there.
        if 0 in program.region.signs(rate) and (0 in program.region.signs(rest) or not rate.has(*graph.free)):
            continue
        power, signs = simplest(-rest / rate), program.region.signs(x)
        needs, mirrored = [Condition(rate, NONZERO)], graph.mirrored
        if signs <= NONNEGATIVE and count != 1:
            needs.append(Condition(power, POSITIVE if count < 0 else signs))
        elif count.p % 2 == 0 or count.q % 2 == 0:
            others = [graph.put_into(expr) for expr in (program.f, *program.gs, *[c.expr for c in graph.conditions])]
            is_even = all(is_in_powers(expr, x, 2) for expr in others if expr.has(x))
            if not (mirrors and count == 2 and is_even) or any(value.has(x) for value in graph.solved.values()):
                continue
            needs, mirrored = [*needs, Condition(power, NONNEGATIVE)], (*mirrored, x)
        elif count < 0:
            needs.append(Condition(power, NONZERO))
        value = power if count == 1 else _root(power, count)
        solved = {y: simplest(formula.xreplace({x: value})) for y, formula in graph.solved.items()}
        yield Graph(
            tuple(y for y in graph.free if y != x),
            solved | {x: value},
            (*graph.conditions, *needs),
            mirrored,
            graph.is_smooth and (abs(count.p) == 1 or signs == POSITIVE),
        )


def _root(power: Sym, count: Sym) -> Sym:
    """An odd root of a negative number is real."""
    if power.could_extract_minus_sign() and not power.is_Add and count.p % 2 and count.q % 2:
        return -((-power) ** (1 / count))
    return power ** (1 / count)
