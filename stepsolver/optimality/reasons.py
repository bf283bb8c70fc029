"""What is found of a global extremum, with its evidence."""

from ..algebra.linear import Vector
from ..algebra.squares import Squares
from ..algebra.terms import Factored
from ..equations.steps import Assignment
from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..records import Record
from . import convexity as cv
from .candidates import Candidate
from .families import Family
from .paths import Path


class Convex(Record):
    """f is convex (concave, for a maximum), and so is each of the `curved` constraints. The others are linear."""

    proof: cv.Proof
    curved: tuple[int, ...]


class Reduced(Record):
    """With the equations put in, f is convex."""

    solved: tuple[Assignment, ...]
    f: Sym
    proof: cv.Proof


class ConvexLagrangian(Record):
    """With the point's multipliers, f + Σλg is convex in the variables."""

    x: Vector
    expr: Sym
    proof: cv.Proof


class Geometric(Record):
    """The problem is convex in the logarithms of the variables. `logarithm` says that ln f is taken for f."""

    logarithm: bool
    # Whether the constraints are then linear.
    linear: bool


class Means(Record):
    """The mean of these terms is at least the root of their product, and they are equal at the point.

    Either their sum is the constraint and their product rises with f, or the other way round.
    """

    terms: tuple[Sym, ...]


class CompactSet(Record):
    """The feasible set is closed and bounded, or f repeats."""


class Coercive(Record):
    """f grows without bound far away and towards any missing edge. `ruling` are highest terms that show it."""

    ruling: Sym | None
    bounded: bool


class Bound(Record):
    """f minus its value at the point has one sign."""

    form: Factored | Squares | Sym
    # It follows from the range of each sine and cosine.
    by_sines: bool


class VanishesAtInfinity(Record):
    """f tends to 0 far away."""


class BoundaryLimit(Record):
    """The set is bounded, and on its missing edge f tends to this value."""

    level: Number


class MonotoneOutside(Record):
    """In one variable, f improves towards the candidates from both ends of its interval."""

    variable: Sym
    # The equations, solved for any other variables, and f with them put in.
    solved: tuple[Assignment, ...]
    f: Sym
    # The sides, −1 and 1, on which there is room beyond the outermost candidate, each with that candidate.
    sides: tuple[tuple[int, Number], ...] = ()
    # On these it tends to 0 instead, and 0 is no better.
    fading: tuple[int, ...] = ()
    # On these it is constant.
    level: tuple[int, ...] = ()


class ByParabola(Record):
    """f is a parabola in one variable, which is best at `vertex`. There it is `f`, with one stationary point."""

    vertex: Assignment
    other: Sym
    f: Sym


class Subgradient(Record):
    """f is convex with a corner at x. The mean of its pieces' `gradients` by these `weights` meets the conditions.

    `normals` are the gradients of the active constraints, each with its index and its multiplier.
    """

    proof: cv.Proof
    x: Vector
    gradients: tuple[Vector, ...]
    weights: Vector
    normals: tuple[tuple[int, Vector, Number], ...]


class BestOfAll(Record):
    """Of a given point: the search of all the candidates has proved it."""


Reason = (
    Convex
    | Reduced
    | ConvexLagrangian
    | Geometric
    | Means
    | CompactSet
    | Coercive
    | Bound
    | VanishesAtInfinity
    | BoundaryLimit
    | MonotoneOutside
    | ByParabola
    | Subgradient
    | BestOfAll
)
# These show that a point is best without comparing it with the other candidates.
Direct = Convex | Reduced | ConvexLagrangian | Geometric | Means | Bound


class Attained(Record):
    goal: int
    f: Number
    points: tuple[Candidate, ...]
    families: tuple[Family, ...]
    reason: Reason


class Unbounded(Record):
    goal: int
    path: Path


class NoCandidate(Record):
    """A global extremum would be a local one, and there is none."""

    goal: int


class BetterPoint(Record):
    """A feasible point is better than every candidate."""

    goal: int
    x: Vector
    f: Number


class NotEstablished(Record):
    goal: int


Optimum = Attained | Unbounded | NoCandidate | BetterPoint | NotEstablished
