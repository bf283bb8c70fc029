"""A table with a row for each iteration, as one equation for each cell."""

import re

from .chains import Chain
from .labels import ALONG_LINE, Quantity, Vocabulary, worded
from .plain import BREAK, CELL, JOIN, SOFT, count_lines, is_index_heading

_ROW = re.compile(rf"{CELL}[^\n{BREAK}]*{CELL}")
_GENERAL = re.compile(r"(?<=[_^])(\{?\(?)[kinj](?: ?([-+]) ?1)?(?=[)}\W]|$)|(?<=[Xxtλαdg])()[k]()(?![a-z])")
_NOTHING = re.compile(r"[-–—/ .…]*|n/?a")
_WORDS = {Quantity.STEP: "t", Quantity.GRADIENT: "∇f", Quantity.DIRECTION: "S", Quantity.POINT: "X"}


def table_chains(text: str, vocabulary: Vocabulary) -> tuple[str, list[Chain]]:
    """The text without such tables, and their equations. Other tables stay, since a cell may hold an equation."""
    chains: list[Chain] = []
    header: list[str] = []
    line, counted = 1, 0

    def taken(row: re.Match[str]) -> str:
        nonlocal header, line, counted
        first, *cells = [re.sub(f"[{SOFT}{JOIN}]", " ", cell).strip() for cell in row[0][1:-1].split(CELL)]
        if is_index_heading(first):
            header = cells if _lists_iterations(cells, vocabulary) else []
        elif not (first.isdecimal() and len(first) < 9) or "=" in row[0]:
            header = header if _NOTHING.fullmatch(first) else []
            return row[0]
        else:
            start = row.start() + len(row[0]) - len(row[0].lstrip(f"{CELL}{JOIN} "))
            line, counted = line + count_lines(text[counted:start]), start
            for name, cell in zip(header, cells, strict=False):
                if not _NOTHING.fullmatch(cell) and (indexed := _indexed(name, int(first), vocabulary)):
                    chains.append(Chain(line, (indexed, *re.split("[=≈]", cell.lstrip("≈"))), "", "", row.start()))
        return re.sub(f"[^{JOIN}]", BREAK, row[0])

    return _ROW.sub(taken, text), chains


def _lists_iterations(header: list[str], vocabulary: Vocabulary) -> bool:
    """As against the trials of a line search."""
    labels = [vocabulary.label(name) for name in header]
    return not any(label and label.quantity in ALONG_LINE for label in labels)


def _indexed(name: str, k: int, vocabulary: Vocabulary) -> str | None:
    numbered = _GENERAL.sub(lambda m: f"{m[1] or ''}{k + (int(m[2] + '1') if m[2] else 0)}", name)
    if numbered != name:
        return numbered if vocabulary.label(numbered) else None
    label = vocabulary.label(name) or worded(name) or (worded("new point") if name.lower() == "point" else None)
    if label is None or label.k is not None or label.starred:
        return None
    if label.axis is not None:
        return f"{name}^({k})" if label.quantity is Quantity.POINT else f"{name}(X_{k})"
    bare = _WORDS.get(label.quantity) or {Quantity.F: "f", Quantity.BETA: "β"}.get(label.quantity)
    return f"‖∇f_{k}‖" if label.quantity is Quantity.NORM else bare and f"{bare}_{k}"
