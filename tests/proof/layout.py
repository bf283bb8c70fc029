"""A page of LaTeX as a list of headings, breaks, tables and statements, with the typesetting taken off."""

import re
from typing import NamedTuple


class Heading(NamedTuple):
    title: str


class Break(NamedTuple):
    """A new paragraph, or a new item of a list."""

    item: bool


class Table(NamedTuple):
    header: list
    rows: list


class Statement(NamedTuple):
    """A chain, with the words that lead from the formula before it."""

    words: str
    sides: list
    relations: list

    def __str__(self):
        links = (f" {relation} {side}" for relation, side in zip(self.relations, self.sides[1:], strict=True))
        return self.sides[0] + "".join(links)


_PARTS = re.compile(
    r"\\(?:sub)*section\*\{(?P<heading>[^\n]*)\}"
    r"|\\begin\{tabular\}\{\S*\}(?P<table>.*?)\\end\{tabular\}"
    r"|\\\[(?P<display>.*?)\\\]"
    r"|\$(?P<inline>.*?)\$"
    r"|(?P<item>\\item)"
    r"|\n\n|\\end\{itemize\}",
    re.DOTALL,
)
_RELATION = re.compile(r"(=|<|>|\\(?:approx|le|ge|ne)(?![a-z]))")
_FENCE_SIZE = re.compile(r"\\(?:left|right|[bB]igg?[lr])(?![a-z])\.?")
_CASES = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}", re.DOTALL)
_MATRIX = re.compile(r"\\begin\{pmatrix\}(.*?)\\end\{pmatrix\}", re.DOTALL)


def read_layout(latex):
    latex = re.sub(r"(?m)^%.*$", "", latex)
    latex = re.sub(r"(?<=\()(?:\\ensuremath)?\{\\ast\}(?=\d)|\\(?:begin|end)\{center\}", "", latex)
    parts, position = [], 0
    for match in _PARTS.finditer(latex):
        words, position = " ".join(latex[position : match.start()].split()), match.end()
        kind = match.lastgroup
        if kind == "heading":
            parts.append(Heading(match[kind]))
        elif kind == "table":
            _add_table(parts, match[kind])
        elif kind in ("display", "inline"):
            rows = _rows(match[kind])
            if kind == "display" and not words and type(parts[-1]) is list:
                parts[-1] += rows
            else:
                parts.append([words, *rows])
        else:
            parts.append(Break(kind == "item"))
    return [each for part in _joined(parts) for each in (_statements(*part) if type(part) is list else [part])]


def without_sizes(tex):
    return _FENCE_SIZE.sub("", tex)


def _rows(tex):
    # These dots say that the next display carries on the same side.
    tex = re.sub(r"\\\\\s*&\\quad \\dots(?=\s*\\end\{aligned\})", "", tex)
    tex = _CASES.sub(lambda match: "\\lbrace " + match[1].replace("\\\\", ";") + " \\rbrace", tex)
    tex = _MATRIX.sub(lambda match: "[" + match[1].replace("&", ",").replace("\\\\", ";") + "]", tex).strip()
    if tex.startswith("\\boxed{"):
        tex = tex.removeprefix("\\boxed{").removesuffix("}")
    tex = re.sub(r"\\(?:begin|end)\{aligned\}|\\qquad \(\d+\)|\\quad|\\allowbreak|&|(?<=[-+ ])\{\}", " ", tex)
    tex = without_sizes(tex).replace("{-}", "-")
    return [" ".join(row.split()) for row in tex.split("\\\\")]


def _statements(words, *rows):
    tex = ""
    for row in rows:
        # A very long number runs on from one row to the next.
        tex += row if re.search(r"[\d.]$", tex[-1:]) and re.match(r"\.?\d", row) else " " + row
    statements, depth, start = [], 0, 0
    tex = tex.replace("\\lbrace", "\\cases{").replace("\\rbrace", "}").rstrip(" .,;:") + ","
    for position, character in enumerate(tex):
        depth += (character in "([{") - (character in ")]}")
        if character == "," and (not depth or position == len(tex) - 1):
            pieces = _sides(tex[start:position])
            statements.append(Statement("" if statements else words, pieces[::2], pieces[1::2]))
            start = position + 1
    return statements


def _sides(tex):
    """Sides and relations in turn. A relation inside braces belongs to a sum or to a case."""
    pieces = []
    for piece in _RELATION.split(tex):
        if len(pieces) % 2 and pieces[-1].count("{") > pieces[-1].count("}"):
            pieces[-1] += piece
        else:
            pieces.append(piece)
    return [piece.strip() for piece in pieces]


def _add_table(parts, tex):
    lines = [line.partition("\\\\")[0] for line in tex.splitlines() if "&" in line]
    header, *rows = ([cell.strip() for cell in line.split("&")] for line in lines)
    before = _last(parts)
    # A long table is cut into several that repeat its header.
    if isinstance(before, Table) and before.header == header:
        before.rows.extend(rows)
    else:
        parts.append(Table(header, rows))


def _last(parts):
    return next((part for part in reversed(parts) if not isinstance(part, Break)), None)


def _joined(parts):
    """A wide table is cut into several that repeat its first column."""
    joined = []
    for part in parts:
        before = _last(joined)
        both = isinstance(part, Table) and isinstance(before, Table)
        if both and before.header[0] == part.header[0] and len(before.rows) == len(part.rows):
            for old, new in zip([before.header, *before.rows], [part.header, *part.rows], strict=True):
                old += new[1:]
        else:
            joined.append(part)
    return joined
