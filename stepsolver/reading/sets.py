"""Problem sets, in TOML or CSV."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import MAX_PROBLEMS, StepsolverError, quoted, suggestion
from ..options import SOLVING
from .files import read_sheet, read_text
from .settings import option_name

KEYS = ("title", "f", *SOLVING)
_SYNONYMS = {"function": "f", "formula": "f", "x_0": "x0", "start": "x0"}
# A spreadsheet would run a cell that starts with one of these, so we write an apostrophe before it.
FORMULA_START = re.compile(r"'*[=+\-@]")


class Entry(NamedTuple):
    """`place` names it in messages. `fault` is a reason, found in reading the file, why it cannot be used."""

    place: str
    values: dict[str, Any]
    fault: str | None = None


class SetFile(NamedTuple):
    title: str
    defaults: dict[str, Any]
    entries: list[Entry]
    # Faults that belong to no one problem.
    faults: tuple[str, ...] = ()
    decimal_commas: bool = False


def key_name(key: str) -> str:
    name = option_name(key)
    return _SYNONYMS.get(name, name)


def read_set(path: Path, encoding: str | None = None) -> SetFile:
    text = read_text(path, encoding)
    suffix = path.suffix.lower()
    is_toml = suffix == ".toml" or (suffix not in (".csv", ".tsv") and re.search(r"^\s*\[", text, re.MULTILINE))
    found = _toml(text, str(path)) if is_toml else _csv(text, str(path))
    if not found.entries and not found.faults:
        raise StepsolverError(f"{path} holds no problem." + " Start each with a line [[problem]]." * bool(is_toml))
    if len(found.entries) > MAX_PROBLEMS:
        raise StepsolverError(f"{path} holds {len(found.entries):,} problems, and the limit is {MAX_PROBLEMS:,}.")
    return found


def _unknown(key: str, known: tuple[str, ...] = KEYS) -> str:
    return f"{quoted(key)} is not a known key.{suggestion(key_name(key), known)}"


def _table(table: object, place: str) -> Entry:
    if not isinstance(table, Mapping):
        return Entry(place, {}, "It must be a table of keys and values.")
    values = {key_name(key): value for key, value in table.items() if key_name(key) in KEYS}
    faults = [_unknown(key) for key in table if key_name(key) not in KEYS]
    if len(values) + len(faults) < len(table):
        faults.append("A key is given twice, in two spellings.")
    if isinstance(values.get("f"), str) and re.search(r"[\b\f]|\t(?:imes|heta|an|ext|au|frac)|\right", values["f"]):
        faults.append("In double quotes TOML takes a backslash for an escape. Put LaTeX in 'single quotes'.")
    if not isinstance(values.get("f", ""), str) or isinstance(values.get("title"), Mapping | list):
        faults.append("The title and f must be text, in quotes.")
    return Entry(place, values, " ".join(faults) or None)


def _toml(text: str, what: str) -> SetFile:
    try:
        # Decimals stay as they were typed, so that 0.1 is a tenth.
        document = tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except (ValueError, RecursionError) as error:
        hint = " Put LaTeX in 'single quotes'." if "Unescaped" in str(error) else ""
        raise StepsolverError(f"{what} is not valid TOML: {str(error)[:200]}.{hint}") from None
    parts = {key.lower(): value for key, value in document.items()}
    known = ("title", "defaults", "problem")
    faults = [
        _unknown(key, known) + " An option for every problem goes under [defaults]." * (key_name(key) in SOLVING)
        for key in parts
        if key not in known
    ]
    if len(parts) < len(document):
        faults.append("A heading is written in two ways, such as [[problem]] and [[Problem]].")
    defaults = _table(parts.get("defaults", {}), "[defaults]")
    if defaults.fault:
        faults.append(f"[defaults]: {defaults.fault}")
    problems = parts.get("problem", [])
    problems = problems if isinstance(problems, list) else [problems]
    entries = [_table(table, f"problem {number}") for number, table in enumerate(problems, 1)]
    return SetFile(str(parts.get("title", "")), defaults.values, entries, tuple(faults))


def _header_score(cells: list[str]) -> int:
    names = {key_name(cell) for cell in cells} & set(KEYS)
    return len(names) if len(names) > 1 or names & {"f", "x0"} else 0


def _csv(text: str, what: str) -> SetFile:
    sheet = read_sheet(text, what, _header_score)
    if sheet is None:
        raise StepsolverError(
            f"{what} has no header row. It needs the columns f and x0, and may have title and options."
        )
    names = [key_name(cell) for cell in sheet.header]
    faults = [
        f"header: {_unknown(cell)}" for cell, name in zip(sheet.header, names, strict=True) if cell and name not in KEYS
    ]
    faults += [f"header: the column {name} is there twice." for name in KEYS if names.count(name) > 1]
    entries = []
    for line, cells in sheet.rows:
        if cells[0].startswith("#") and not any(cells[1:]):
            continue
        stray = any(cell and (index >= len(names) or not names[index]) for index, cell in enumerate(cells))
        fault = f"It has a cell under no heading. Put quotes round a value that holds {quoted(sheet.delimiter)}."
        values = {name: _unguarded(cell) for name, cell in zip(names, cells, strict=False) if cell and name in KEYS}
        entries.append(Entry(f"row {line}", values, fault if stray else None))
    return SetFile(_unguarded(" ".join(sheet.above)), {}, entries, tuple(faults), sheet.delimiter != ",")


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA_START.match(cell) else cell
