"""Whether a stated step really makes φ′ zero."""

from fractions import Fraction

from .calculus import derivative
from .links import Verdict
from .reals import NoValue, between, common, ends, is_sharp, reciprocal, sign

# The solver's own root is not exact either, and its later numbers follow from that one.
_CARRIED = between(1 - Fraction(1, 10**22), 1 + Fraction(1, 10**22))


def judge_root(phi, t):
    """A verdict, and the root to many more digits, by which later lines are checked more strictly."""
    try:
        if not is_sharp(t) and _signs(phi, t) < 0:
            return Verdict("true"), _narrowed(phi, t)
        slope = derivative(phi, t)
        # At a kink the slope jumps across 0.
        if sign(slope) and _signs(phi, t * _CARRIED) >= 0:
            return Verdict("false", f"the slope there is {slope}"), t
        # Where φ′ is monotonic, its ends tell more than its range in intervals, which is too wide.
        if not is_sharp(t) and sign(derivative(phi, t, 2)) and _signs(phi, t) > 0:
            return Verdict("false", "the slope keeps its sign over all that rounds to this"), t
        return Verdict("true"), t
    except NoValue as error:
        return Verdict("unclear", error.args[0]), t


def _signs(phi, t):
    """The product of the signs of φ′ at the two ends."""
    left, right = (sign(derivative(phi, between(end, end))) for end in ends(t))
    return left * right


def _narrowed(phi, t):
    """By Newton's method in intervals. At a kink that misleads, so the result must show the change of sign again."""
    root = t
    try:
        for _ in range(4):
            middle = between(*[sum(ends(root)) / 2] * 2)
            root = common(root, middle + -derivative(phi, middle) * reciprocal(derivative(phi, root, 2)))
        root = root * _CARRIED
        return root if _signs(phi, root) < 0 else t
    except NoValue:
        return t
