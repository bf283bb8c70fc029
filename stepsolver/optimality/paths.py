"""Feasible paths: those that leave a point, and those that run away or to the edge of the domain."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, islice, permutations, product
from typing import NamedTuple

import sympy

from ..algebra.beside import sign_near_zero
from ..algebra.groebner import Budget
from ..algebra.limits import T, growth
from ..algebra.linear import Vector
from ..algebra.region import Region
from ..algebra.terms import FAILURES, by_power, collected, degree, factored, is_zero, simplest
from ..algebra.values import same, value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, rational, size
from .program import Program

_MOST_NEAR, _MOST_FAR, _MOST_CHARTS = 90, 60, 4
_BENDS = [sympy.Rational(*pair) * side for pair in ((1, 1), (2, 1), (1, 2), (3, 2), (3, 1)) for side in (1, -1)]
_LONGEST = 150
# In squares of the sizes of the paths that are tried from one point. Roots of surds are far slower than polynomials.
_WORK_NEAR = 4_000


class Path(NamedTuple):
    """The point and f, as formulas in t > 0. `sign` is that of the change in f, or of its infinite limit."""

    x: tuple[Sym, ...]
    f: Sym
    sign: int


class Parametrization(NamedTuple):
    """Some variables as formulas in the others, which solve some of the constraints."""

    free: tuple[Sym, ...]
    solved: Mapping[Sym, Sym]

    def at(self, program: Program, values: Sequence[Sym]) -> tuple[Sym, ...]:
        rule = dict(zip(self.free, values, strict=True))
        return tuple(simplest(self.solved.get(x, x).xreplace(rule)) for x in program.symbols)


def parametrizations(program: Program, indices: Sequence[int], roots: bool = True) -> Iterator[Parametrization]:
    """Each constraint is solved for a variable that stands in it once, perhaps as a power."""
    if not indices:
        yield Parametrization(program.symbols, {})
        return
    for solved_form in islice(parametrizations(program, indices[:-1], roots), _MOST_CHARTS):
        g = collected(program.gs[indices[-1]].xreplace(solved_form.solved))
        if g == 0:
            yield solved_form
        found = [(x, parts) for x in solved_form.free[::-1] if (parts := by_power(g, x)) and len(set(parts) - {0}) == 1]
        for x, parts in sorted(found, key=lambda pair: (max(pair[1]) != 1, size(pair[1][max(pair[1])]))):
            count = rational(max(parts))
            letters = [y for y in factored(parts[max(parts)]).zeros if not y.free_symbols & set(solved_form.free)]
            if any(0 in program.assumptions.signs(y) for y in letters):
                continue
            if count > 0 and (roots or (count == 1 and not parts[1].free_symbols & set(solved_form.free))):
                root = (-parts.get(0, sympy.S.Zero) / parts[max(parts)]) ** (1 / count)
                for value in (root, -root) if count.p % 2 == 0 and not x.is_nonnegative else (root,):
                    solved = {y: formula.xreplace({x: value}) for y, formula in solved_form.solved.items()}
                    yield Parametrization(tuple(y for y in solved_form.free if y != x), solved | {x: value})


def _directions(size: int) -> Iterator[tuple[int, ...]]:
    for count in dict.fromkeys((1, 2, size)):
        for places in combinations(range(size), count):
            for signs in islice(product((1, -1), repeat=count), 8):
                yield tuple(signs[places.index(i)] if i in places else 0 for i in range(size))


def _bent(size: int) -> Iterator[tuple[Sym, ...]]:
    for bend, (i, j), side in product(_BENDS, permutations(range(size), 2), (1, -1)):
        yield tuple(side * T if k == i else bend * T**2 if k == j else 0 * T for k in range(size))


def _along(program: Program, x: tuple[Sym, ...], sign_of: Callable[[Sym], int]) -> Sym | None:
    """f along the path, or None if it is shown not to be feasible in the end."""
    rule = dict(zip(program.symbols, x, strict=True))
    if sum(map(size, x)) > _LONGEST:
        raise TooHard
    under = [power.base for entry in x for power in entry.atoms(sympy.Pow) if not power.exp.is_Integer]
    if any(sign_of(base) < 0 for base in under):
        return None
    for expr, signs in program.conditions:
        if sign_of(expr.xreplace(rule)) not in signs:
            return None
    return collected(program.f.xreplace(rule))


def paths_from(program: Program, x: Vector, active: Sequence[int], hints: Sequence[Vector]) -> Iterator[Path]:
    """Paths from a point for small t, first straight and then bent. `hints` are directions worth trying."""
    start = dict(zip(program.symbols, map(program.formula, x), strict=True))
    level = program.f.xreplace(start)

    sign_of = partial(_sign_near, program)

    def through(solved_form: Parametrization) -> bool:
        with suppress(*FAILURES):
            at = program.values(x)
            return all(same(value_at(formula, at), at[y.name]) for y, formula in solved_form.solved.items())
        return False

    bound = [i for i in active if i in program.inequalities]
    budget = Budget(_WORK_NEAR if degree(program.f, program.symbols) is None else 10 * _WORK_NEAR)
    for held in ((), *[(i,) for i in bound if not program.is_linear(program.gs[i])]):
        for solved_form in islice(filter(through, parametrizations(program, (*program.equalities, *held))), 1):
            places = [program.symbols.index(y) for y in solved_form.free]
            hinted = [[side * T * program.formula(hint[i]) for i in places] for hint in hints for side in (1, -1)]
            straight = [[T * step for step in way] for way in islice(_directions(len(places)), 40)]
            for move in islice((*straight, *hinted, *islice(_bent(len(places)), _MOST_NEAR)), _MOST_NEAR):
                budget.spend(sum(map(size, (*start.values(), *move))) ** 2)
                with suppress(*FAILURES):
                    path = solved_form.at(
                        program, [start[y] + step for y, step in zip(solved_form.free, move, strict=True)]
                    )
                    if (f := _along(program, path, sign_of)) is not None and (sign := sign_of(f - level)):
                        yield Path(path, f, sign)


def branches_from(program: Program, x: Vector) -> list[Path] | None:
    """Where the equations make the feasible set the graph of a function of one variable: each way along it."""
    solved_form = next(parametrizations(program, program.equalities, False), None)
    if (
        solved_form is None
        or len(solved_form.free) != 1
        or not program.equalities
        or not all(entry.fits(8) for entry in x)
    ):
        return None
    start = dict(zip(program.symbols, map(program.formula, x), strict=True))
    found = []
    for side in (1, -1):
        path = solved_form.at(program, [start[solved_form.free[0]] + side * T])
        if (f := _along(program, path, partial(_sign_near, program))) is not None:
            found.append(Path(path, f, _sign_near(program, f - program.f.xreplace(start))))
    return found


def _sign_near(program: Program, expr: Sym) -> int:
    return 0 if is_zero(expr) else sign_near_zero(expr, program.assumptions, program.letters)


def _far_moves(program: Program, solved_form: Parametrization, bases: Sequence[Vector]) -> Iterator[list[Sym]]:
    places = [program.symbols.index(y) for y in solved_form.free]
    ones = [sympy.S.One] * len(places)
    starts = [[0 * one for one in ones], *[[program.formula(x[i]) for i in places] for x in bases], ones]
    starts = [start for k, start in enumerate(starts) if start not in starts[:k]]
    for start in starts:
        for way in islice(_directions(len(places)), 20):
            # A coordinate that runs away need not start from anywhere.
            yield [T * step if step else value for value, step in zip(start, way, strict=True)]
        for k, y in enumerate(solved_form.free):
            for cut, _ in program.feasible.line(y)[1::2]:
                if cut.exact:
                    for side in (1, -1):
                        yield [*start[:k], program.formula(cut) + side / T, *start[k + 1 :]]
    for start in starts[1:]:
        for way in islice(_directions(len(places)), 12):
            yield [value + T * step for value, step in zip(start, way, strict=True)]
    for (i, j), (a, b) in product(permutations(range(len(places)), 2), ((1, 2), (2, 1), (1, -2), (-1, 2))):
        yield [a * T if k == i else b * T if k == j else 0 * T for k in range(len(places))]
        yield [a * T if k == i else b * T**2 / 2 if k == j else 0 * T for k in range(len(places))]


def paths_to_infinity(program: Program, bases: Sequence[Vector]) -> Iterator[Path]:
    """Paths that are feasible for all large t. The sign is 0 unless f is shown to be unbounded along it."""
    letters: Region = program.assumptions

    def sign_of(expr: Sym) -> int:
        return growth(expr, letters).sign

    for held in ((), *[(i,) for i in program.inequalities[:4]]):
        for solved_form in islice(parametrizations(program, (*program.equalities, *held)), 1 if held else 2):
            for move in islice(_far_moves(program, solved_form, bases), _MOST_FAR // (4 if held else 1)):
                with suppress(*FAILURES):
                    path = solved_form.at(program, move)
                    if (f := _along(program, path, sign_of)) is not None:
                        sign = 0
                        with suppress(*FAILURES):
                            sign = growth(f, letters).infinite_sign
                        yield Path(path, f, sign)
