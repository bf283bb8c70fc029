"""Problem sets, in TOML, CSV or a workbook."""

import re
import tomllib
import warnings
from collections.abc import Mapping
from datetime import date, time
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import MAX_PROBLEMS, StepsolverError, StepsolverWarning, quoted, suggestion
from ...options import OUTPUT
from ...reading.settings import chosen, option_name
from ...reading.specs import SPECS
from .files import Sheet, read_bytes, read_table, read_text, spreadsheet_damage

# What a problem says of itself, beside its options.
ABOUT = ("title", "id", "marks", "text")
OPTIONS = tuple(name for name in SPECS if name not in OUTPUT)
# `tolerance` may be the stopping rule's or the marker's. problems.py settles which.
TOLERANCES = ("tolerance", "marking_tolerance")
KEYS = (*ABOUT, "task", "f", *OPTIONS, *TOLERANCES)
_HEAD = ("instructions", "due", "hand_in", "seed")
_SPELLINGS = {
    "f": "function formula objective objective_function cost_function f(x) f(x,y) f(x,_y) f(x1,x2) expression",
    "x0": "x_0 x₀ x(0) start start_point starting_point initial_point initial_guess start_value initial_value",
    "title": "name question problem label no no. nr #",
    "marks": "points pts mark score max_points",
    "id": "student student_id",
    "task": "type",
    "iterations": "number_of_iterations no_of_iterations no._of_iterations iteration iters steps",
    "step": "step_size step_length learning_rate",
    "subject_to": "constraint constraints s.t.",
    "vars": "variables",
    "line_search": "linesearch",
    "method": "algorithm",
    "due": "due_date deadline",
}
_SYNONYMS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
# A spreadsheet would run a cell that starts with one of these, so we write an apostrophe before it.
FORMULA_START = re.compile(r"'*[=+\-@]")
_TOTAL = re.compile(r"(grand |sub)?(total|sum|gesamt)\w*( marks| points)?:?", re.IGNORECASE)
# Text that was copied from a page or a document has these, which TOML takes only inside quotes.
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000]")


class Entry(NamedTuple):
    """`place` names it in messages. `fault` is a reason, found in reading the file, why it cannot be used."""

    place: str
    values: dict[str, Any]
    fault: str | None = None
    parts: tuple["Entry", ...] = ()


class Head(NamedTuple):
    """What stands over a set's problems."""

    title: str = ""
    instructions: str = ""
    due: str = ""
    # The setter's own words on how to hand in, or "false" for none.
    hand_in: str = ""


class SetFile(NamedTuple):
    head: Head
    defaults: dict[str, Any]
    entries: list[Entry]
    # Faults that belong to no one problem.
    faults: tuple[str, ...] = ()
    decimal_commas: bool = False


def key_name(key: str) -> str:
    name = option_name(key.rstrip(": "))
    short = re.sub(r"_\(.*\)$|_x_?0$", "", name)
    return _SYNONYMS.get(name) or _SYNONYMS.get(short) or (short if short in KEYS else name)


def guarded(cell: str) -> str:
    """So that no spreadsheet takes it for a formula."""
    return f"'{cell}" if FORMULA_START.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA_START.match(cell) else cell


def read_set(path: Path, encoding: str | None = None) -> SetFile:
    suffix = path.suffix.lower()
    is_table = suffix in (".csv", ".tsv") or read_bytes(path).startswith(b"PK\x03\x04")
    text = "" if is_table else read_text(path, encoding)
    is_toml = not is_table and (suffix == ".toml" or re.search(r"^\s*\[", text, re.MULTILINE))
    found = _toml(text, str(path)) if is_toml else _sheet(read_table(path, encoding, _header_score)[0], str(path))
    if not found.entries and not found.faults:
        raise StepsolverError(f"{path} holds no problem." + (" Start each with a line [[problem]]." if is_toml else ""))
    if len(found.entries) > MAX_PROBLEMS:
        raise StepsolverError(f"{path} holds {len(found.entries):,} problems, and the limit is {MAX_PROBLEMS:,}.")
    return found


