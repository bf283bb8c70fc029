"""The grammar of formulas, by recursive descent.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}
    signed  = ("+" | "-") signed | power
    power   = atom [transpose] ["^" signed] [subscript]
    atom    = number | name [subscript] | bracket sum bracket | "|" sum "|" | frac atom atom | call
            | "‖" sum "‖" [subscript] | "Σ" product | cases {sum "&" conditions} endcases
    call    = function [subscript] ["^" signed] (bracket sum ["," sum] bracket | signed {power})

A spelling that people use in two senses, such as x/2y or e^2x, is refused with both readings.
"""

import re
from collections.abc import Callable, Collection
from decimal import Decimal
from fractions import Fraction
from functools import partial

from ..errors import MAX_DIGITS, MAX_NESTING, StepsolverError, error_at
from ..formulas.compact import Element, Norm, Summation, Transposed
from ..formulas.expression import (
    Call,
    Constant,
    Expr,
    Gap,
    Name,
    Neg,
    Num,
    Power,
    Product,
    Quotient,
    Sum,
    comparison,
    product_of,
    whole,
)
from ..formulas.names import GREEK, NAME
from ..formulas.pieces import Pieces, extreme
from ..numbers.number import Number
from ..numbers.signs import Condition
from .ambiguity import BareCall, check_lost_exponent, unclear_argument
from .calls import applied
from .constructs import SPELLINGS, SUM
from .tokens import Token, Tokenizer, normalize

_CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|", "‖": "‖", "⟨": "⟩"}
_INVERTIBLE = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
MAX_PIECES = 12


def parse(
    source: str, declared: Collection[str] = (), text: str | None = None, constants: Collection[str] = ()
) -> Expr:
    """`text` is the normalized source with all but the formula blanked; errors quote the source."""
    return _Parser(source, normalize(source) if text is None else text, declared, constants).formula()


