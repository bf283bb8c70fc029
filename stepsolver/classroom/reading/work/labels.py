"""What the left side of an equation names."""

import re
from collections.abc import Mapping, Sequence
from copy import copy
from enum import StrEnum
from typing import NamedTuple

from ....descent.directions.cg import uses_change
from ....descent.methods import METHODS, SEARCHES
from ....formulas.names import GREEK
from ....options import Options


class Quantity(StrEnum):
    """In the order in which an iteration works them out."""

    POINT = "x"
    F = "f"
    GRADIENT = "gradient"
    RESIDUAL = "residual"
    NORM = "norm"
    HESSIAN = "hessian"
    MOVE = "move"
    CHANGE = "change"
    BETA = "beta"
    INVERSE = "inverse"
    VELOCITY = "velocity"
    MEAN = "mean"
    CORRECTED_MEAN = "corrected-mean"
    SQUARE = "square"
    CORRECTED_SQUARE = "corrected-square"
    DIRECTION = "direction"
    PHI = "phi"
    SLOPE = "slope"
    STEP = "step"


SCALARS = (Quantity.F, Quantity.NORM, Quantity.BETA, Quantity.STEP)
MATRICES = (Quantity.HESSIAN, Quantity.INVERSE)
# The running sums of momentum and Adam. The plain text spells m̂ and v̂ as capitals.
_SUMS = {
    "velocity": {"v": Quantity.VELOCITY},
    "moments": {"m": Quantity.MEAN, "M": Quantity.CORRECTED_MEAN, "v": Quantity.SQUARE, "V": Quantity.CORRECTED_SQUARE},
}
RUNNING = tuple(quantity for letters in _SUMS.values() for quantity in letters.values())
ALONG_LINE = (Quantity.PHI, Quantity.SLOPE)


class Label(NamedTuple):
    quantity: Quantity
    k: int | None = None
    # The index is that of a point, as in ∇f(X1), and not the quantity's own, as in g1.
    of_point: bool = False
    # The text of a point that is given by its numbers, as in ∇f(6, 3).
    at: str = ""
    # One component only.
    axis: int | None = None
    # As in −∇f(X1).
    negated: bool = False
    # As in X*.
    starred: bool = False


