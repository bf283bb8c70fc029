"""The page's forms, built from the table of tasks, and a problem as the page's address holds it. No SymPy is loaded."""

import re
import shlex
import sys
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from ..descent.methods import METHODS
from ..errors import StepsolverError, quoted, suggestion
from ..options import OUTPUT, Spec, flag
from ..reading.specs import GROUPS, OWN_SPECS, TOLERANCE
from ..tasks import TASKS

CHECK = "check"
# A task or an option that is missing from these tables is on the page all the same, under its own name.
_TITLES = {"solve": "Descent", "search": "Line search", "field": "Vector field", CHECK: "Mark work"}
_IN_VIEW = {
    "solve": ("x0", "iterations", "method", "line_search", "maximize"),
    "search": ("line_search", "iterations", "interval", "x0", "accuracy", "maximize"),
    "gradient": ("at", "direction"),
    "hessian": ("at", "subject_to"),
    "extrema": ("subject_to", "minimize", "maximize"),
    "penalty": ("subject_to", "method", "mu", "iterations", "maximize"),
    "dual": ("subject_to", "maximize"),
    "simplex": ("subject_to", "method", "tableau", "sensitivity", "maximize", "minimize"),
    "field": ("coords", "at"),
    CHECK: ("x0", "iterations", "method", "line_search", "maximize", "tolerance"),
}
_LABELS = {
    "x0": "Start point",
    "at": "At the point",
    "coords": "Coordinates",
    "vars": "Variables",
    "let": "Values of letters",
    "keep": "Letters to keep",
    "linear": "Linear term",
    "test": "Second-order test",
    "mu": "First μ",
    "half": "Weight μ/2",
    "multipliers": "First multipliers",
    "rule": "Pivot rule",
    "tableau": "Layout",
    "tol": "Tolerance",
    "tolerance": "Decimals within",
    "stop": "Stopping rule",
    "max_iter": "Most iterations",
    "detail": "Worked in full",
    "places": "Decimal places",
    "round": "Round points to",
    "delta": "Difference step",
    "standalone": "Complete LaTeX",
    "fragment": "LaTeX fragment",
    "beamer": "LaTeX slides",
    "plot": "Add the figure",
    "no_plot": "No figure",
} | {name: spec.label for name, spec in OWN_SPECS.items() if spec.label}
_CHOICES = {name: method.label for name, method in METHODS.items() if method.label} | {
    "ij": "i, j",
    "inverse-barrier": "Inverse barrier",
    "fletcher-reeves": "Fletcher-Reeves",
    "polak-ribiere": "Polak-Ribière",
    "hestenes-stiefel": "Hestenes-Stiefel",
    "big-m": "Big M",
    "z-row": "Objective row on top",
    "cj-zj": "cⱼ − zⱼ underneath",
    "zj-cj": "zⱼ − cⱼ underneath",
    "relative-step": "Relative step",
}
FLAG = re.compile(r"(?<![\w'-])--([a-z][\w-]*)")
_DEFAULT = re.compile(r" ?Default: (.*?)\.?$")


def label_of(option: str) -> str:
    return _LABELS.get(option) or option.replace("_", " ").capitalize()


def choice_label(choice: str) -> str:
    return _CHOICES.get(choice, choice.capitalize())


class Field(NamedTuple):
    name: str
    spec: Spec

    @property
    def label(self) -> str:
        return label_of(self.name)

    @property
    def default(self) -> str:
        """As the help states it, if that is one value."""
        match = _DEFAULT.search(self.spec.help)
        return match[1] if match and " " not in match[1] else ""

    @property
    def hint(self) -> str:
        text = _DEFAULT.sub("", self.spec.help) if self.default else self.spec.help
        text = FLAG.sub(lambda match: f"“{label_of(match[1].replace('-', '_'))}”", text)
        return text.replace("Repeatable.", "One per line.").replace("In place of F:", "In place of the function:")

    @property
    def choices(self) -> dict[str, str]:
        """Each with its label. The default has no value, so that the address and the command leave it out."""
        labels = {choice: choice_label(choice) for choice in self.spec.choices}
        return {"": labels.pop(self.default, "Default"), **labels}


class Form(NamedTuple):
    task: str
    summary: str
    specs: dict[str, Spec]

    @property
    def title(self) -> str:
        return _TITLES.get(self.task, self.task.capitalize())

    @property
    def in_view(self) -> list[Field]:
        names = _IN_VIEW.get(self.task, tuple(self.specs)[:2])
        return [Field(name, self.specs[name]) for name in names if name in self.specs]

    @property
    def folded(self) -> dict[str, list[Field]]:
        rest = self.specs.keys() - {field.name for field in self.in_view}
        groups = {title: [Field(n, self.specs[n]) for n in names if n in rest] for title, names in GROUPS.items()}
        return {title: fields for title, fields in groups.items() if fields}


def _form(task: str, summary: str, specs: dict[str, Spec]) -> Form:
    return Form(task, summary, {name: spec for name, spec in specs.items() if spec.kind != "path"})


FORMS = {name: _form(name, task.summary, task.specs) for name, task in TASKS.items()}
FORMS[CHECK] = _form(
    CHECK,
    "Mark a descent that was worked by hand, with follow-through.",
    {name: spec for name, spec in TASKS["solve"].specs.items() if name not in ("keep", "plot", "no_plot")}
    | {"tolerance": TOLERANCE},
)


class Entry(NamedTuple):
    """What is in the form. Every option is one that the form has, so none names a path."""

    form: Form
    f: str | None
    options: dict[str, Any]
    work: str

    @property
    def posing(self) -> dict[str, Any]:
        return {name: value for name, value in self.options.items() if name not in OUTPUT}


def read_entry(query: str) -> Entry:
    values: dict[str, list[str]] = {}
    for key, value in parse_qsl(query):
        if value.strip():
            values.setdefault("iterations" if key == "n" else key.replace("-", "_"), []).append(value)
    task = values.pop("task", ["solve"])[-1]
    if task not in FORMS:
        raise StepsolverError(f"There is no task {quoted(task)}.{suggestion(task, FORMS)}")
    form, f = FORMS[task], values.pop("f", None)
    work = values.pop("work", [""])[-1] if task == CHECK else ""
    options: dict[str, Any] = {}
    for name, texts in values.items():
        if name not in form.specs:
            raise StepsolverError(f"The page has no option {quoted(name)} for this task.{suggestion(name, form.specs)}")
        lines = [line for text in texts for line in text.splitlines() if line.strip()]
        options[name] = lines if form.specs[name].repeatable else texts[-1]
    return Entry(form, f[-1] if f else None, options, work)


def command(entry: Entry, flags: frozenset[str]) -> str:
    """The command line that does the same. `flags` are those that were read as true."""
    options = ["--work", "work.txt"] if entry.form.task == CHECK else []
    for name, value in entry.posing.items():
        spec = entry.form.specs[name]
        if spec.kind == "flag":
            if name in flags:
                options.append(flag(name))
        else:
            options += [word for text in (value if spec.repeatable else [value]) for word in (flag(name), text.strip())]
    formula = [" ".join(entry.f.split())] if entry.f else []
    # Such as -h, which would be taken for an option.
    rest = [*options, "--", *formula] if formula and re.match("-[-hnfo]", formula[0]) else [*formula, *options]
    words = ["stepsolve", *([entry.form.task] if entry.form.task != "solve" else []), *rest]
    if sys.platform == "win32":
        return " ".join(word if re.fullmatch(r"[\w.-]+", word) else f'"{word}"' for word in words)
    return shlex.join(words)
