"""The values of f at the candidates, for comparing."""

from collections.abc import Sequence

from ...numbers.identities import length
from ...numbers.number import Number
from ...optimality.candidates import Candidate
from ..maths.chain import ROUNDED
from ..pages.tables import slashed
from ..sentences import Sentence, Wording
from .phrases import Phrases

say = Wording("extrema/values.j2")
_MOST_ACROSS = 7
# In digits and signs.
_LONGEST_CELL = 14


def values_across(phrases: Phrases, points: Sequence[Candidate]) -> Sentence | None:
    """In one variable, with a column for each point."""
    if len(points) < 2:
        return (
            say.value_at(points=phrases.points(points[0].x), value=phrases.tex.sized(points[0].f)) if points else None
        )
    if len(points) > _MOST_ACROSS:
        return values_down(phrases, points)
    places = [_in_cell(phrases, point.x[0]) for point in points]
    exact, decimals = _cells(phrases, [point.f for point in points])
    rows = [row for row in (exact, [phrases.show.decimal(value) for value in decimals]) if row]
    return say.across(
        places=[_cell(tex) for tex in places],
        cells=[[_cell(row[i]) for row in rows] for i in range(len(points))],
        has_both=len(rows) == 2,
        rounded=any(ROUNDED in tex for tex in (*places, *rows[0])),
    )


def values_down(phrases: Phrases, points: Sequence[Candidate], places: Sequence[Sentence] = ()) -> Sentence:
    """With a row for each point. `places` say where each lies."""
    exact, decimals = _cells(phrases, [point.f for point in points])
    return say.down(
        points=phrases.tex.cells(point.x for point in points),
        places=list(places),
        exact=list(map(_cell, exact)),
        decimals=decimals,
    )


def _in_cell(phrases: Phrases, value: Number) -> str:
    tex = phrases.tex(value)
    return slashed(phrases.show, value) if "\\frac" in tex and ROUNDED not in tex else tex


def _cell(tex: str) -> str:
    return f"${tex.replace(ROUNDED, '')}$"


def _cells(phrases: Phrases, values: Sequence[Number]) -> tuple[list[str], list[Number]]:
    """The exact values if all are short, and their decimals too if the eye cannot compare those."""
    texts = [_in_cell(phrases, value) for value in values]
    is_lettered = any(value.conditions for value in values)
    is_long = any(value.form and length(value.form) > _LONGEST_CELL for value in values)
    if not is_lettered and (is_long or any(ROUNDED in tex for tex in texts)):
        return [], list(values)
    bottoms = {value.bottom for value in values if value.rational}
    is_hard = (
        any(value.form for value in values) or len(bottoms - {1}) > 2 or (len(bottoms - {1}) > 1 and max(bottoms) > 5)
    )
    return texts, list(values) if is_hard and not is_lettered else []
