"""Each function that may be typed, in terms of the few that the calculus knows."""

from ..formulas.compact import Norm
from ..formulas.expression import Call, Expr, Neg, Num, Power, Quotient, Sum, whole
from ..formulas.pieces import extreme
from ..numbers.number import HALF

_RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh"}
_COTANGENTS = {"cot": ("cos", "sin"), "coth": ("cosh", "sinh")}


def applied(name: str, argument: Expr, extra: Expr | None) -> Expr:
    """`extra` is a base, an index or an exponent."""
    if name == "log":
        return Call("ln", argument) if extra is None else Quotient(Call("ln", argument), Call("ln", extra))
    if name == "lg":
        return applied("log", argument, whole(10))
    if name in ("sqrt", "cbrt", "root"):
        index = whole(3) if name == "cbrt" else extra
        return Power(argument, Num(HALF) if index is None else Quotient(whole(1), index))
    if extra is not None:
        return Power(argument, extra)
    if name == "sigmoid":
        return Quotient(whole(1), Sum(whole(1), Call("exp", Neg(argument))))
    if name == "softplus":
        return Call("ln", Sum(whole(1), Call("exp", argument)))
    if name == "relu":
        return extreme("max", [whole(0), argument])
    if name == "norm":
        return Norm(argument)
    if name in _RECIPROCALS:
        return Quotient(whole(1), Call(_RECIPROCALS[name], argument))
    if name in _COTANGENTS:
        return Quotient(*[Call(function, argument) for function in _COTANGENTS[name]])
    return Call(name, argument)