class _Parser:
    def __init__(self, source: str, text: str, declared: Collection[str], constants: Collection[str]) -> None:
        self._source, self._declared, self._constants = source, declared, set(constants)
        self._bare: BareCall | None = None
        self._tokens = list(Tokenizer(source, text, declared))
        self._index, self._next = 0, self._tokens[0]
        self._depth = 0
        self._open: list[str] = []
        # Of the sums that are open.
        self._indices: list[str] = []

    @property
    def _touches(self) -> bool:
        return self._next.start == self._tokens[self._index - 1].end

    def _take(self) -> Token:
        token = self._next
        self._index += token.kind != "end"
        self._next = self._tokens[self._index]
        return token

    def _accept(self, kind: str) -> Token | None:
        return self._take() if self._next.kind == kind else None

    def _error(self, message: str, token: Token | None = None) -> StepsolverError:
        return error_at(self._source, (token or self._next).start, message)

    def _nested(self, rule: Callable[[], Expr]) -> Expr:
        """A bracket counts for itself, so sin(x) and e^(x) are each one level deep."""
        deeper = rule == self._sum or self._next.kind not in _CLOSERS
        self._depth += deeper
        self._check_depth(self._depth)
        result = rule()
        self._depth -= deeper
        return result

    def _check_depth(self, depth: int) -> None:
        # One level is spare, for the x^2 at the bottom of the deepest bracket.
        if depth > MAX_NESTING + 1 or len(self._open) > MAX_NESTING:
            raise self._error(f"The formula is nested more than {MAX_NESTING} deep, which is the limit.")

    def formula(self) -> Expr:
        result = self._over(self._sum())
        if self._next.kind != "end":
            raise self._unexpected()
        return result

    def _over(self, top: Expr) -> Expr:
        """TeX's {a \\over b}."""
        return Quotient(top, self._nested(self._sum)) if self._accept("over") else top

    def _unexpected(self) -> StepsolverError:
        token = self._next
        if token.kind == ",":
            return self._error(
                "A comma cannot stand here. Write decimals with a point and thousands with no mark, "
                "and give one formula."
            )
        if token.kind in ")]}":
            return self._error(f"This '{token.kind}' closes nothing, or nothing stands before it.")
        if token.kind == "end":
            return self._error("The formula ends too soon: a number, a variable or a bracket should follow.")
        if token.kind == "subscript":
            return self._error("A subscript must follow a variable, as in x_1.")
        return self._error(f"A number, a variable or a bracket should stand before this '{token.text}'.")

    def _sum(self) -> Expr:
        terms: list[Expr] = []
        while not terms or self._next.kind in ("+", "-"):
            negative = self._next.kind in ("+", "-") and self._take().kind == "-"
            term = self._product()
            terms.append(Neg(term) if negative else term)
        return terms[0] if len(terms) == 1 else Sum(*terms)

    def _starts_factor(self) -> bool:
        kind = self._next.kind
        if kind in ("|", "‖"):
            return self._open[-1:] != [kind]
        return kind in ("number", "name", "function", "frac", "sum", "cases", "(", "[", "{", "⟨")

    def _product(self) -> Expr:
        factors, divisions = [self._signed()], 0
        doubtful: BareCall | None = None
        while True:
            if doubtful and factors[-1].names - self._constants:
                raise unclear_argument(self._source, doubtful, self._tokens[self._index - 1].end)
            doubtful = doubtful or self._doubtful_call()
            if self._accept("*"):
                factors.append(self._signed())
            elif self._accept("/"):
                divisions += 1
                self._check_depth(self._depth + divisions)
                bottom = self._signed()
                # 1/2x and 1/2(x - 1) are halves by common usage.
                plain = isinstance(factors[-1], Num) and isinstance(bottom, Num)
                if self._starts_factor() and not plain and self._next.kind != "number":
                    raise self._error(
                        "It is unclear whether this factor is below the line. "
                        "Write a/(b c) if it is, or (a/b)*c if it is not."
                    )
                keep = len(factors) - 1 if plain else 0
                factors[keep:] = [Quotient(product_of(factors[keep:]), bottom)]
            elif self._starts_factor():
                factors.append(self._implicit(factors[-1]))
            else:
                return product_of(factors)

    def _doubtful_call(self) -> BareCall | None:
        """The function just read, if its bare argument is a constant that may take in what follows."""
        call, following = self._bare, [token.kind for token in self._tokens[self._index : self._index + 2]]
        if call is None or call.end != self._tokens[self._index - 1].end:
            return None
        if call.is_constant:
            return None if "function" in following else call
        if following == ["/", "number"] or (following[0] == "(" and self._touches and call.is_one_word):
            raise unclear_argument(self._source, call, self._tokens[self._index + 1].end)
        return None

    def _implicit(self, before: Expr) -> Expr:
        token = self._next
        ahead = [other.kind for other in self._tokens[self._index : self._index + 4]]
        if ahead == ["(", "number", ")", "end"] and not self._touches and token.text == "(":
            number = self._tokens[self._index + 1].text
            raise self._error(
                f"({number}) could be a factor or the number of the equation. "
                f"Write *{number} for a factor, or leave it out."
            )
        if token.kind == "number" and isinstance(before, Num) and re.fullmatch(r"\d{3}", token.text):
            raise self._error(f"An operator is missing before {token.text}. For thousands, leave out the space.")
        if token.kind == "number":
            raise self._error(
                f"An operator is missing before {token.text[:20]}. "
                f"Write ^{token.text[:20]} for a power or *{token.text[:20]} for a product."
            )
        factor = self._power()
        if token.kind == "frac" and isinstance(before, Num) and all(isinstance(p, Num) for p in factor.parts):
            raise self._error("This could be a mixed number or a product. Write + or * before the fraction.", token)
        return factor

    def _signed(self) -> Expr:
        if self._accept("+"):
            return self._nested(self._signed)
        return Neg(self._nested(self._signed)) if self._accept("-") else self._power()

    def _power(self) -> Expr:
        base = self._atom()
        while self._accept("transpose"):
            base = Transposed(base)
        if not self._accept("^"):
            return base
        exponent = self._nested(self._signed)
        if self._tokens[self._index - 1].kind not in ")]}" and self._touches:
            self._check_bare_exponent(base, exponent)
        if isinstance(base, Name | Norm) and self._next.kind == "subscript":
            base = self._name(base.name) if isinstance(base, Name) else self._with_order(base)
        # E**x is how SymPy and Mathematica write it.
        euler = base == Constant("e") or (base == Name("E") and exponent.names and "E" not in self._declared)
        return Call("exp", exponent) if euler else Power(base, exponent)

    def _check_bare_exponent(self, base: Expr, exponent: Expr) -> None:
        if not base.names and self._next.kind == "name" and (base == Constant("e") or exponent.names):
            raise self._error("It is unclear where the exponent ends. Write e^(2x), or e^2*x, with your own terms.")
        after = self._tokens[self._index : self._index + 2]
        is_compound = isinstance(exponent, Neg | Power)
        if not base.names and exponent.names and is_compound and [token.kind for token in after] == ["/", "number"]:
            raise self._error(
                "It is unclear where the exponent ends. Write e^(-x/2), or e^(-x)/2, with your own terms."
            )
        if exponent in (whole(1), Neg(whole(1))) and [token.kind for token in after] == ["/", "number"]:
            raise self._error("It is unclear where the exponent ends. Write x^(1/2) for a root, or x/2 for a half.")

    def _atom(self) -> Expr:
        if not (self._starts_factor() or self._next.kind in ("|", "‖")):
            raise self._unexpected()
        token = self._take()
        match token.kind:
            case "number":
                return self._number(token)
            case "name":
                return self._name(token.text)
            case "frac":
                return Quotient(self._nested(self._atom), self._nested(self._atom))
            case "function":
                return self._call(token)
            case "sum":
                return self._summation(token)
            case "cases":
                return self._cases(token)
            case "⟨":
                left, *right = self._bracketed(token, 2)
                if not right:
                    raise self._error("An inner product has two entries, with a comma between them.", token)
                return Product(Transposed(left), *right)
        (inner,) = self._bracketed(token)
        if token.kind in "([" and self._accept("hinge"):
            return applied("relu", inner, None)
        if token.kind == "‖" or (token.kind == "|" and self._next.kind == "subscript"):
            doubled = token.kind == "|" and isinstance(inner, Call) and inner.function == "abs"
            return self._with_order(Norm(inner.parts[0] if doubled else inner))
        return Call("abs", inner) if token.kind == "|" else inner

    def _with_order(self, norm: Norm) -> Norm:
        if not (order := self._accept("subscript")):
            return norm
        if order.text not in ("1", "2"):
            raise self._error("The norms that are known have the subscript 1 or 2.", order)
        return Norm(norm.inner, order.text)

    def _summation(self, token: Token) -> Expr:
        match = SUM.match(token.text + "(")
        assert match
        index, _, first = (match["low"] or "i").strip("{()} ").partition("=")
        if not re.fullmatch("[A-Za-z]", index.strip()) or (match["high"] and not match["low"]):
            raise self._error("A sum has one letter for its index, as in \\sum_{i=1}^{3}.", token)
        texts = [first or "1", match["high"]] if match["high"] else ([first] if first else [])
        bounds = tuple(self._nested(partial(parse, text, self._declared)) for text in texts)
        self._indices.append(index.strip())
        body = self._nested(self._product)
        return Summation(self._indices.pop(), body, bounds)

    def _cases(self, opener: Token) -> Expr:
        values, conditions = [], []
        self._open.append("cases")
        while not self._accept("endcases"):
            if self._next.kind == "end":
                raise self._error("These cases never end. Add \\end{cases}.", opener)
            self._accept("cell")
            values.append(self._nested(self._sum))
            while self._accept("cell") or self._accept(","):
                pass
            conditions.append([] if self._accept("otherwise") else self._conditions())
            if not self._accept("row") and self._next.kind not in ("endcases", "end"):
                raise self._error("A case is a formula, then & and its condition, then \\\\.")
        self._open.pop()
        if not 0 < len(values) <= MAX_PIECES:
            raise self._error(f"There must be from 1 to {MAX_PIECES} cases.", opener)
        return Pieces("cases", values, conditions)

    def _conditions(self) -> list[Condition[Gap]]:
        tests: list[Condition[Gap]] = []
        while not tests or self._accept("both") or self._accept(","):
            if self._next.kind in ("row", "endcases", "end"):
                raise self._error("This case needs its condition, such as & x < 1, or the word otherwise.")
            left = self._nested(self._sum)
            if self._next.kind != "relation":
                raise self._error("A condition is an inequality such as x < 1; several are joined by 'and'.")
            while relation := self._accept("relation"):
                right = self._nested(self._sum)
                tests.append(comparison(left, SPELLINGS[relation.text], right))
                left = right
        return tests

    def _extreme(self, token: Token) -> Expr:
        values = self._bracketed(self._take(), MAX_PIECES) if self._next.kind in ("(", "[", "{") else []
        if len(values) < 2:
            raise self._error(
                f"Inside a formula, {token.text} takes two values or more, as in {token.text}(0, x).", token
            )
        return extreme("max" if token.text == "max" else "min", values)

    def _bracketed(self, opener: Token, most: int = 1) -> list[Expr]:
        closer = _CLOSERS[opener.kind]
        self._open.append(opener.kind)
        parts = [self._over(self._nested(self._sum))]
        while len(parts) < most and self._accept(","):
            parts.append(self._nested(self._sum))
        if self._next.kind == "end":
            raise self._error(f"This '{opener.kind}' is never closed. Add the missing '{closer}'.", opener)
        if self._next.kind in ")]}|‖" and self._next.kind != closer:
            raise self._error(f"A '{closer}' should stand here, to close the '{opener.kind}' before it.")
        if not self._accept(closer):
            raise self._unexpected()
        self._open.pop()
        return parts

    def _number(self, token: Token) -> Num:
        mantissa, _, exponent = token.text.lower().partition("e")
        if exponent and self._next.kind == "name" and self._touches:
            check_lost_exponent(self._source, token, self._next, self._tokens[self._index + 1])
        value = Decimal(token.text) if len(exponent) < 8 else None
        shift = 0 if value is None else int(value.as_tuple().exponent)
        if value is None or max(len(mantissa.replace(".", "").lstrip("0")) + max(shift, 0), -shift) > MAX_DIGITS:
            raise self._error(f"This number has more than {MAX_DIGITS:,} digits, which is the limit.", token)
        return Num(Number(Fraction(value)), -shift if shift < 0 else None)

    def _name(self, name: str) -> Expr:
        if subscript := self._accept("subscript"):
            text = subscript.text
            # A_{ij} and A_{i1} have two indices, and x_{2i} has one.
            apart = text[:1] in self._indices and set(text) <= {*self._indices, *"123456789"}
            places = list(text) if text and apart else text.split(",")
            if any(re.search(rf"(?<![A-Za-z]){i}(?![A-Za-z])", place) for i in self._indices for place in places):
                return Element(name, tuple(map(parse, places)))
            name += subscript.text if subscript.text.isdigit() else f"_{subscript.text}"
        if not NAME.fullmatch(name) or len(name) > 40:
            raise self._error("A variable has one short subscript, as in x_1.", self._tokens[self._index - 1])
        return Constant(name) if name in ("e", "pi") and name not in self._declared else Name(name)

    def _call(self, token: Token) -> Expr:
        if token.text in ("max", "min"):
            return self._extreme(token)
        name, base, exponent = token.text, None, None
        if name == "log" and self._next.kind == "subscript":
            base = self._nested(lambda: parse(self._take().text, self._declared))
        elif name == "log" and self._next.text in ("2", "10") and self._touches:
            base = self._number(self._take())
            if self._touches and self._next.kind == "name":
                raise self._error("It is unclear whether the number is a base. Write log2(x), or log(2x).")
        elif name == "sqrt" and self._next.kind == "[" and self._source[token.start] == "\\":
            (base,) = self._bracketed(self._take())
        elif name == "root":
            base = self._number(self._take())
        if self._accept("^"):
            digits = self._next
            exponent = self._nested(self._signed)
            if digits.kind == "number" and len(digits.text) > 1 and self._next.kind == "name" and self._touches:
                word, rest = self._source[token.start : token.end], self._next.text
                raise self._error(
                    f"It is unclear where the power ends. Write {word}^{digits.text[0]}({digits.text[1:]}{rest}), "
                    f"or {word}^{digits.text}({rest}).",
                    digits,
                )
            if exponent == Neg(whole(1)) and name in _INVERTIBLE:
                name, exponent = f"a{name}", None
        if self._next.kind in ("(", "[", "{"):
            opener = self._take()
            argument, *more = self._bracketed(opener, 2 if name in ("log", "pow") and base is None else 1)
            base = more[0] if more else base
            if more and name == "log":
                argument, base = self._argument_and_base(token, opener, argument, more[0])
        elif name in ("sqrt", "cbrt", "root"):
            argument = self._nested(self._power)
            if self._next.kind == "name" and self._touches and self._source[token.start] != "\\":
                word = "sqrt" if name == "sqrt" else "cbrt"
                raise self._error(
                    f"It is unclear where the root ends. Write {word}(2x), or {word}(2)*x, with your own terms."
                    if name != "root"
                    else "It is unclear where the root ends. Put brackets round what is under it."
                )
        else:
            first = self._next
            argument = self._nested(self._bare_argument)
            is_one_word = (
                first.start == token.end and isinstance(argument, Name | Constant) and not self._is_lone(first)
            )
            is_constant = not argument.names - self._constants
            self._bare = BareCall(token, first.start, self._tokens[self._index - 1].end, is_constant, is_one_word)
        if name == "pow" and base is None:
            raise self._error("pow needs a base and an exponent, as in pow(x, 2).", token)
        result = applied(name, argument, base)
        return result if exponent is None else Power(result, exponent)

    def _is_lone(self, name: Token) -> bool:
        """Whether this letter is known to be a variable, and so is not the end of a misspelt function."""
        others = [token for token in self._tokens if token.kind == "name" and token.text == name.text]
        return name.text[0] in "xyz" or name.text in self._declared or len(others) > 1

    def _argument_and_base(self, token: Token, opener: Token, first: Expr, second: Expr) -> tuple[Expr, Expr]:
        """Mathematica's Log[2, x] has its base first, and Python's log(x, 2) last."""
        if opener.kind == "[" and self._source[token.start] == "L":
            return second, first
        if second.names - self._constants and not first.names - self._constants:
            advice = "Write ln(x)/ln(2) for the base 2, or ln(2)/ln(x) for the base x, with your own terms."
            raise self._error(f"It is unclear which of these is the base. {advice}", token)
        return first, second

    def _bare_argument(self) -> Expr:
        """The 2x of sin 2x cos y. The e^x of cos x e^x is no part of it."""
        factors = [self._signed()]
        while self._next.kind == "name":
            gap = self._source[self._tokens[self._index - 1].end : self._next.start]
            is_exponential = self._next.text == "e" and self._tokens[self._index + 1].kind == "^"
            last = factors[-1]
            has_variable = any(factor.names - self._constants for factor in factors)
            if has_variable and is_exponential and gap:
                break
            if has_variable and (
                is_exponential or ("\\" in gap and not (isinstance(last, Name) and last.name in GREEK))
            ):
                raise self._error(
                    "It is unclear whether this belongs to the function's argument. "
                    "Write sin(x y) if it does, or sin(x)*y if it does not, with your own terms."
                )
            factors.append(self._power())
        return product_of(factors)
