"""Hand records to the wording templates, with the names that those may use, and get sections back."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from itertools import groupby
from types import SimpleNamespace
from typing import Any

import jinja2

from ...algebra.tidying import tidied
from ...descent.methods import SEARCHES
from ...descent.records import Problem
from ...formulas.expression import Expr
from ...formulas.literals import literal
from ...numbers.number import DIGITS, precision
from ...options import Options
from ...reading.points import read_pairs
from ..blocks import Section, read_sections
from ..maths import calculator, numerals
from ..maths.formulas import beside, name_tex
from ..maths.notation import Notation
from ..maths.printer import Printer
from ..sentences import Sentence
from . import tables
from .environment import blaming

# Deep nesting makes derivatives grow to many pages. Past this many nodes only their values are given.
_LONGEST_FORMULA = 6_000
# A gradient with more nodes than this is not written out again with numbers in it.
_LONGEST_SUBSTITUTION, _LONGEST_SUM = 400, 50


def _spans(numbers: Iterable[int]) -> list[str]:
    """2, 3, 4, 7 as "2 to 4" and "7"."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return [text for run in runs for text in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run))]


def _kept_rows(count: int, most: int = 10) -> list[int]:
    """The rows of a table that are worth showing: all, or else the first few and the last two."""
    return list(range(count)) if count <= most else [*range(6), count - 2, count - 1]


def _is_writable(*formulas: Expr, most: int = _LONGEST_FORMULA) -> bool:
    return sum(formula.size for formula in formulas) <= most


# The template that words the records of each module of descent/.
_WORDED_IN = {
    "stability": "solve/analysis.j2",
    "endings": "solve/answer.j2",
    "cycles": "solve/cycles.j2",
    "findings": "solve/findings.j2",
    "one_variable": "search/page.j2",
}


def _worded(record: object, *macros: jinja2.runtime.Macro) -> object:
    """The record in the words of the macro that has the name of its type; in ours, if an older override has none."""
    name, given = type(record).__name__, {macro.name: macro for macro in macros}
    if name in given:
        return given[name](record)
    ours = _WORDED_IN[type(record).__module__.rpartition(".")[2]]
    return Sentence(f"default/{ours}", name, {"it": record})


_HELPERS = {
    "worded": _worded,
    "kept_rows": _kept_rows,
    "picked": lambda items, places: [items[place] for place in places],
    "calculator": calculator,
    "writable": _is_writable,
    "tidied": tidied,
    "spans": _spans,
    "table": tables.table,
    "numbers_column": tables.numbers_column,
    "across_columns": lambda headers, cells: list(map(tables.numbers_column, headers, cells)),
    "data_columns": tables.data_columns,
    "round_columns": tables.round_columns,
    "name": name_tex,
    "over": numerals.over,
    "beside": beside,
    "bracket": numerals.bracket,
}


def notation_for(options: Options, variables: Sequence[str]) -> Notation:
    renamed = {} if options.symbols is None else read_pairs(options.symbols, "--symbols", "step=lambda")
    # A fixed step that is a letter may go by that letter.
    step = literal(options.step) if SEARCHES[options.line_search].is_fixed else None
    kept = tuple(name for name, letter in options.parameters.letters.items() if letter != step)
    point = options.typed.point
    if not point and "notation" not in options.given and re.fullmatch("[a-eg-z]|theta", " ".join(variables)):
        # The iterates of f(w) are w₀, w₁ and so on.
        point = variables[0]
    if point and not {"point", "x"} & set(renamed) and point not in renamed.values():
        renamed["point"] = point
    taken = kept + tuple(options.parameters.data) + ((options.typed.function,) if options.typed.function != "f" else ())
    return _notation(options.notation, tuple((role, str(x)) for role, x in renamed.items()), tuple(variables), taken)


@lru_cache(maxsize=32)
def _notation(
    name: str, renamed: tuple[tuple[str, str], ...], variables: tuple[str, ...], kept: tuple[str, ...]
) -> Notation:
    return Notation(name, dict(renamed), variables, kept)