def _unknown(key: str, known: tuple[str, ...] = KEYS) -> str:
    return f"{quoted(key)} is not a known key.{suggestion(key_name(key), known)}"


def _table(table: object, place: str, may_have_parts: bool = False) -> Entry:
    if not isinstance(table, Mapping):
        return Entry(place, {}, "It must be a table of keys and values.")
    table = dict(table)
    listed: Any = next((table.pop(key) for key in list(table) if may_have_parts and key.lower() == "part"), [])
    listed = listed if isinstance(listed, list) else [listed]
    parts = tuple(_table(part, f"{place}, part {number}") for number, part in enumerate(listed, 1))
    values = {key_name(key): chosen(key_name(key), value) for key, value in table.items() if key_name(key) in KEYS}
    faults = [_unknown(key, (*KEYS, "part")) for key in table if key_name(key) not in KEYS]
    if len(values) + len(faults) < len(table):
        faults.append("A key is given twice, in two spellings.")
    if isinstance(values.get("f"), str) and re.search(r"[\b\f]|\t(?:imes|heta|an|ext|au|frac)|\right", values["f"]):
        faults.append("In double quotes TOML takes a backslash for an escape. Put LaTeX in 'single quotes'.")
    is_field = isinstance(values.get("f"), list) and str(values.get("task")).lower() == "field"
    if not (is_field or isinstance(values.get("f", ""), str)) or any(
        isinstance(values.get(name), Mapping | list) for name in ABOUT
    ):
        faults.append("The title and f must be text, in quotes.")
    faults += [f"{name} is a date." for name in OPTIONS if isinstance(values.get(name), date | time)]
    return Entry(place, _with_tol(values), " ".join(faults) or None, parts)


def _with_tol(values: dict[str, Any], beside_tol: bool = False) -> dict[str, Any]:
    """Beside `tol`, `tolerance` is the marker's. Alone, it is another name for `tol`."""
    if "tolerance" in values and (beside_tol or "tol" in values):
        values.setdefault("marking_tolerance", values.pop("tolerance"))
    elif "tolerance" in values:
        values["tol"] = values["tolerance"]
    return values


