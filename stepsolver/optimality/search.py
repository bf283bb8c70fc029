"""Every point that may be an extremum: by each set of active constraints, and where a gradient fails."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from math import comb

import sympy

from ..algebra.linear import Vector, determinant, solve
from ..algebra.polyhedra import as_row
from ..algebra.powers import has_lettered_power
from ..algebra.region import holds
from ..algebra.terms import collected, degree, derivative_of, factored, is_zero
from ..algebra.values import Values, rough, value_at
from ..equations import steps as s
from ..equations.derivation import Solver
from ..equations.state import System
from ..formulas.bridge import Sym
from ..numbers.number import ZERO, Number, Undefined
from ..numbers.signs import NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, Condition
from .candidates import Candidate, Candidates, Dependent, Infeasible, MixedSigns, Outcome, Subproblem, same_point
from .convexity import is_convex_set, prove
from .families import Unresolved, examine
from .lagrangian import Lagrangian, allowed_goals, equation_label, normals, rank, without_exponential
from .program import MAXIMUM, MINIMUM, NonSmoothSet, Program

# Past so many active sets, only those that give a point are shown in full.
MANY_SETS = 16


class CandidateSearch:
    def __init__(self, program: Program, lagrangian: Lagrangian, goals: Sequence[int]) -> None:
        self.program, self.lagrangian, self.goals = program, lagrangian, goals
        self.solver = Solver(len(program.symbols) + len(program.equalities) + 1)
        self.redundant: list[int] = []
        # Whether every corner that `degenerate` looked at was found.
        self.sure = True
        for i in program.equalities:
            earlier = [j for j in program.equalities if j < i and j not in self.redundant]
            if self._is_tied([*earlier, i], True):
                self.redundant.append(i)
        self.equalities = [i for i in program.equalities if i not in self.redundant]
        # A constraint that is active only on a non-smooth set is examined there.
        nonsmooth = {place.expr for place in program.nonsmooth if place.owner is None}
        self._usable = [i for i in program.inequalities if not set(factored(program.gs[i]).zeros) <= nonsmooth]

    def _is_tied(self, indices: Sequence[int], constants: bool = False) -> bool:
        """Whether the linear ones among these have dependent gradients, or a curved one is a multiple of another."""
        program = self.program
        curved = [factored(program.gs[i]).powers for i in indices if not program.is_linear(program.gs[i])]
        if len(set(curved)) < len(curved):
            return True
        rows = self._linear_rows(indices, constants)
        return rank(rows) < len(rows)

    def _linear_rows(self, indices: Sequence[int], constants: bool) -> list[Vector]:
        """The coefficients of the linear ones among these constraints."""
        program = self.program
        linear = [i for i in indices if program.is_linear(program.gs[i])]
        origin = program.values((ZERO,) * len(program.symbols))
        rows = normals(program, linear, origin)
        if constants:
            rows = [(*row, value_at(program.gs[i], origin)) for row, i in zip(rows, linear, strict=True)]
        return rows

    def _active_sets(self, room: int) -> Iterator[tuple[int, ...]]:
        for size in range(max(room, 0) + 1):
            yield from (
                a for a in combinations(self._usable, size) if not a or not self._is_tied([*self.equalities, *a])
            )

    def search(self) -> Candidates:
        program = self.program
        sets = list(self._active_sets(len(program.symbols) - len(self.equalities)))
        enough = len(sets) > MANY_SETS and self._has_one_optimum()
        regular, dependent = [], []
        for active in sets:
            regular.append(self._regular(active, len(sets) > MANY_SETS))
            if enough and regular[-1].found:
                return Candidates(tuple(regular), (), (), tuple(self.redundant), False, False, None, True)
        for active in sets:
            indices = [*self.equalities, *active]
            if not all(program.is_linear(program.gs[i]) for i in indices):
                dependent.append(self._singular(active, (), [program.gs[i] for i in indices]))
        nonsmooth_cases = []
        for size in range(1, min(len(program.nonsmooth), len(program.symbols)) + 1):
            for nonsmooth in combinations(program.nonsmooth, size):
                nonsmooth_cases += [self._on_nonsmooth(active, nonsmooth) for active in self._active_on(nonsmooth)]
        room, count = len(program.symbols) - len(self.equalities), len(self._usable)
        skipped = count > room, len(sets) < sum(comb(count, size) for size in range(room + 1))
        return Candidates(
            tuple(regular),
            tuple(dependent),
            tuple(nonsmooth_cases),
            tuple(self.redundant),
            *skipped,
            self._zero_gradient(),
            clashes=self._clashes(sets, room)
            if any(skipped) and len(sets) <= MANY_SETS and not program.letters
            else (),
        )

    def _clashes(self, tried: Sequence[tuple[int, ...]], room: int) -> tuple[tuple[int, ...], ...]:
        larger = (active for size in range(1, room + 2) for active in combinations(self._usable, size))
        smallest = [a for a in larger if a not in tried and all(b in tried for b in combinations(a, len(a) - 1))]
        return tuple(smallest) if all(self._clash([*self.equalities, *active]) for active in smallest) else ()

    def _clash(self, indices: Sequence[int]) -> bool:
        """Whether the linear ones have no common point, or just one, which is not on a curved one."""
        program, rows = self.program, self._linear_rows(indices, True)
        if not rows:
            return False
        x, free = solve(tuple(row[:-1] for row in rows), tuple(-row[-1] for row in rows))
        with suppress(Undefined):
            return x is None or (not free and any(value_at(program.gs[i], program.values(x)) for i in indices))
        return False

    def inside(self, nonsmooth: Sequence[NonSmoothSet]) -> tuple[Subproblem, list[Subproblem]]:
        """With no inequality active: the stationary points, and the points of each of these sets."""
        program = self.program
        equations = [s.Equation(label, entry) for label, entry in enumerate(program.gradient(program.f), 1)]
        conditions = self._conditions((), ())
        if not all(program.is_linear(e.expr) for e in equations):
            # A factor that is 0 only on an edge may be divided out.
            zeros = {factor for e in equations for factor in factored(e.expr).zeros}
            edges = [x for g in program.gs if program.is_linear(g) for x in factored(g).zeros if x in zeros]
            conditions += [Condition(x, signs) for x in edges if (signs := program.feasible.signs(x) - NIL)]
        derivation = self._solve(equations, conditions, (), False)
        smooth = Subproblem((), (), tuple(equations), derivation, self._outcomes(derivation, (), conditions, True))
        return smooth, [self._singular((), (place,), (), program.f) for place in nonsmooth]

    def _active_on(self, nonsmooth: Sequence[NonSmoothSet]) -> list[tuple[int, ...]]:
        """A constraint's kink matters only where it is active. That may take more equations than variables."""
        owners = tuple(i for i in self.program.inequalities if any(place.owner == i for place in nonsmooth))
        room = len(self.program.symbols) - len(self.equalities) - len(nonsmooth)
        sets = [active for active in self._active_sets(room) if set(owners) <= set(active)]
        return sets or ([owners] if len(nonsmooth) == 1 else [])

    def _has_one_optimum(self) -> bool:
        """Whether the problem is strictly convex, so that a KKT point is the only one."""
        program = self.program
        if (
            len(self.goals) > 1
            or program.nonsmooth
            or not is_convex_set(program.domain, program.symbols, program.assumptions)
        ):
            return False
        proof = prove(program.f, program.symbols, program.region, self.goals[0])
        convex = (prove(program.gs[i], program.symbols, program.region, 1) for i in program.inequalities)
        return (
            bool(proof and proof.strict)
            and all(convex)
            and all(program.is_linear(program.gs[i]) for i in self.equalities)
        )

    def _zero_gradient(self) -> tuple[Vector, ...] | None:
        """With one curved constraint: the points at which its gradient is 0, if there are finitely many."""
        program = self.program
        if len(program.gs) != 1 or program.is_linear(program.gs[0]):
            return None
        equations = [s.Equation(0, entry) for entry in program.gradient(program.gs[0])]
        found = self._solve(self._numbered(equations), self._conditions((0,), ()), (), True)
        return tuple(map(program.point, found.solutions)) if found.complete and not found.continua else None

    def _numbered(self, equations: Sequence[s.Equation]) -> list[s.Equation]:
        kept = {collected(e.expr): e for e in equations if not is_zero(e.expr)}
        return [s.Equation(e.label or next(self.solver.moves.labels), expr) for expr, e in kept.items()]

    def _constraints(self, active: Sequence[int], nonsmooth: Sequence[NonSmoothSet] = ()) -> list[s.Equation]:
        program, equations = self.program, []
        for i in (*self.equalities, *active):
            # As it was typed, or as the page has written it.
            turned = i in active and self.lagrangian.turned
            g = -program.gs[i] if turned else program.gs[i]
            if nonsmooth and has_lettered_power(g):
                equations.append(
                    s.Equation(
                        equation_label(program, i), _restricted(g, [x.expr for x in nonsmooth]), s.Change.NUMBERS
                    )
                )
            else:
                equations.append(s.Equation(equation_label(program, i), g))
        return equations

    def _conditions(self, active: Sequence[int], nonsmooth: Sequence[NonSmoothSet]) -> list[Condition[Sym]]:
        """What the solver must respect: the domain, and being off the other non-smooth sets.

        Inequalities that are not active are checked after solving, in `_classify_solution`.
        """
        program, owners = self.program, (None, *self.equalities, *active)
        smooth = [Condition(c.expr, NONZERO) for c in program.nonsmooth if c.owner in owners and c not in nonsmooth]
        if nonsmooth and len(nonsmooth) + len(self.equalities) + len(active) >= len(program.symbols):
            # No larger choice of sets is tried, so this one must take in the points where more of them meet.
            smooth = []
        strict = {c.expr for c in smooth}
        domain = [c._replace(signs=c.signs - NIL) if c.expr in strict else c for c in program.domain]
        bounds = [program.g_conditions[i] for i in program.inequalities if i not in active]
        # An angle is sought only within its bounds.
        angles = [c for c in bounds if program.is_linear(c.expr) and c.expr.free_symbols & program.angles]
        return [*domain, *[c for c in smooth if all(c.expr != d.expr for d in domain)], *angles, *program.window]

    def _solve(
        self,
        equations: Sequence[s.Equation],
        conditions: Sequence[Condition[Sym]],
        multipliers: Sequence[Sym],
        brief: bool,
    ) -> s.Derivation:
        program = self.program
        unknowns = (*program.symbols, *multipliers)
        own = frozenset(e.label for e in equations[len(program.symbols) :]) if multipliers else frozenset()
        limits = tuple(program.g_conditions[i] for i in program.inequalities)
        known = program.letters, program.assumptions, program.formula
        system = System(tuple(equations), unknowns, tuple(conditions), *known, frozenset(multipliers), own, limits)
        return self.solver.solve(system, brief)

    def _regular(self, active: tuple[int, ...], brief: bool) -> Subproblem:
        """Solve ∇L = 0 with these inequalities active and the multipliers of the others 0."""
        program, lagrangian = self.program, self.lagrangian
        used = [lagrangian.multipliers[i] for i in (*self.equalities, *active)]
        rest = {m: sympy.S.Zero for m in lagrangian.multipliers if m not in used}
        equations = []
        for label, x in enumerate(program.symbols, 1):
            whole = derivative_of(lagrangian.expr(program), x)
            change = s.Change.NUMBERS if whole.free_symbols & set(rest) else s.Change.NOTHING
            equations.append(s.Equation(label, whole.xreplace(rest), change))
        if plain := without_exponential(program):
            equations = [s.Equation(label, expr) for label, expr in enumerate(plain, 1)]
        equations += self._constraints(active)
        conditions = self._conditions(active, ())
        if len(self.goals) == 1:
            conditions += [Condition(lagrangian.multipliers[i], NONNEGATIVE) for i in active]
        if brief and (outright := _outright(equations, (*program.symbols, *used), conditions, program)):
            outcomes = self._outcomes(outright, active, conditions, True)
            if not any(isinstance(outcome, Candidate) for _, outcome in outcomes):
                return Subproblem(active, (), tuple(equations), outright, outcomes)
        # A root beyond a variable's own bound is dropped as it is found.
        is_curved = not all(program.is_linear(equation.expr) for equation in equations)
        bounds = [program.g_conditions[i] for i in program.inequalities if i not in active and is_curved]
        bounds = [
            c for c in bounds if len(c.expr.free_symbols) == 1 and program.is_linear(c.expr) and c not in conditions
        ]
        derivation = self._solve(equations, [*conditions, *bounds], used, brief)
        return Subproblem(
            active, (), tuple(equations), derivation, self._outcomes(derivation, active, conditions, True)
        )

    def _singular(
        self,
        active: tuple[int, ...],
        nonsmooth: tuple[NonSmoothSet, ...],
        rows: Sequence[Sym],
        restricted: Sym | None = None,
    ) -> Subproblem:
        """Where the gradients of `rows` are dependent."""
        if self.solver.is_spent:
            return Subproblem(active, nonsmooth, (), s.Derivation((), s.Unsolved(())), (), restricted or sympy.S.Zero)
        matrix = [self.program.gradient(row) for row in rows]
        columns = combinations(range(len(self.program.symbols)), len(rows)) if rows else ()
        minors = [
            s.Equation(0, determinant([[row[j] for j in chosen] for row in matrix], collected)) for chosen in columns
        ]
        own = self._numbered([*[s.Equation(0, place.expr) for place in nonsmooth], *minors])
        equations, conditions = [*own, *self._constraints(active, nonsmooth)], self._conditions(active, nonsmooth)
        derivation = self._solve(equations, conditions, (), not nonsmooth and bool(self.program.inequalities))
        outcomes = self._outcomes(derivation, active, conditions, False, restricted)
        # A non-smooth set such as x = 0 needs no solving.
        plain = [
            e for e in own[: len(nonsmooth)] if len(e.expr.free_symbols) == degree(e.expr, e.expr.free_symbols) == 1
        ]
        steps = tuple(x for x in derivation.steps if not (isinstance(x, s.Deduction) and x.reading.source in plain))
        if len(derivation.steps) - len(steps) < len(plain):
            plain, steps = [], derivation.steps
        shown, ranks = tuple(e for e in own if e not in plain), len(own) - len(nonsmooth)
        return Subproblem(active, nonsmooth, shown, derivation._replace(steps=steps), outcomes, restricted, ranks)

    def _on_nonsmooth(self, active: tuple[int, ...], nonsmooth: tuple[NonSmoothSet, ...]) -> Subproblem:
        program, zeros = self.program, [place.expr for place in nonsmooth]
        restricted = _restricted(program.f, zeros)
        alone = self._singular(active, nonsmooth, (), restricted)
        if not alone.derivation.continua or not restricted.free_symbols & set(program.symbols):
            return alone
        rows = [restricted, *[_restricted(program.gs[i], zeros) for i in (*self.equalities, *active)], *zeros]
        with suppress(Undefined):
            if not restricted.has(sympy.asin, sympy.acos, sympy.acosh):
                return self._singular(active, nonsmooth, rows, restricted)
        return replace(alone, outcomes=tuple((end, Unresolved()) for end, _ in alone.outcomes))

    def _outcomes(
        self,
        derivation: s.Derivation,
        active: tuple[int, ...],
        conditions: Sequence[Condition[Sym]],
        regular: bool,
        restricted: Sym | None = None,
    ) -> tuple[tuple[s.SystemSolution | s.Continuum, Outcome], ...]:
        program, lagrangian = self.program, self.lagrangian
        found: list[tuple[s.SystemSolution | s.Continuum, Outcome]] = []
        for end in (part.end for part in derivation.walk()):
            if isinstance(end, s.Reached):
                found += [
                    (x, self._classify_solution(x.values, active, regular)) for x in end.solutions if x.broken is None
                ]
            elif isinstance(end, s.Continuum):
                fixed = {x.name: value for x, value in end.solved if x in program.symbols}
                if len(fixed) == len(program.symbols) and not any(
                    v.free_symbols & set(end.free) for v in fixed.values()
                ):
                    found.append((end, Dependent(tuple(value_at(fixed[n], program.letters) for n in program.names))))
                    continue
                signs = [
                    [Condition(lagrangian.multipliers[i] * lagrangian.sign_for(goal, i), NONNEGATIVE) for i in active]
                    for goal in self.goals
                ]
                f = program.f if restricted is None else restricted
                found.append((end, examine(program, end, active, conditions, signs if regular else [[]], f, regular)))
        return tuple(found)

    def _classify_solution(self, values: Values, active: Sequence[int], regular: bool) -> Outcome:
        """Hold a solution against the inactive inequalities, and then its multipliers against their signs."""
        program, lagrangian = self.program, self.lagrangian
        x = program.point(values)
        levels = tuple(
            ZERO if i in (*program.equalities, *active) else _level(g, values) for i, g in enumerate(program.gs)
        )
        for i in program.inequalities:
            if not holds(Condition(sympy.Symbol("g"), NONPOSITIVE), {"g": levels[i]}):
                return Infeasible(x, i, levels[i])
        both = frozenset({MINIMUM, MAXIMUM})
        if not regular:
            return Candidate(x, program.value(x), None, levels, both)
        multipliers = tuple(values.get(m.name, ZERO) for m in lagrangian.multipliers)
        if goals := allowed_goals(program, lagrangian, multipliers):
            return Candidate(x, program.value(x), multipliers, levels, goals)
        return MixedSigns(x, multipliers)

    def degenerate(self) -> list[Candidate]:
        """Points where more constraints meet than there are variables, not all linear: there the KKT may fail."""
        program = self.program
        size = len(program.symbols) - len(self.equalities)
        if len(program.inequalities) <= size or all(map(program.is_linear, program.gs)):
            return []
        points: list[Candidate] = []
        for active in self._active_sets(size):
            if len(active) == size:
                corner = self._solve(self._constraints(active), self._conditions(active, ()), (), True)
                self.sure &= corner.complete
                for point in (self._classify_solution(values, active, False) for values in corner.solutions):
                    if isinstance(point, Candidate) and not any(same_point(point.x, p.x) for p in points):
                        busy = [i for i in point.active if i not in self.redundant]
                        curved = not all(program.is_linear(program.gs[i]) for i in busy)
                        if len(busy) > len(program.symbols) and curved:
                            points.append(point)
        return points