def names_for(options: Options, variables: Sequence[str], sign: int = 1, step: str | None = None) -> dict[str, Any]:
    """What every template sees."""
    notation = notation_for(options, variables)
    show = Printer(notation, options, variables, step)
    letters, scalar = notation.letters, len(variables) == 1
    f = name_tex(options.typed.function)
    nabla = estimate = f"{f}'" if scalar else f"\\nabla {f}"
    if options.gradient != "exact":
        estimate = f"\\tilde{{{f}}}'" if scalar else f"\\tilde{{\\nabla}} {f}"

    def gradient(k: object) -> str:
        return notation.indexed("gradient", k) if letters["gradient"] else f"{estimate}({notation.indexed('point', k)})"

    def downhill(k: object) -> str:
        return ("-" if sign > 0 else "") + (f"{letters['weights']} " if options.scale else "") + gradient(k)

    def norm(tex: str) -> str:
        return f"\\lvert {tex} \\rvert" if scalar else f"\\lVert {tex} \\rVert"

    def transposed(tex: str) -> str:
        return tex if scalar else f"({tex})^T" if "^" in tex or " " in tex else f"{tex}^T"

    return _HELPERS | {
        "options": options,
        "f": f,
        "variables": tuple(map(name_tex, variables)),
        "scalar": scalar,
        "show": show,
        "column": partial(tables.column, show),
        "columns": lambda pairs, **settings: [tables.column(show, *pair, **settings) for pair in pairs],
        "letters": SimpleNamespace(**letters),
        "spare": notation.spare,
        "like": notation.like,
        "indexed": notation.indexed,
        "X": partial(notation.indexed, "point"),
        "S": partial(notation.indexed, "direction"),
        "T": partial(notation.indexed, "step"),
        "G": gradient,
        "downhill": downhill,
        "minimizing": sign > 0,
        "t": show.step,
        "stem": show.step.partition("_")[0],
        "phi": letters["line"],
        "K": letters["index"],
        "nabla": nabla,
        "estimate": estimate,
        "norm": norm,
        "transposed": transposed,
    }


def _is_brief(problem: Problem) -> bool:
    compact, objective = problem.compact, problem.objective
    # A sum has a short gradient of its own, and a table of its terms.
    longest = _LONGEST_SUM if compact and compact.gradient and not objective.quadratic else _LONGEST_SUBSTITUTION
    return problem.options.gradient == "exact" and sum(partial.size for partial in objective.partials) <= longest


def problem_names(problem: Problem, options: Options, step: str | None = None) -> dict[str, Any]:
    objective = problem.objective
    finest = options.accuracy if options.gradient == "exact" else options.delta * options.delta
    counted = problem.rounds or options.own["evaluations"]
    return names_for(options, objective.variables, problem.sign, step) | {
        "problem": problem,
        "objective": objective,
        # One who writes a sum does not want to see all its terms.
        "writable": partial(_is_writable, most=_LONGEST_SUBSTITUTION) if problem.compact else _is_writable,
        "brief": _is_brief(problem),
        # Enough places to follow a numerical search or a finite difference.
        "step_places": options.places if counted and options.gradient == "exact" else 2 - finest.real.adjusted(),
    }


def write(environment: jinja2.Environment, template: str, names: dict[str, Any], digits: int = DIGITS) -> list[Section]:
    objects: list[Any] = []
    with precision(digits), blaming(names["options"].templates):
        if names["options"].templates and isinstance(names.get("problem"), Problem):
            from .outdated import check_overrides

            check_overrides(environment, names["problem"])
        words: Any = environment.get_template("shared/words.j2").module
        goal = SimpleNamespace(**(words.minimizing if names["minimizing"] else words.maximizing))
        text = environment.get_template(template).render(names, objects=objects, modules={}, goal=goal, words=words)
        if names["options"].templates and names["f"] != "f" and "f" not in names["variables"]:
            from .overrides import with_function_named

            text, objects = with_function_named(names["f"], text, objects)
        return read_sections(text, objects)
