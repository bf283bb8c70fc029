"""A table with a row for each iteration, as one equation for each cell."""

import re

from .chains import Chain
from .labels import ALONG_LINE, Label, Quantity, Vocabulary, worded
from .plain import BREAK, CELL, JOIN, SOFT, count_lines, is_index_heading

_ROW = re.compile(rf"{CELL}[^\n{BREAK}]*{CELL}")
_GENERAL = re.compile(r"(?<=[_^])(\{?\(?)[kinj](?: ?([-+]) ?1)?(?=[)}\W]|$)|(?<=[Xxtλαdg])()[k]()(?![a-z])")
_AGE = r"[ _^]*[({]?(?<![^\W\d_])(?:%s)\b[)}]? ?"
_NEW = re.compile(_AGE % "new|next|updated|neu", re.IGNORECASE)
_OLD = re.compile(_AGE % "old|current|previous|start(?:ing)?|alt", re.IGNORECASE)
_NOTHING = re.compile(r"[-–—/ .…]*|n/?a")
_WORDS = {Quantity.STEP: "t", Quantity.GRADIENT: "∇f", Quantity.DIRECTION: "S", Quantity.POINT: "X"}


def table_chains(text: str, vocabulary: Vocabulary) -> tuple[str, list[Chain]]:
    """The text without such tables, and their equations. Other tables stay, since a cell may hold an equation."""
    chains: list[Chain] = []
    header: list[str] = []
    line, counted = 1, 0
    first_row: int | None = None

    def taken(row: re.Match[str]) -> str:
        nonlocal header, line, counted, first_row
        first, *cells = [re.sub(f"[{SOFT}{JOIN}]", " ", cell).strip() for cell in row[0][1:-1].split(CELL)]
        if is_index_heading(first):
            header, first_row = cells if _lists_iterations(cells, vocabulary) else [], None
        elif not (first.isdecimal() and len(first) < 9) or "=" in row[0]:
            header = header if _NOTHING.fullmatch(first) else []
            return row[0]
        else:
            start = row.start() + len(row[0]) - len(row[0].lstrip(f"{CELL}{JOIN} "))
            line, counted = line + count_lines(text[counted:start]), start
            first_row = int(first) if first_row is None else first_row
            for indexed, cell in zip(_names(header, int(first), first_row, vocabulary), cells, strict=False):
                if indexed and not _NOTHING.fullmatch(cell):
                    chains.append(Chain(line, (indexed, *re.split("[=≈]", cell.lstrip("≈"))), "", "", row.start()))
        return re.sub(f"[^{JOIN}]", BREAK, row[0])

    return _ROW.sub(taken, text), chains


def _lists_iterations(header: list[str], vocabulary: Vocabulary) -> bool:
    """As against the trials of a line search."""
    labels = [vocabulary.label(name) for name in header]
    return not any(label and label.quantity in ALONG_LINE for label in labels)


def _names(header: list[str], row: int, first_row: int, vocabulary: Vocabulary) -> list[str | None]:
    """Where a column has the new point, each row is one whole iteration, whether the rows count from 0 or from 1."""
    new = [bool(_NEW.search(name)) for name in header]
    if not any(new):
        return [_indexed(name, row, vocabulary) for name in header]
    is_indexed = any(_GENERAL.search(name) for name in header)
    k = row if is_indexed else row - min(first_row, 1)
    names = (_OLD.sub("", _NEW.sub("", name)) for name in header)
    return [_indexed(name, k + 1 if later else k, vocabulary) for name, later in zip(names, new, strict=True)]


def _indexed(name: str, k: int, vocabulary: Vocabulary) -> str | None:
    numbered = _GENERAL.sub(lambda m: f"{m[1] or ''}{k + (int(m[2] + '1') if m[2] else 0)}", name)
    if numbered != name:
        return numbered if vocabulary.label(numbered) else None
    label = vocabulary.label(name) or worded(name) or (Label(Quantity.POINT) if name.lower() == "point" else None)
    if label is None or label.k is not None or label.starred:
        return None
    if label.axis is not None:
        return f"{name}^({k})" if label.quantity is Quantity.POINT else f"{name}(X_{k})"
    bare = _WORDS.get(label.quantity) or {Quantity.F: "f", Quantity.BETA: "β"}.get(label.quantity)
    return f"‖∇f_{k}‖" if label.quantity is Quantity.NORM else bare and f"{bare}_{k}"
