"""Every option, for the command line, the Python keywords and the problem-set keys. It loads no SymPy."""

from dataclasses import fields

from ..descent.methods import METHODS, SEARCHES
from ..options import Options, Spec

IN_DESCENTS = tuple(name for name, search in SEARCHES.items() if search.in_descents)
IN_ONE_VARIABLE = tuple(name for name, search in SEARCHES.items() if search.in_one_variable)
# The options that searches and methods declare.
OWN_SPECS = {name: spec for table in (SEARCHES, METHODS) for x in table.values() for name, spec in x.options.items()}


def _specs() -> dict[str, Spec]:
    specs: dict[str, Spec] = {}
    for entry in fields(Options):
        if entry.name == "unit_direction":
            for name, spec in OWN_SPECS.items():
                specs[name] = spec._replace(help=f"{spec.help} Default: {spec.default}.") if spec.default else spec
        if entry.metadata:
            specs[entry.name] = entry.metadata["spec"]
    *fixed, last = (name for name, method in METHODS.items() if method.fixed_step)
    steps: dict[str, list[str]] = {}
    for name, step in [(n, s.first_step) for n, s in SEARCHES.items()] + [
        (n, m.fixed_step) for n, m in METHODS.items()
    ]:
        steps.setdefault(step, []).append(name)
    others = "; ".join(f"{', '.join(names)} {step}" for step, names in steps.items() if step not in ("", "1"))
    search, size = specs["line_search"], specs["step"]
    return specs | {
        "method": specs["method"]._replace(choices=tuple(METHODS)),
        "line_search": search._replace(
            help=f"{search.help} fixed for {', '.join(fixed)} and {last}.", choices=IN_DESCENTS
        ),
        "step": size._replace(help=f"{size.help} {others}. A fixed step may be a formula in k, such as '1/(k+1)'."),
    }


SPECS: dict[str, Spec] = _specs()
# Of check and mark.
TOLERANCE = Spec("raw", "A decimal this close to the true value is correct, such as 0.002 or 1%.", "T")


def _span(first: str, last: str) -> tuple[str, ...]:
    names = tuple(SPECS)
    return names[names.index(first) : names.index(last) + 1]


SOLVING = ("x0", *_span("vars", "analysis"))
# The headings of --help.
GROUPS = {
    "The problem": _span("x0", "maximize"),
    "How far to go": _span("iterations", "detail"),
    "Numbers": _span("numbers", "round"),
    "Direction and step": _span("method", "delta"),
    "The working": _span("style", "analysis"),
    "The document": _span("standalone", "templates"),
}