_LETTERS = {
    **dict.fromkeys("Xx", Quantity.POINT),
    **dict.fromkeys("Ssdp", Quantity.DIRECTION),
    **dict.fromkeys(("t", "λ", "α", "step"), Quantity.STEP),
    **dict.fromkeys(("g", "c", "∇f", "∇", "f'"), Quantity.GRADIENT),
    **dict.fromkeys(("H", "∇^2f", "∇^2", "Hf", "H_f", "f''", "Hess", "Hessf"), Quantity.HESSIAN),
    "f": Quantity.F,
    "β": Quantity.BETA,
    "r": Quantity.RESIDUAL,
}
_QUASI_NEWTON = {"s": Quantity.MOVE, "δ": Quantity.MOVE, "y": Quantity.CHANGE, "γ": Quantity.CHANGE}
_QUASI_NEWTON |= {"D": Quantity.INVERSE}
_ROLES = {"point": Quantity.POINT, "hessian": Quantity.HESSIAN}
_ROLES |= {name: Quantity(name) for name in ("direction", "step", "gradient", "beta")}
_QUASI_NEWTON_ROLES = {name: Quantity(name) for name in ("move", "change", "inverse")}
_OF_A_POINT = (Quantity.F, Quantity.GRADIENT, Quantity.HESSIAN)
_INDEX = r"(?:_?(?P<low>\d{1,9})|[_^]?\((?P<round>\d{1,9})\)|\^(?P<high>\d{1,9})|_?\[(?P<square>\d{1,9})\])"
_GENERAL = r"(?:[_^]\(?(?:[kin](?:\+1)?|new|next|neu)\)?|(?P<best>_(?:opt|min|max)))"
_NAME = re.compile(
    rf"(?P<letter>∇(?:\^2)?f?|step|Hessf?|H_?f|f'{{1,2}}|[^\W\d_])(?P<early>\^?\*)?(?:{_INDEX}|{_GENERAL})?"
    r"(?P<late>\^?\*)?(?:\^T)?"
)
_CALL = re.compile(
    r"(?P<name>[^()|]+?)(?:\(.*\)(?=\|))?(?:\|_?\(?(?:[Xx]=)?(?P<bar>.+?)\)?|[(\[](?P<inside>.+)[)\]])(?:\^T)?"
)
_NORM = re.compile(r"[‖|](.+)[‖|](?:_2)?|norm\((.+)\)")
_DERIVATIVE = re.compile(
    r"(?:\\frac)?[∂d](?P<of>[^\W\d_])(?:_?\d)?(?:\([^()]*\))?/?[∂d](?P<by>[^\W\d]\w*)|f'?_(?P<sub>\w+)|f(?P<bare>[xyz])"
)
_WORDS = {
    Quantity.NORM: r"(?:norm|length|magnitude) of (?:the )?gradient|gradient norm",
    Quantity.STEP: r"step[ -]?(?:size|length)|step|learning rate|schrittweite|paso|passo|pas(?: optimal)?|шаг|步长",
    Quantity.GRADIENT: r"gradiente?|градиент|梯度",
    Quantity.DIRECTION: r"direction|(?:such)?richtung|dirección|direzione|direção|направление|方向",
    Quantity.HESSIAN: r"hessian(?: matrix)?|hesse-?matrix|hessienne|hessian[ao]",
    Quantity.POINT: r"(?:new|next) (?:point|pt|iterate)|neuer punkt|nouveau point|nuevo punto|nuovo punto|новая точка",
}
_WORDED = {
    quantity: re.compile(
        rf"(?:^|[^\w\s]|\b(?:the|so|and|then|search|optimal|exact|der|die|le|la|el|il)\s)\s*(?:{words})\s*$", re.I
    )
    for quantity, words in _WORDS.items()
}


def letter_of(name: str) -> str:
    """A variable or a symbol as the plain text spells it."""
    return re.sub(r"^[A-Za-z]+", lambda m: GREEK.get(m[0].removeprefix("var"), m[0]), name)


def worded(text: str) -> Label | None:
    """The quantity that the text ends by naming in words."""
    return next((Label(quantity) for quantity, words in _WORDED.items() if words.search(text)), None)