def _toml(text: str, what: str) -> SetFile:
    try:
        # Decimals stay as they were typed, so that 0.1 is a tenth.
        document = tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except (ValueError, RecursionError) as error:
        if (spaced := _ODD_SPACE.sub(" ", text)) != text:
            return _toml(spaced, what)
        hint = " Put LaTeX in 'single quotes'." if "Unescaped" in str(error) else ""
        raise StepsolverError(f"{what} is not valid TOML: {str(error)[:200]}.{hint}") from None
    parts = {key.lower().replace("-", "_"): value for key, value in document.items()}
    known = ("title", *_HEAD, "tolerance", "defaults", "problem")
    faults = [
        _unknown(key, known)
        + (" An option for every problem goes under [defaults]." if key_name(key) in OPTIONS else "")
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
    entries = [_table(table, f"problem {number}", True) for number, table in enumerate(problems, 1)]
    head = Head(*(_words(parts.get(name, "")) for name in Head._fields))
    shared = {"marking_tolerance": parts["tolerance"]} if "tolerance" in parts else {}
    return SetFile(head, shared | defaults.values, entries, tuple(faults))


def _words(value: object) -> str:
    if isinstance(value, list):
        return "\n\n".join(map(str, value))
    if isinstance(value, date):
        return f"{value.day} {value:%B %Y}" + (f", {value:%H:%M}" if hasattr(value, "hour") else "")
    return str(value)


def _header_score(cells: list[str]) -> int:
    names = {key_name(cell) for cell in cells} & set(KEYS)
    return len(names) + (2 if "f" in names else 0) if len(names) > 1 or names & {"f", "x0"} else 0


def _columns(sheet: Sheet, what: str) -> tuple[list[str], list[str]]:
    """The key of each column, or "" for one that is not used; and the faults."""
    known, header = (*KEYS, *_HEAD, "part"), sheet.header
    names, own = [key_name(cell) for cell in header], [option_name(cell) for cell in header]
    if not {"f", "matrix"} & set(names) and "problem" in own:
        names[own.index("problem")] = "f"
    for index, cell in enumerate(header):
        name = names[index]
        # Of two columns for one key, the one with our own word is meant.
        is_second = name != own[index] and (name in own or (name in ABOUT and name in names[:index]))
        # A column headed Answer most often holds the setter's own answers.
        cells = {text.lower() for _, row in sheet.rows for text in row[index : index + 1] if text}
        is_notes = name == "answer" and not cells <= set(SPECS[name].choices)
        if cell and (name not in known or is_second or is_notes):
            hint = "" if is_second or is_notes else suggestion(name, known)
            warnings.warn(f"{what}: the column {quoted(cell)} is not used.{hint}", StepsolverWarning, stacklevel=2)
            names[index] = ""
    return names, [f"header: the column {name} is there twice." for name in known if names.count(name) > 1]


def _damage(name: str, cell: str) -> str | None:
    kind = spreadsheet_damage(cell) or ("a formula of its own" if cell.startswith("=") else None)
    if kind is None or (name in (*ABOUT, *_HEAD, "part") and name != "marks" and kind != "an error"):
        return None
    return (
        f"{name} is {quoted(cell)}: the spreadsheet has made it into {kind}. "
        "Format the column as text, and type the value again."
    )


def _sheet(sheet: Sheet | None, what: str) -> SetFile:
    if sheet is None:
        raise StepsolverError(
            f"{what} has no header row. It needs the columns f and x0, and may have title and options."
        )
    names, faults = _columns(sheet, what)
    entries: list[Entry] = []
    head: dict[str, str] = {}
    for line, cells in sheet.rows:
        if cells[0].startswith("#") and not any(cells[1:]) and not spreadsheet_damage(cells[0]):
            continue
        used = {name: cell for name, cell in zip(names, cells, strict=False) if cell and name}
        if _is_totals_row(used, cells):
            continue
        if re.fullmatch(r"\d+,\d+", used.get("step", "")):
            used["step"] = used["step"].replace(",", ".")
        found = list(filter(None, (_damage(*item) for item in used.items())))
        if any(cell and not "".join(sheet.header[index : index + 1]) for index, cell in enumerate(cells)):
            found.append(
                f"It has a cell under no heading. Put quotes round a value that holds {quoted(sheet.delimiter)}."
            )
        values = {name: chosen(name, unguarded(cell)) for name, cell in used.items()}
        head = {name: values.pop(name) for name in _HEAD if name in values} | head
        entry = Entry(f"row {line}", _with_tol(values, "tol" in names), " ".join(found) or None)
        if letter := values.pop("part", "").strip("(). ").lower():
            _add_part(entries, entry, letter)
        elif values or found:
            entries.append(entry)
    title = unguarded(" ".join(sheet.above))
    found_head = Head(title, *[head.get(name, "") for name in Head._fields[1:]])
    return SetFile(found_head, {}, entries, tuple(faults), sheet.delimiter != ",")


def _is_totals_row(used: Mapping[str, str], cells: list[str]) -> bool:
    first, *rest = filter(None, cells)
    if _TOTAL.fullmatch(first):
        return used.get("f", first) == first and all(re.fullmatch(r"[-\d.,% ]+|=.*", cell) for cell in rest)
    return False


def _add_part(entries: list[Entry], part: Entry, letter: str) -> None:
    """Part (a) opens a problem, whose other parts take its function and start point if they give none."""
    shared: dict[str, Any] = {name: part.values.pop(name) for name in ("title", "id") if name in part.values}
    if letter in ("a", "i", "1") or not (entries and entries[-1].parts):
        shared |= {name: part.values[name] for name in ("f", "x0", "vars", "let") if name in part.values}
        entries.append(Entry(part.place, shared))
    entries[-1] = entries[-1]._replace(parts=(*entries[-1].parts, part))
