"""Rewrite what is too wide for a row and cannot be broken, in an equal form that can."""

import re
from collections.abc import Callable

from .chain import BREAK, bracket
from .measure import cases_in_line
from .tokens import MATRIX, group_end, matrix_cells

_RIGID = re.compile(r"\\frac\{|\\sqrt\{|e\^\{|\\begin\{(?:pmatrix|cases)\}|\d{12,}")
# What may stand on either side of a / b with no brackets round it.
_BEFORE_TERM = re.compile(r"(?:^|[-+=<>(\[,;]|\\approx|\\[lgn]e) *$")
_AFTER_TERM = re.compile(r" *(?:$|[-+)\],;.]|\\right|\\qquad)")


def opened(tex: str, fits: Callable[[str], bool]) -> str:
    position = 0
    while match := _RIGID.search(tex, position):
        start = match.start()
        end, loose = _loosened(tex, match)
        # Inside a script no row can end.
        if fits(tex[start:end]) or tex.count("{", 0, start) > tex.count("}", 0, start):
            position = end
        else:
            tex, position = tex[:start] + loose + tex[end:], start + 1
    return tex


def _loosened(tex: str, match: re.Match[str]) -> tuple[int, str]:
    """Where the construct ends, and its other form."""
    if match[0].isdigit():
        return match.end(), BREAK.join(re.findall(r"\d{1,6}", match[0]))
    if match[0] == "\\begin{cases}" and (cases := MATRIX.match(tex, match.start())):
        return cases.end(), cases_in_line(matrix_cells(cases[1]))
    if matrix := MATRIX.match(tex, match.start()):
        rows, end = [", ".join(row) for row in matrix_cells(matrix[1])], matrix.end()
        loose = bracket("; ".join(rows), "[", "]") if "&" in matrix[1] else bracket(", ".join(rows), "[", "]") + "^T"
    else:
        end = group_end(tex, match.end())
        first = tex[match.end() : end - 1]
        if match[0] == "\\frac{":
            middle, end = end, group_end(tex, end + 1)
            loose = f"{_operand(first)} / {_operand(tex[middle + 1 : end - 1])}"
            alone = _BEFORE_TERM.search(tex, 0, match.start()) and _AFTER_TERM.match(tex, end)
            return end, loose if alone else bracket(loose)
        loose = "\\exp" + bracket(first) if match[0] == "e^{" else bracket(first) + "^{1/2}"
    return end, bracket(loose) if tex[end : end + 1] == "^" else loose


def _operand(tex: str) -> str:
    return tex if tex.replace(BREAK, "").isdigit() else bracket(tex)
