"""The hessian command's study of a function's convexity."""

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum
from functools import partial

from ..algebra.linear import Vector
from ..algebra.points import is_empty
from ..algebra.region import Region
from ..algebra.smoothness import is_smooth
from ..algebra.terms import collected
from ..algebra.values import value_at
from ..errors import TooHard
from ..formulas.bridge import Sym
from ..numbers.signs import NONNEGATIVE, POSITIVE, Condition, Signs
from ..records import Record
from . import convexity as cv
from .cells import Cell, Join
from .program import Program
from .refutation import Chord, Witness, chords, witnesses


class Convexity(Enum):
    STRICTLY_CONVEX = "strictly-convex"
    CONVEX = "convex"
    AFFINE = "affine"
    CONCAVE = "concave"
    STRICTLY_CONCAVE = "strictly-concave"
    NEITHER = "neither"
    UNDECIDED = "undecided"


class Proved(Record):
    proof: cv.Proof


class Refuted(Record):
    witnesses: tuple[Witness | Chord, ...]


class OnConvexParts(Record):
    """It is proved on each convex part of the region. The middle of `gap` lies outside, if such a segment is known."""

    proof: cv.Proof
    gap: tuple[Vector, Vector] | None


class NotDecided(Record):
    minors: tuple[cv.Minor, ...]
    witnesses: tuple[Witness | Chord, ...]


class DependsOnLetters(Record):
    """Kept letters alone decide the minors' signs. What convex and concave each need, or None if it cannot be."""

    minors: tuple[cv.Minor, ...]
    convex: tuple[Condition[Sym], ...] | None
    concave: tuple[Condition[Sym], ...] | None


class Withdrawn(Record):
    """The referee has refuted the verdict."""


class ByCells(Record):
    """Each piece is convex, or each is concave, on its cell, and f bends the same way at each join."""

    sign: int
    strict: bool
    proofs: tuple[cv.Proof, ...]
    joins: tuple[Join, ...]


Finding = Proved | ByCells | Refuted | OnConvexParts | DependsOnLetters | NotDecided | Withdrawn


class Study(Record):
    hessian: tuple[tuple[Sym, ...], ...]
    finding: Finding
    # Of a function in pieces, which has these in place of one Hessian.
    cells: tuple[Cell, ...] = ()

    @property
    def proof(self) -> cv.Proof | ByCells | None:
        """That f is convex or concave on the whole region."""
        finding = self.finding
        return finding.proof if isinstance(finding, Proved) else finding if isinstance(finding, ByCells) else None

    @property
    def convexity(self) -> Convexity:
        finding = self.finding
        if proof := self.proof:
            sign, strict = proof.sign, proof.strict
            return Convexity(
                "affine" if not sign else ("strictly-" if strict else "") + ("convex" if sign > 0 else "concave")
            )
        refuted = isinstance(finding, Refuted) or (isinstance(finding, OnConvexParts) and finding.gap)
        return Convexity.NEITHER if refuted else Convexity.UNDECIDED


def study(program: Program, point: Vector = ()) -> Study:
    """If `point` is a counterexample, it is the one given."""
    return Study(program.hessian(program.f), _finding(program, point))


def _finding(program: Program, point: Vector) -> Finding:
    f, variables, region = program.f, program.symbols, program.feasible
    first = [program.values(point)] if point and not program.nonsmooth else []
    found: list[Witness | Chord] = list(witnesses(f, variables, region, program.letters, first))
    refuted = {sign for witness in found for sign in witness.refutes}
    for sign in (1, -1):
        if sign not in refuted and (proof := cv.prove(f, variables, region, sign)):
            if cv.is_convex_set(program.conditions, variables, program.assumptions):
                return Proved(proof)
            gaps = (
                c for c in chords(partial(value_at, f), variables, region, program.letters) if not isinstance(c, Chord)
            )
            return OnConvexParts(proof, next(gaps, None))
    if len(refuted) < 2 and not is_smooth(f, cv.interior(region, variables)):
        for chord in chords(
            partial(value_at, f), variables, region, program.letters, [c.expr for c in program.nonsmooth]
        ):
            if isinstance(chord, Chord) and not chord.refutes <= refuted:
                found.append(chord)
                refuted |= chord.refutes
    if len(refuted) == 2:
        return Refuted(tuple(found))
    minors: tuple[cv.Minor, ...] = ()
    with suppress(TooHard):
        minors = tuple(cv.minors_of(program.hessian(f), region, False)) if len(variables) <= 3 else ()
    values = [(len(minor.rows), _deciding(minor, region)) for minor in minors]
    fixed = minors and not any(value.free_symbols & set(variables) for _, value in values)
    orthant = all(c.expr in variables and c.signs == POSITIVE for c in program.domain)
    if fixed and program.letters and orthant and not (program.gs or program.nonsmooth):
        return DependsOnLetters(minors, *[needs(values, program.assumptions, sign, NONNEGATIVE) for sign in (1, -1)])
    return NotDecided(minors, tuple(found))


def _deciding(minor: cv.Minor, region: Region) -> Sym:
    """Without its positive factors."""
    return minor.value._replace(powers=tuple(x for x in minor.value.powers if region.signs(x[0]) != POSITIVE)).expr


def needs(
    minors: Sequence[tuple[int, Sym]], given: Region, sign: int, signs: Signs
) -> tuple[Condition[Sym], ...] | None:
    """What the letters must meet for minors of these orders to fit a matrix of this sign; None if they cannot."""
    wanted = [Condition(collected(value * sign**order), signs) for order, value in minors]
    wanted = [condition for condition in dict.fromkeys(wanted) if not given.shows(condition)]
    if is_empty(given.within(*wanted)):
        return None
    for condition in list(wanted):
        if given.within(*[other for other in wanted if other != condition]).shows(condition):
            wanted.remove(condition)
    return tuple(wanted)
