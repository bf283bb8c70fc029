"""A generated set, and its files."""

import csv
import io
import json
import re
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import StepsolverError, StepsolverWarning, quoted
from ..writing.files import spare_name, write_files
from ..writing.formats.json import SCHEMA
from ..writing.maths.formulas import signed_sum
from .generator import Quadratic
from .reading.files import for_spreadsheets, read_bytes
from .reading.sets import FORMULA_START, Entry, Head, SetFile, guarded

_FORMATS = ("toml", "csv", "json")


def formula(quadratic: Quadratic, sign: int) -> str:
    a, size = quadratic.hessian, len(quadratic.start)
    terms = [
        (a[i][i] // 2, f"x{i + 1}^2") if i == j else (a[i][j], f"x{i + 1}*x{j + 1}")
        for i in range(size)
        for j in range(i, size)
    ]
    terms += [(b, f"x{i + 1}") for i, b in enumerate(quadratic.linear)]
    written = [{1: "", -1: "-"}.get(c * sign, f"{c * sign}*") + letters for c, letters in terms if c]
    return signed_sum([*written, *([str(quadratic.constant * sign)] if quadratic.constant else [])])


class ProblemSet:
    """`problems` are dicts with the keys of a problem set; `defaults` holds the keys that they share."""

    def __init__(
        self, title: str, defaults: dict[str, Any], problems: Sequence[dict[str, Any]], seed: str = ""
    ) -> None:
        self.title, self.defaults, self.problems, self.seed = title, defaults, tuple(problems), seed

    def _as_read(self) -> SetFile:
        entries = [Entry(f"problem {number}", dict(problem)) for number, problem in enumerate(self.problems, 1)]
        return SetFile(Head(self.title), self.defaults, entries)

    def render(self, format: str = "toml") -> str:
        if format not in _FORMATS:
            raise StepsolverError(
                f"A problem set is written as toml, csv or json, not {quoted(format)}. "
                "`stepsolve key SET --part questions` makes a document of it."
            )
        rows = [problem | self.defaults for problem in self.problems]
        if format == "json":
            return (
                json.dumps({"schema": SCHEMA, "title": self.title, "seed": self.seed, "problems": rows}, indent=1)
                + "\n"
            )
        if format == "csv":
            rows = [row | {"seed": self.seed} for row in rows]
            text = io.StringIO()
            writer = csv.writer(text, lineterminator="\n")
            writer.writerows([[_cell("title", self.title)]] if self.title else [])
            writer.writerows([list(rows[0]), *([_cell(*item) for item in row.items()] for row in rows)])
            return text.getvalue()
        seed = {"seed": int(self.seed) if re.fullmatch("0|[1-9][0-9]{0,14}", self.seed) else self.seed}
        tables = [("", {"title": self.title} | seed if self.title else seed), ("[defaults]\n", self.defaults)]
        tables += [("[[problem]]\n", problem) for problem in self.problems]
        return "\n".join(
            head + "".join(f"{key} = {_toml(value)}\n" for key, value in table.items()) for head, table in tables
        )

    def save(self, path: str | PathLike[str], format: str | None = None) -> None:
        name = format or Path(path).suffix.lower()[1:] or "toml"
        text, target = self.render(name), Path(path)
        data = for_spreadsheets(text) if name == "csv" else text.encode("utf-8", "replace")
        if not target.is_file() or (earlier := read_bytes(target)) in (data, b""):
            write_files({target: data})
            return
        copy = spare_name(target)
        write_files({copy: earlier, target: data})
        note = f"{target} held a different set, which may have been handed out. It is kept as {copy}."
        warnings.warn(note, StepsolverWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<ProblemSet of {len(self.problems)} problems>"


def _toml(value: object) -> str:
    """JSON's strings, whole numbers and booleans are TOML's too, but for the delete character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _cell(key: str, value: object) -> str:
    """Written so that no spreadsheet takes it for a formula."""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    if key == "x0":
        return f"({text})"
    return f"f = {text}" if key == "f" and FORMULA_START.match(text) else guarded(text)
