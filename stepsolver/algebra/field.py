"""Numbers as one of SymPy's fields, so that its polynomials and matrices work on exact and approximate values alike."""

from sympy.polys.domains.characteristiczero import CharacteristicZero
from sympy.polys.domains.field import Field
from sympy.polys.domains.simpledomain import SimpleDomain

from ..numbers.number import ONE, ZERO, Number


class _Numbers(Field, CharacteristicZero, SimpleDomain):  # type: ignore[misc]
    dtype = Number
    zero, one = ZERO, ONE
    rep = alias = "Numbers"

    def __init__(self) -> None:
        pass

    def convert(self, element: Number | int, base: object = None) -> Number:
        return element if isinstance(element, Number) else Number(element)


class _Decimals(_Numbers):
    # SymPy's elimination then picks the largest pivot.
    is_RR = True


FIELD, DECIMAL_FIELD = _Numbers(), _Decimals()
