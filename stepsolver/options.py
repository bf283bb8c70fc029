"""The options of a problem. A method or a search declares its own, and reading/specs.py lists them all."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from .errors import MAX_ITERATIONS

if TYPE_CHECKING:
    from .formulas.expression import Expr
    from .numbers.number import Number
    from .parameters import Parameters

FORMATS = ("text", "markdown", "latex", "json", "html", "pdf", "docx")

T = TypeVar("T")


class Spec(NamedTuple):
    """`kind` says how a value is read: flag, whole, choice, path, raw, or as a number.

    A number is positive, a size (or 0), a share (between 0 and 1) or a weight (a share, or 0). `steps` is a positive
    number, a formula in k, or a number for each variable.
    """

    kind: str
    help: str
    metavar: str = ""
    choices: tuple[str, ...] = ()
    largest: int = MAX_ITERATIONS
    aliases: tuple[str, ...] = ()
    repeatable: bool = False
    # Of a method's own option: its default as it would be typed, and its label on the web page.
    default: str | None = None
    label: str = ""


class Typed(NamedTuple):
    """What the way the problem was typed says of how to show it."""

    decimals: bool = False
    function: str = "f"
    # The variable, where the start point was named after it.
    point: str = ""
    # --accuracy is a share of the first interval.
    percentage: bool = False


def _option(default: T, *spec: Any, **more: Any) -> T:
    return field(default=default, metadata={"spec": Spec(*spec, **more)})


def _choice(help_text: str, *choices: str) -> str:
    return _option(choices[0], "choice", f"{help_text} Default: {choices[0]}.", choices=choices)


def _number(default: str, *spec: Any) -> Number:
    def read() -> Number:
        # Numbers bring SymPy with them, which --help must not wait for.
        from .numbers.number import Number

        return Number(Fraction(default))

    return field(default_factory=read, metadata={"spec": Spec(*spec)})


def _no_parameters() -> Parameters:
    from .parameters import Parameters

    return Parameters()


_AS_USUAL = Typed()


@dataclass(frozen=True, eq=False, repr=False)
class Options:
    x0: Any = _option(None, "raw", "The start point, such as 0,0.", "P")
    at: Any = _option(None, "raw", "The point at which to evaluate.", "P")
    subject_to: Any = _option(None, "raw", "A constraint, such as 'x+y<=2'. Repeatable.", "C", repeatable=True)
    minimize: bool = _option(False, "flag", "Seek minima only.", aliases=("--minimise",))
    lagrangian: str = _choice("The sign before the multipliers in L.", "plus", "minus")
    test: str = _choice("The second-order test.", "minors", "eigenvalues", "bordered")
    only: str | None = _option(None, "choice", "Stop after the conditions.", choices=("conditions",))
    constants: bool = _option(False, "flag", "Add the constants of strong convexity and smoothness.")
    mu: Number = _number("1", "positive", "The first penalty parameter. Default: 1.", "MU")
    factor: Number = _number("10", "positive", "What multiplies it after each round.", "C")
    half: bool = _option(False, "flag", "Weigh the squares by half the parameter.")
    multipliers: Any = _option(None, "raw", "The first multipliers, in the order of the constraints. Default: 0.", "U")
    rule: str = _choice("Which variable enters the basis.", "dantzig", "bland")
    tableau: str = _choice("The layout of a tableau.", "z-row", "cj-zj", "zj-cj")
    sensitivity: bool = _option(False, "flag", "Add the shadow prices, and the ranges of costs and right-hand sides.")
    answer: str = _choice("The point that is boxed: the best one tried, or the last interval's.", "best", "midpoint")
    coords: str = _choice("The coordinate system.", "cartesian", "cylindrical", "spherical")
    vars: Any = _option(None, "raw", "The variables and their order; allows long names.", "X,Y")
    let: Any = _option(None, "raw", "The value of a parameter, such as b=10. Repeatable.", "B=V", repeatable=True)
    keep: Any = _option(None, "raw", "Leave a letter in the working, such as 'g>0'. Repeatable.", "G", repeatable=True)
    matrix: Any = _option(None, "raw", "In place of F: the A of x'Ax/2 + b'x + c, such as '4,2;2,2'.", "A")
    linear: Any = _option(None, "raw", "The b that goes with --matrix.", "B")
    constant: Any = _option(None, "raw", "The c that goes with --matrix.", "C")
    maximize: bool = _option(False, "flag", "Find a maximum.", aliases=("--maximise",))

    iterations: int | None = _option(None, "whole", "Work this many iterations, all in full.", "N", aliases=("-n",))
    tol: Number = _number("0.05", "positive", "The tolerance of the stopping rule. Default: 0.05.", "E")
    stop: str = _choice("What must fall below --tol.", "gradient", "value", "step", "relative-step", "error")
    max_iter: int = _option(100, "whole", "The most iterations. Default: 100.", "N")
    detail: int = _option(10, "whole", "How many iterations are worked in full. Default: 10.", "N")
    numbers: str = _choice("auto keeps short exact values, exact keeps long ones too.", "auto", "exact", "decimal")
    places: int = _option(4, "whole", "The decimals shown. Default: 4.", "N", largest=40)
    round: int | None = _option(None, "whole", "Round each new point to N places, as on paper.", "N", largest=30)

    # reading/specs.py completes the help and the choices of method, line_search and step.
    method: str = _option("steepest", "choice", "The direction rule. Default: steepest.")
    line_search: str = _option("exact", "choice", "The step rule. Default: exact;")
    direction: Any = _option(None, "raw", "The first direction.", "D")
    step: Number = _number("1", "steps", "The fixed or first trial step. Default: 1;", "T")
    interval: Any = _option(None, "raw", "Where a numerical search looks. Default: found by bracketing.", "A,B")
    accuracy: Number = _number(
        "0.0001", "positive", "Of a numerical search; or 1%, say, of its interval. Default: 0.0001.", "E"
    )
    unit_direction: bool = _option(False, "flag", "Normalize each direction.")
    scale: bool = _option(False, "flag", "Scale the variables by the Hessian's diagonal at the start.")
    gradient: str = _choice("The formula, or finite differences.", "exact", "forward", "central")
    delta: Number = _number("0.01", "positive", "The finite-difference step. Default: 0.01.", "H")

    style: str = _choice("How the exact step is derived.", "chain", "substitute", "quadratic")
    notation: str = _choice("The letters and vectors.", "tuple", "column", "ij", "superscript", "transpose")
    symbols: Any = _option(None, "raw", "Rename symbols, such as step=lambda,direction=d.", "ROLE=S", repeatable=True)
    analysis: bool = _option(False, "flag", "Add the convergence analysis.")

    standalone: bool = _option(False, "flag", "LaTeX as a complete document.")
    fragment: bool = _option(False, "flag", "LaTeX as a fragment to paste.")
    beamer: bool = _option(False, "flag", "LaTeX as slides.")
    width: Any = _option(None, "raw", "Break LaTeX for this line width, such as 8cm.", "LENGTH")
    heading_level: Any = _option(None, "raw", "Where a fragment's headings start; none for run-in bold.", "N|none")
    paper: str = _choice("Of pdf, docx and complete LaTeX.", "a4", "letter")
    delimiters: str = _choice("Round Markdown's maths.", "dollars", "brackets")
    plot: bool = _option(False, "flag", "Put the figure in the document.")
    no_plot: bool = _option(False, "flag", "Leave the figure out of html, pdf and docx.")
    plot_file: Any = _option(None, "path", "Write the figure as .svg, .png or .pdf.", "FILE")
    templates: Any = _option(None, "path", "A folder of templates that override ours one by one.", "DIR")

    # The names that the user set, as opposed to defaults.
    given: frozenset[str] = frozenset()
    # The values of the options that methods and searches declare.
    own: Mapping[str, Any] = field(default_factory=dict)
    typed: Typed = _AS_USUAL
    # --step, where it is a formula in k or has a value for each variable. `step` is then its first value.
    schedule: Expr | None = None
    axis_steps: tuple[Number, ...] = ()
    # The left, right, bottom, top and shape that a descent's figure keeps while its start point is dragged.
    window: tuple[float, ...] | None = None
    # --let and --keep as read.
    parameters: Parameters = field(default_factory=_no_parameters)

    @property
    def has_tolerance(self) -> bool:
        """Whether there is a stopping rule to meet, and not only a number of iterations."""
        return self.iterations is None or "tol" in self.given

    def number(self, name: str) -> Number:
        """The value of a method's own option that is a number with a default."""
        value: Number = self.own[name]
        return value

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            # Templates know every option by its name. Python code uses `own`, so that mypy still catches a typo.
            if name not in vars(self).get("own", ()):
                raise AttributeError(name)
            return self.own[name]


APPEARANCE = ("places", "notation", "symbols")
DOCUMENT = ("standalone", "fragment", "beamer", "width", "heading_level", "paper", "delimiters", "templates")
OUTPUT = (*DOCUMENT, "plot", "no_plot", "plot_file")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