def _outright(
    equations: Sequence[s.Equation], unknowns: Sequence[Sym], conditions: Sequence[Condition[Sym]], program: Program
) -> s.Derivation | None:
    """A linear system without its steps, for one of many sets that will not be shown."""
    rows = [as_row(e.expr, False, 0) for e in equations]
    if program.letters or None in rows:
        return None
    matrix = tuple(tuple(Number(row.rates.get(x, 0)) for x in unknowns) for row in rows if row)
    found = solve(matrix, tuple(Number(-row.constant) for row in rows if row))
    if found.particular is None:
        return s.Derivation((), s.Closed())
    values = {x.name: value for x, value in zip(unknowns, found.particular, strict=True)}
    solution = s.SystemSolution(values, next((c for c in conditions if not holds(c, values)), None))
    return None if found.free else s.Derivation((), s.Reached((solution,)))


def _level(g: Sym, values: Values) -> Number:
    """The exact value of g; or 0 if its decimal value is 0, which a long form might hide."""
    return value_at(g, values) if value_at(g, rough(values)) else ZERO


def _restricted(expr: Sym, zeros: Sequence[Sym]) -> Sym:
    """With 0 for each variable that is 0, and each root or modulus of something that is."""
    # A power with letters may have the base 0 only if they make its exponent positive.
    roots = [p for p in expr.atoms(sympy.Pow) if not p.exp.is_Integer and (p.exp.is_positive or p.exp.free_symbols)]
    nodes = [*expr.atoms(sympy.Abs), *roots]
    expr = expr.xreplace({node: sympy.S.Zero for node in nodes if set(factored(node.args[0]).zeros) & set(zeros)})
    plain = expr.xreplace({x: sympy.S.Zero for x in zeros if x.is_Symbol})
    return expr if plain.has(sympy.zoo, sympy.nan) else plain
