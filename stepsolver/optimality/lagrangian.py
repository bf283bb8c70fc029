"""The Lagrangian, in the convention of the page, and the gradients of the constraints at a point."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy

from ..algebra.linear import Vector, solve
from ..algebra.objective import Objective
from ..algebra.region import holds
from ..algebra.terms import factored
from ..algebra.tidying import like_terms_collected
from ..algebra.values import Values, value_at
from ..formulas.bridge import Sym, from_sympy
from ..formulas.expression import Expr, Name, summands, whole
from ..formulas.simplify import add, multiply
from ..numbers.number import ZERO
from ..numbers.signs import NONNEGATIVE, Condition
from .program import MAXIMUM, MINIMUM, Program, standard_form


class Lagrangian(NamedTuple):
    """L = scale·f + Σ signs[i]·multipliers[i]·g[i].

    `turned` says that the inequalities are written as −g ≥ 0, and then subtracted.
    """

    scale: int
    signs: tuple[int, ...]
    multipliers: tuple[Sym, ...]
    turned: bool

    def expr(self, program: Program) -> Sym:
        parts = zip(self.signs, self.multipliers, program.gs, strict=True)
        return sympy.Add(self.scale * program.f, *[sign * m * g for sign, m, g in parts])

    def stationarity(self, program: Program) -> list[Expr]:
        """The partial derivatives of L, in the form in which f and the constraints were written."""
        if any(power.exp.free_symbols for power in self.expr(program).atoms(sympy.Pow)) and program.letters:
            return [from_sympy(entry) for entry in program.gradient(self.expr(program))]
        constraints = [Objective(standard_form(c), program.names).partials for c in program.constraints]
        rows = []
        for k, own in enumerate(map(like_terms_collected, program.objective.partials)):
            parts = [multiply(whole(self.scale), part) for part in summands(own)]
            for sign, m, partials in zip(self.signs, self.multipliers, constraints, strict=True):
                parts.append(multiply(whole(sign), Name(m.name), partials[k]))
            rows.append(add(*parts) if constraints else own)
        return rows

    def usual(self, own: Vector) -> Vector:
        """The multipliers of f + Σλg."""
        return tuple(m * (sign * self.scale) for m, sign in zip(own, self.signs, strict=True))

    def sign_for(self, goal: int, index: int) -> int:
        """That of an inequality's multiplier at a minimum or a maximum."""
        return goal * self.scale * self.signs[index]


def lagrangian_for(program: Program, goals: Sequence[int], minus: bool) -> Lagrangian:
    """With one goal, every inequality's multiplier is to be non-negative."""
    names: dict[int, str] = {}
    for indices, letters in ((program.equalities, ("lambda", "mu", "nu")), (program.inequalities, ("u", "v", "w"))):
        letter = program.unused(*letters)
        names |= {i: letter + (str(i + 1) if len(program.gs) > 1 else "") for i in indices}
    bounded = bool(program.inequalities)
    turned = bounded and minus and tuple(goals) == (MINIMUM,)
    scale = -1 if bounded and not minus and tuple(goals) == (MAXIMUM,) else 1
    indices = tuple(range(len(program.gs)))
    signs = tuple(-1 if minus and not (turned and i in program.inequalities) else 1 for i in indices)
    return Lagrangian(scale, signs, tuple(sympy.Symbol(names[i], real=True) for i in indices), turned)


def rank(rows: Sequence[Vector]) -> int:
    return len(rows[0]) - len(solve(tuple(rows), (ZERO,) * len(rows)).free) if rows else 0


def normals(program: Program, indices: Sequence[int], at: Values) -> list[Vector]:
    return [tuple(value_at(entry, at) for entry in program.gradient(program.gs[i])) for i in indices]


def allowed_goals(program: Program, lagrangian: Lagrangian, multipliers: Vector) -> frozenset[int]:
    def allows(goal: int, i: int) -> bool:
        value = multipliers[i] * lagrangian.sign_for(goal, i)
        return holds(Condition(lagrangian.multipliers[i], NONNEGATIVE), {lagrangian.multipliers[i].name: value})

    return frozenset(goal for goal in (MINIMUM, MAXIMUM) if all(allows(goal, i) for i in program.inequalities))


def equation_label(program: Program, index: int) -> int:
    """Of a constraint in a system: an equation's follows those of ∇L = 0, and an active inequality's is negative."""
    return len(program.symbols) + 1 + program.equalities.index(index) if index in program.equalities else -1 - index


def without_exponential(program: Program) -> tuple[Sym, ...] | None:
    """Without constraints: the partial derivatives less an exponential factor that each has, if they have one."""
    if program.gs or len(program.symbols) == 1 or not program.f.has(sympy.exp) or program.nonsmooth or program.domain:
        return None
    products = list(map(factored, program.gradient(program.f)))
    rests = [tuple((base, n) for base, n in product.powers if base.func is not sympy.exp) for product in products]
    if not all(0 < len(rest) < len(product.powers) for rest, product in zip(rests, products, strict=True)):
        return None
    return tuple(product._replace(powers=rest).expr for rest, product in zip(rests, products, strict=True))
