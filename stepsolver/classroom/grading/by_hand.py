"""Put a person's marks in the place of ours."""

from collections.abc import Sequence
from fractions import Fraction

from ...errors import StepsolverError, counted, quoted
from ..problems import points
from ..reading.files import number_in
from ..reading.hand_marks import HandMark
from .register import Register
from .results import Result, Scored


def with_hand_marks(results: Sequence[Result], register: Register, marks: Sequence[HandMark]) -> list[Result]:
    """All faults are reported at once."""
    found, faults = list(results), []
    for mark in marks:
        try:
            if len(owners := register.called(mark.id)) != 1:
                raise StepsolverError(f"{'several students are' if owners else 'no student is'} {quoted(mark.id)}.")
            found[min(owners)] = _applied(mark, found[min(owners)])
        except StepsolverError as error:
            faults.append(f"{mark.place}: {error}")
    if faults:
        raise StepsolverError(
            "\n".join([f"--by-hand has {counted(len(faults), 'fault')}; nothing was written.", *faults])
        )
    return found


def _is_within(label: str, problem: str) -> bool:
    return not problem or label == problem or label.startswith(f"{problem}(")


def _applied(mark: HandMark, result: Result) -> Result:
    covered = [part for part in result.parts if _is_within(part.label, mark.problem)]
    wider = [part for part in result.parts if part.by_hand and _is_within(mark.problem, part.label)]
    if not (covered or wider):
        labels = ", ".join(part.label for part in result.parts) or "none"
        raise StepsolverError(f"{mark.id} has no problem {quoted(mark.problem)}. Their problems are {labels}.")
    if mark.comment:
        result = result._replace(comments=[*result.comments, (mark.problem, mark.comment)])
    if not mark.score:
        return result
    if wider or any(part.by_hand for part in covered):
        raise StepsolverError(f"an earlier row has given {mark.id} a score for this.")
    out_of = sum((part.out_of for part in covered), Fraction())
    score, ours = _score(mark.score, out_of), [part.score for part in covered if part.score is not None]
    if len(ours) == len(covered) and sum(ours) == score:
        # It confirms ours, so our marks of each line still stand.
        new = [part._replace(queries=(), by_hand=True) for part in covered]
    else:
        new = [Scored(mark.problem, out_of, score, by_hand=True)]
    first = next(place for place, part in enumerate(result.parts) if part is covered[0])
    return result._replace(parts=[*result.parts[:first], *new, *result.parts[first + len(covered) :]])


def _score(cell: str, out_of: Fraction) -> Fraction:
    """7; or 7/10 or 70%, on a scale of the marker's own."""
    given, slash, scale = (part.strip() for part in cell.replace("%", "/100").partition("/"))
    score, most = number_in(given), number_in(scale) if slash else out_of
    if score is None or most is None or (slash and not most):
        raise StepsolverError(f"the score must be a number such as 7, 7.5 or 7/10, not {quoted(cell)}.")
    if score > round(most, 2):
        advice = "" if slash else f" For a score out of 100, say, write {given}/100."
        raise StepsolverError(f"the score {cell} is more than the {points(most)} marks that there are.{advice}")
    return score * out_of / most if slash else score
