"""The one table of tasks, which the command line, Python and problem sets all read.

A task is the module of its name in this folder. That has `read(f, options)`, which checks the input and returns the
question; `work(question)`, which returns a Report; and the public function. The table itself loads no SymPy, so that
--help answers at once.
"""

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from ..descent.methods import SEARCHES
from ..errors import MAX_ROUNDS
from ..options import APPEARANCE, DOCUMENT, OUTPUT, Spec
from ..reading.specs import IN_ONE_VARIABLE, SOLVING, SPECS

if TYPE_CHECKING:
    from .report import Report


class Task(NamedTuple):
    name: str
    summary: str
    # The options that pose the problem, and those that shape its document.
    options: tuple[str, ...]
    output: tuple[str, ...]
    # Where an option means less, or something else, in this task: the fields of its Spec that differ.
    narrowed: Mapping[str, Mapping[str, Any]] = {}

    @property
    def specs(self) -> dict[str, Spec]:
        specs = {name: SPECS[name] for name in self.options + self.output}
        return specs | {name: specs[name]._replace(**fields) for name, fields in self.narrowed.items()}

    @property
    def module(self) -> ModuleType:
        return import_module(f".{self.name}", __name__)

    def read(self, f: object, values: Mapping[str, Any]) -> Any:
        """The question, of the module's own type, from a formula and the options as the user gave them."""
        from ..numbers.number import precision
        from ..reading.settings import read_options

        with precision():
            return self.module.read(f, read_options(values, self.specs))

    def work(self, question: Any) -> "Report":
        report: Report = self.module.work(question)
        return report


_POSING = ("vars", "let", "matrix", "linear", "constant")
_GOALS = {"minimize": {"help": "Find the minimum, as is the default."}, "maximize": {"help": "Find the maximum."}}
_TABLE = (
    Task("solve", "Work a descent on the function F, step by step.", SOLVING, OUTPUT),
    Task(
        "search",
        "Golden section, Fibonacci, bisection and others on F of one variable.",
        (
            *("x0", "vars", "let", "maximize", "iterations", "numbers", "places"),
            *("line_search", "step", "interval", "accuracy", "answer"),
            *(name for search in IN_ONE_VARIABLE for name in SEARCHES[search].options),
        ),
        OUTPUT,
        {
            "x0": {"help": "Bracket from this point, in either sense; or the start of newton.", "metavar": "A"},
            "iterations": {"help": "Work exactly this many rounds.", "largest": 60},
            "line_search": {"choices": IN_ONE_VARIABLE, "help": "The search. Default: golden."},
            "step": {
                "kind": "positive",
                "help": "The first move from --x0 or from 0, where no interval is given. Default: 1; golden 0.05.",
            },
        },
    ),
    Task(
        "gradient",
        "The gradient of F at a point, and its properties.",
        ("at", "direction", "vars", "let", "gradient", "delta", "numbers", *APPEARANCE),
        DOCUMENT,
        {"direction": {"help": "A direction to compare with the gradient."}},
    ),
    Task(
        "hessian",
        "The gradient and Hessian of F, and whether F is convex.",
        ("at", "order", "subject_to", "constants", "only", *_POSING, "keep", "numbers", *APPEARANCE),
        DOCUMENT,
        {
            "at": {"help": "Add the definiteness and the Taylor polynomial at this point."},
            "order": {
                "kind": "whole",
                "largest": 6,
                "help": "With --at: the order of the Taylor polynomial. Default: 2.",
                "metavar": "N",
            },
            "subject_to": {"help": "A bound of the region, such as 'x>0'. Repeatable."},
            "only": {"help": "Stop after the gradient and the Hessian.", "choices": ("formulas",)},
        },
    ),
    Task(
        "extrema",
        "Stationary points of F, or its extremes by Lagrange multipliers or KKT.",
        (
            *("subject_to", "minimize", "maximize", "at", "direction", "method", "lagrangian", "test", "only"),
            *(*_POSING, "keep", "numbers", *APPEARANCE),
        ),
        OUTPUT,
        {
            "at": {"help": "Test this point against the conditions."},
            "direction": {"help": "With --at: test whether this direction is feasible, and whether f improves."},
            "maximize": {"help": "Seek maxima only."},
            "method": {
                "help": "The method. By default, that of a first course.",
                "choices": ("interval", "boundary", "substitution", "lagrange", "kkt"),
            },
            "lagrangian": {"help": "The sign before the multipliers in L. By default plus, but minus for a budget."},
        },
    ),
    Task(
        "penalty",
        "Penalty, barrier and multiplier methods for F under constraints.",
        (
            *("subject_to", "minimize", "maximize", "method", "mu", "factor", "half", "multipliers", "step"),
            *("iterations", "tol", "lagrangian", *_POSING, "numbers", *APPEARANCE),
        ),
        OUTPUT,
        _GOALS
        | {
            "method": {
                "help": "The method. Default: exterior.",
                "choices": ("exterior", "barrier", "inverse-barrier", "multipliers", "uzawa"),
            },
            "factor": {"help": "What multiplies it after each round. By default 10; barriers 1/10; multipliers 1."},
            "step": {"kind": "positive", "help": "The step of uzawa. Default: 1."},
            "iterations": {"help": "The number of rounds. Default: 3.", "largest": MAX_ROUNDS},
            "tol": {"help": "Stop once the method's own measure is below this."},
        },
    ),
    Task(
        "dual",
        "The Lagrangian dual of F under constraints, and the duality gap.",
        ("subject_to", "minimize", "maximize", "lagrangian", *_POSING, "numbers", *APPEARANCE),
        DOCUMENT,
        _GOALS,
    ),
    Task(
        "simplex",
        "A linear program, by the simplex method or graphically.",
        (
            "subject_to",
            "minimize",
            "maximize",
            "method",
            "rule",
            "tableau",
            "sensitivity",
            "detail",
            "vars",
            "let",
            "places",
        ),
        OUTPUT,
        {
            "minimize": {"help": "Find the minimum."},
            "method": {
                "help": "The method. Default: two-phase.",
                "choices": ("two-phase", "big-m", "dual", "graphical", "basic"),
            },
            "detail": {"help": "How many pivots are worked in full. Default: 10."},
        },
    ),
    Task(
        "field",
        "Grad and Laplacian of F, or div and curl of three components.",
        ("coords", "at", "let", "places"),
        DOCUMENT,
    ),
)
TASKS = {task.name: task for task in _TABLE}
