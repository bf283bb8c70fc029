"""Reads a page of `stepsolve simplex`, and works out everything on it again from the problem in its opening."""

import re

from . import simplex_outcomes as outcomes
from . import simplex_sensitivity as sensitivity
from . import simplex_tableaux as tableaux
from .simplex_algebra import ONE, Unreadable, linear, relation
from .simplex_page import CLAIMS, Page, Slip, formulas, pieces, says

# By a heading that only this kind of table has.
_TABLES = {
    "Value": tableaux.read_tableau,
    "Enters": tableaux.read_outcomes,
    "Shadow price": sensitivity.read_prices,
    "Cost": sensitivity.read_costs,
    "Allowed": outcomes.read_lines,
    "Corner": outcomes.read_corners,
    "Feasible": outcomes.read_bases,
}
# Symbols that explain the method, and claim nothing by themselves.
_SYMBOLS = {"0", "w", "M", "j", "c_j", "z_j", "c_B", "R_0", "R_1", r"\Delta"}


@says(r"^(Max|Min)imize <f>(?: subject to)?((?: \$[^$]+\$#\d+,?)*)(.*)")
def _opening(page, goal, objective, rows, signs):
    page.letter, formula = objective.split(" = ")
    page.sense, page.objective = 1 if goal == "Max" else -1, linear(formula)
    page.rows = {int(i): relation(text) for text, i in re.findall(r"\$([^$]+)\$#(\d+)", rows)}
    page.signs = {x: 0 for x in formulas(signs) if " " not in x} | outcomes.read_signs(signs)
    used = {*page.objective, *[x for g, _ in page.rows.values() for x in g]} - {ONE}
    page.check(used <= set(page.signs), "a variable has no sign, and is not said to be free")
    page.same(list(page.rows), list(range(1, len(page.rows) + 1)))


@says("pivots by Bland's rule")
def _rule(page):
    page.rule = "bland"


@says("rounded")
def _rounded(page):
    page.is_rounded = True


def _read_sentence(page, sentence):
    found = [(match, check) for pattern, check in CLAIMS for match in pattern.finditer(sentence)]
    for match, check in sorted(found, key=lambda each: each[0].start()):
        check(page, *match.groups())
    left = [
        each[0]
        for each in re.finditer(r"\$[^$]+\$|#\d+", sentence)
        if not any(match.start() <= each.start() < match.end() for match, _ in found)
    ]
    if {text.strip("$") for text in left} - _SYMBOLS - {page.letter}:
        raise Unreadable(sentence)


def _read_table(page, table):
    header, *rows = table
    read = next((read for head, read in _TABLES.items() if head in header), None)
    if read is None:
        raise Unreadable(header)
    read(page, header, rows)


def proofread(latex):
    """It stops at the first slip, since all that follows rests on it."""
    page = Page(latex)
    for piece in pieces(latex):
        is_table = isinstance(piece, list)
        text = "the table " + " & ".join(piece[0]) if is_table else piece
        if text.startswith("§"):
            page.heading, page.is_rounded = text, False
        try:
            (_read_table if is_table else _read_sentence)(page, piece)
        except Unreadable:
            page.tally.unread.append(f"{page.heading} {text}")
        except (Slip, KeyError, ValueError) as slip:
            # The last two come of a row or a variable that the problem does not have.
            page.tally.failures.append(f"{page.heading} {text}: {slip!r}")
            return page.tally
    if not page.is_answered:
        page.tally.unread.append("the answer")
    return page.tally
