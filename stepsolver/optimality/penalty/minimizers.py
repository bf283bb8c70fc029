"""The lowest local minimizer of one round: by linear algebra, from the formulas, or numerically."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from ...algebra.linear import Vector, apply, definiteness, dot, solve
from ...algebra.numerical import polished
from ...algebra.points import is_empty, points_in
from ...algebra.region import Region, holds
from ...algebra.terms import FAILURES, collected
from ...algebra.values import Values, rough, same, value_at
from ...numbers.number import ZERO, Number
from ...numbers.signs import NIL, Condition
from ..candidates import same_point
from ..lagrangian import normals
from ..local import null_space
from .cases import Cases
from .descending import Descent, Floats, starts
from .function import PenaltyFunction, Piece


class Stationary(NamedTuple):
    """`at` holds the unknowns and the letters."""

    piece: Piece
    at: Values


class Minimized(NamedTuple):
    """If `is_sure`, no local minimizer is lower than `point`, or none exists. With `has_ties`, another is as low."""

    point: Stationary | None
    is_sure: bool
    is_numerical: bool = False
    has_ties: bool = False


class Minimizer:
    """One for each run. `hints` are points near which a minimizer may lie."""

    def __init__(self, function: PenaltyFunction, cases: Cases, hints: Sequence[Vector]) -> None:
        self._function, self._cases, self._hints = function, cases, hints
        self._latest: list[Floats] = []

    def minimize(self, values: Values) -> Minimized:
        function = self._function
        if function.pieces and all(piece.is_quadratic for piece in function.pieces[::-1]):
            with suppress(*FAILURES):
                return self._of_quadratics(function.pieces, values)
        points: list[Stationary] = []
        with suppress(*FAILURES):
            points = list(self._from_formulas(values))
            # A minimizer on the edge of the domain need not be stationary.
            found = self._lowest(points, self._cases.complete and not function.problem.nonsmooth)
            if found.is_sure:
                return found
        return self._numerically(values, points)

    def _of_quadratics(self, pieces: Sequence[Piece], values: Values) -> Minimized:
        points, is_complete, has_ties = [], True, False
        for piece in pieces:
            point, is_sure, is_flat = self._solved(piece, values)
            is_complete &= is_sure
            if point:
                points.append(point)
                has_ties |= is_flat
                if self._function.is_convex:
                    break
        found = self._lowest(points, is_complete)
        return found._replace(has_ties=found.has_ties or (has_ties and len(points) == 1))

    def _solved(self, piece: Piece, values: Values) -> tuple[Stationary | None, bool, bool]:
        """Of a quadratic: a stationary point in the piece; whether None is proved; whether others lie beside it."""
        names = [x.name for x in piece.unknowns]
        origin = {**values, **dict.fromkeys(names, ZERO)}
        matrix = tuple(tuple(value_at(entry, origin) for entry in row) for row in piece.hessian)
        x, free = solve(matrix, tuple(-value_at(entry, origin) for entry in piece.gradient))
        trials: list[Values] = [] if x is None else [dict(zip(names, x, strict=True))]
        region = None
        if x is not None and free and all(value.exact for value in values.values()):
            program = self._function.program
            rule = {program.formula(letter): program.formula(values[n]) for n, letter in program.letters.items()}
            conditions = [*[Condition(slope, NIL) for slope in piece.gradient], *piece.conditions]
            region = Region(Condition(collected(c.expr.xreplace(rule)), c.signs) for c in conditions)
            trials += points_in(region, piece.unknowns, {})
        inside = [at for trial in trials if _lies_in(piece, at := {**values, **trial})]
        if inside:
            return Stationary(piece, inside[0]), True, any(at != inside[0] for at in inside)
        return None, x is None or not free or (region is not None and is_empty(region)), False

    def _from_formulas(self, values: Values) -> Iterator[Stationary]:
        """Raises Undefined if a formula fails for these values."""
        for case in self._cases.solved:
            for divisor in case.working.derivation.provisos if case.working else ():
                value_at(1 / divisor, values)
            for branch in case.branches:
                found = zip(case.piece.unknowns, branch.values, strict=True)
                if _lies_in(case.piece, at := {**values, **{x.name: value_at(y, values) for x, y in found}}):
                    yield Stationary(case.piece, at)

    @cached_property
    def _starts(self) -> list[Floats]:
        return starts(self._function, self._hints)

    def _numerically(self, values: Values, known: Sequence[Stationary]) -> Minimized:
        function, points, point_of = self._function, list(known), self._function.problem.point
        for piece, start in Descent(function, values).ends([*self._latest, *self._starts]):
            with suppress(*FAILURES):
                point = self._polished(piece, start, values)
                if point and not any(same_point(point_of(point.at), point_of(other.at)) for other in points):
                    points.append(point)
                    if function.is_convex:
                        break
        found = self._lowest(points, False)
        if found.point:
            self._latest = [tuple(map(float, point_of(found.point.at)))]
        return found._replace(is_numerical=found.point not in known)

    def _polished(self, piece: Piece, start: dict[str, float], values: Values) -> Stationary | None:
        if piece.is_quadratic and (point := self._solved(piece, values)[0]):
            return point
        # At a flat minimum Newton's method only creeps, and a short guess may still prove right.
        for guess in (start, {name: round(x, 2) for name, x in start.items()}):
            if found := polished(piece.gradient, piece.hessian, guess, values):
                at = {**values, **found}
                switches = self._function.switches.items()
                own = self._function.piece([i for i, switch in switches if value_at(switch, rough(at)) > 0])
                if _lies_in(own, at) and not any(value_at(slope, rough(at)) for slope in own.gradient):
                    return Stationary(own, at)
        return None

    def _lowest(self, points: Sequence[Stationary], is_complete: bool) -> Minimized:
        if self._function.is_convex and points:
            return Minimized(points[0], True)
        verdicts = list(map(self._is_minimizer, points))
        heights: list[tuple[Number, Stationary]] = []
        for point, verdict in zip(points, verdicts, strict=True):
            if verdict:
                heights.append((value_at(point.piece.expr, rough(point.at)), point))
        is_sure = is_complete and None not in verdicts
        if not heights:
            return Minimized(None, is_sure)
        lowest = min(height for height, _ in heights)
        tied = [point for height, point in heights if same(height, lowest)]
        return Minimized(tied[0], is_sure, has_ties=len(tied) > 1)

    def _is_minimizer(self, point: Stationary) -> bool | None:
        """By the second-order test; None where that is silent."""
        function, (piece, _), at = self._function, point, rough(point.at)
        count = len(function.problem.symbols)
        basis = null_space(normals(function.problem, function.kept, at), count)
        if not basis:
            return True
        hessian = tuple(tuple(value_at(entry, at) for entry in row[:count]) for row in piece.hessian[:count])
        signs = definiteness(tuple(tuple(dot(v, apply(hessian, w)) for w in basis) for v in basis)).signs or frozenset()
        if -1 in signs:
            # Beyond a switch that is 0 the function bends upward more, which may hold the point.
            on_switches = sum(not value_at(switch, at) for switch in function.switches.values())
            return None if on_switches > 1 else False
        return True if 0 not in signs or piece.is_quadratic else None


def _lies_in(piece: Piece, at: Values) -> bool:
    return all(holds(condition, rough(at)) for condition in piece.conditions)