class Vocabulary:
    """The usual letters, and those of the class's own notation."""

    def __init__(self, variables: Sequence[str], renamed: Mapping[str, str], options: Options) -> None:
        """`renamed` gives the letter of each role."""
        method, self._has_constants = METHODS[options.method], SEARCHES[options.line_search].takes("c1")
        self.variables, self.function = tuple(variables), letter_of(options.typed.function)
        self._spelt = [letter_of(name).replace("_", "") for name in variables]
        self.method = method
        # The class's own letters, and the constants of a method, a search or a finite difference.
        self._reserved = {letter_of(renamed.get(role, "")) for role in _ROLES}
        if self._has_constants or any(spec.kind != "choice" for spec in method.options.values()):
            self._reserved |= set("ρσμε")
        if options.gradient != "exact":
            self._reserved |= set("hε")
        self.quasi_newton = method.memory == "matrix"
        roles = _ROLES | (_QUASI_NEWTON_ROLES if self.quasi_newton else {})
        self._letters = dict.fromkeys("ητγ", Quantity.STEP) | _LETTERS | (_QUASI_NEWTON if self.quasi_newton else {})
        if uses_change(options):
            roles |= {"change": Quantity.CHANGE}
            self._letters["y"] = Quantity.CHANGE
        if len(variables) == 1 and len(self._spelt[0]) == 1:
            self._letters[self._spelt[0]] = Quantity.POINT
        self._letters |= {
            letter_of(letter): roles[role] for role, letter in renamed.items() if role in roles and letter
        }
        steps = {letter for letter, quantity in self._letters.items() if quantity is Quantity.STEP}
        self.steps = steps - {"step", *self._spelt}
        self._lines = {*"φΦψfFghθJ", letter_of(renamed.get("line", ""))}
        if method.memory in _SUMS:
            self._letters = {letter: q for letter, q in self._letters.items() if q is not Quantity.BETA}
            self._letters = {
                k: q for k, q in _SUMS[method.memory].items() if k.lower() not in self._spelt
            } | self._letters
        self._line = letter_of(renamed.get("line", ""))
        if options.unit_direction and renamed.get("raw") != renamed.get("direction"):
            self._letters.pop(renamed.get("raw", ""), None)
        # The problem's own parameters and data.
        self.given = {letter_of(name) for name in (*options.parameters.data, *options.parameters.values)}
        # Indexed letters that the method uses on the way: a direction before it is normalized or refused, a velocity.
        self.working = "" if method.is_steepest and not options.unit_direction else "PQUV"
        self.working += "WMmvwuqz" if method.coasts else "ρ" if self.quasi_newton else ""
        self.working += "vuw" if method.resets_matrix else ""
        if options.unit_direction:
            self.working += renamed.get("raw", "")
        # Students put x, y and z for x1, x2 and x3, and the other way round.
        usual, numbered = "xyz"[: len(variables)], [f"x{n + 1}" for n in range(len(variables))]
        others = usual if list(variables) == numbered else numbered if "".join(variables) == usual else ()
        self.aliases = dict(zip(others, variables, strict=False))
        self.stems = {name[0] for name in self._spelt} | self.steps

    def is_free(self, letter: str) -> bool:
        """Whether the problem, the method and the class's notation leave a letter for the student's own use."""
        taken = {name[0] for name in self._spelt} | {*self.aliases, *self.given, *self._reserved}
        return letter not in taken and self._letters.get(letter) in (None, Quantity.DIRECTION)

    def with_letters(self, own: Mapping[str, Quantity]) -> "Vocabulary":
        other = copy(self)
        other._letters = {**self._letters, **own}
        other.steps = (self.steps - own.keys()) | {letter for letter in own if own[letter] is Quantity.STEP}
        other.stems = self.stems | other.steps
        return other

    def label(self, text: str) -> Label | None:
        text = re.sub(r"[\s{}]", "", re.sub(r"(?i:gradient|grad)|\bdel\b", "∇", re.sub("(?i:hessian)", "Hess", text)))
        if not 0 < len(text) < 400:
            return None
        if self.function != "f":
            text = re.sub(
                rf"{re.escape(self.function.replace('_', ''))}(?=[('])|(?<=[∇∂]){self.function[0]}", "f", text
            )
        # The student's own name for the function: a cost J, a loss L, a temperature T.
        text = re.sub(r"(?<=∇)[A-Zghquz](?=\(|$)", "f", text)
        if norm := _NORM.fullmatch(text):
            inner = self.label(norm[1] or norm[2])
            is_gradient = inner and inner.quantity in (Quantity.GRADIENT, Quantity.RESIDUAL) and inner.axis is None
            return inner._replace(quantity=Quantity.NORM) if inner and is_gradient else None
        return self._component(text) or self._name(text) or self._derivative(text) or self._call(text)

    def _component(self, text: str) -> Label | None:
        """One variable or all of them, with the index of a point: y1, x_1^(2), (x1, y1)."""
        if listed := re.fullmatch(r"[(\[](.+[,;].+)[)\]](?:\^T)?(?:[_^]\(?(\d{1,9})\)?)?", text):
            parts = [self._component(part) for part in re.split("[,;]", listed[1])]
            first = parts[0]
            if first and parts == [first._replace(axis=axis) for axis in range(len(self._spelt))]:
                return first._replace(axis=None, k=int(listed[2]) if listed[2] else first.k)
            return None
        bare = re.sub(r"(?<=[^\W\d])_", "", text, count=1)
        for axis, name in enumerate(self._spelt if len(self._spelt) > 1 else ()):
            index = r"\^?\((\d{1,9})\)" + ("" if name[-1].isdigit() else r"|(\d{1,9})")
            if match := re.fullmatch(rf"{re.escape(name)}(?:{index}|(\^?\*))?", bare):
                k = next((int(group) for group in match.groups() if group and group.isdigit()), None)
                return Label(Quantity.POINT, k, axis=axis, starred="*" in bare)
        return None

    def whole(self, text: str) -> Label | None:
        """The vector of this name, where a variable has the name too: x1 = (3, 4)."""
        return self._name(re.sub(r"[\s{}]", "", text))

    def _name(self, text: str) -> Label | None:
        match = _NAME.fullmatch(text)
        quantity = self._letters.get(match["letter"]) if match else None
        if match is None:
            return None
        index = match["low"] or match["round"] or match["high"] or match["square"]
        if self.quasi_newton and match["letter"] in ("H", "B") and index:
            quantity = Quantity.INVERSE
        # Without an index these are constants, and g(0) may be a value along the line.
        if (match["letter"] in "cδγmMvV" and not index) or (match["letter"] == self._line and text[1:2] == "("):
            return None
        if len(self.variables) == 1 and self._has_constants and re.fullmatch("c_?[12]", text):
            return None
        scalar = quantity in SCALARS or len(self.variables) == 1
        # t^2 is a square, and f(2) a value.
        if quantity is None or (scalar and int(match["high"] or 0) > 1):
            return None
        if len(self.variables) == 1 and match["letter"][0] == "f" and re.fullmatch(r"f'*\(\d+\)", text):
            return None
        starred = bool(match["early"] or match["late"] or match["best"]) and quantity is not Quantity.STEP
        return Label(quantity, int(index) if index else None, starred=starred and not index)

    def _derivative(self, text: str) -> Label | None:
        if not (match := _DERIVATIVE.fullmatch(text)):
            return None
        by = (match["by"] or match["sub"] or match["bare"]).replace("_", "")
        if by in self._spelt and match["of"] in (None, "f"):
            return Label(Quantity.GRADIENT, axis=self._spelt.index(by) if len(self._spelt) > 1 else None)
        return Label(Quantity.SLOPE) if match["by"] and by[0] in self.steps else None

    def _call(self, text: str) -> Label | None:
        if not (match := _CALL.fullmatch(text)):
            return None
        name, inside = match["name"], match["inside"] or match["bar"]
        along = re.fullmatch(r"[^\W\d_](?:_?\d+)?('?)(?:_\d+)?", name)
        if along and name[0] in self._lines and re.sub(r"_?\d+$", "", inside) in self.steps:
            return Label(Quantity.SLOPE if along[1] else Quantity.PHI) if inside in self.steps else None
        outer = None if name == self._line else self._name(name) or self._derivative(name)
        if outer is None or outer.k is not None or outer.quantity not in _OF_A_POINT:
            return None
        if name == "f" and re.search(rf"[-+].*(?:{'|'.join(self.steps)})(?![_\d])", inside):
            return Label(Quantity.PHI)
        inner = self._component(f"({inside})") or self.whole(inside)
        if inner and inner.quantity is Quantity.POINT:
            return outer._replace(k=inner.k, of_point=True, starred=inner.starred)
        if inside.replace("_", "") in self._spelt:
            return outer
        letters = re.sub(r"\\[a-z]+|sqrt|pi|\^T|(?<=\d)e", "", inside)
        return None if re.search(r"[^\W\dπ]", letters) else outer._replace(at=inside)
