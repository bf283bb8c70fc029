"""The letters of a solution: five presets, the user's own choices, and substitutes where a variable has the letter."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...errors import StepsolverError, quoted, suggestion
from ...formulas.names import GREEK, split_name
from .formulas import name_tex, script


class Preset(NamedTuple):
    vectors: str
    letters: Mapping[str, str]
    # The roles set in bold, and whether their index goes above.
    bold: tuple[str, ...] = ()
    superscript: bool = False


_COMMON = {
    "point": "X",
    "direction": "S",
    "step": "t",
    "gradient": "",
    "line": "varphi",
    "path": "",
    "index": "k",
    "hessian": "H",
    "beta": "beta",
    "inverse": "D",
    "raw": "P",
    "move": "s",
    "change": "y",
    "weights": "W",
    "matrix": "A",
    "linear": "B",
    "constant": "C",
}
_BOLD = ("point", "direction", "gradient", "path", "raw", "move", "change")
PRESETS = {
    "tuple": Preset("tuple", _COMMON),
    "column": Preset("column", _COMMON | {"step": "lambda", "index": "i"}),
    "ij": Preset(
        "ij", _COMMON | {"point": "x", "direction": "d", "line": "g", "path": "z", "index": "n", "raw": "p"}, _BOLD
    ),
    "superscript": Preset(
        "tuple", _COMMON | {"point": "x", "direction": "d", "step": "alpha", "gradient": "c", "raw": "p"}, _BOLD, True
    ),
    "transpose": Preset("transpose", _COMMON | {"direction": "d", "step": "alpha", "gradient": "g"}),
}
_SPARE = {
    "step": "t lambda alpha tau mu sigma eta h",
    "line": "varphi psi g h",
    "index": "k n m j",
    "gradient": "g c q",
    "beta": "beta gamma mu",
    "move": "s delta p",
    "change": "y gamma q",
}
_SPARE_VECTORS = "X Q U V Y Z M N K L"
# These stand without an index, so a variable of the same letter would be mistaken for them.
_BARE = ("step", "line", "index", "hessian", "weights", "matrix", "linear", "constant", "move", "change")
_SYNONYMS = {"phi": "line", "function": "line", "x": "point"}


class Notation:
    def __init__(
        self, name: str, renamed: Mapping[str, object], variables: Sequence[str], kept: Sequence[str] = ()
    ) -> None:
        """`kept` are the problem's other letters, which no symbol may have either."""
        preset = PRESETS[name]
        if preset.vectors == "ij" and len(variables) > 3:
            raise StepsolverError("--notation ij has unit vectors i, j and k for three variables at most.")
        self.vectors = preset.vectors if len(variables) > 1 else "scalar"
        self._preset = preset
        self._variables = [split_name(name) for name in (*variables, *kept)]
        self._kept = kept
        chosen = {_role(role): _letter(letter) for role, letter in renamed.items()}
        for role, letter in chosen.items():
            if self._is_variable(role, letter) or letter == "f" or list(chosen.values()).count(letter) > 1:
                raise StepsolverError(
                    f"--symbols gives the {role} the letter {letter}, which is taken. Choose another."
                )
        for role, letter in preset.letters.items():
            candidates = [letter, *_SPARE.get(role, "").split(), *_SPARE_VECTORS.split(), *GREEK]
            taken = {*chosen.values(), *(other for other in preset.letters.values() if other != letter)} - {""}
            free = (option for option in candidates if option not in taken and not self._is_variable(role, option))
            chosen.setdefault(role, next(free, letter))
        self.indexed = lru_cache(maxsize=256)(self._indexed)
        self.plain_letters = chosen
        self.letters = {role: self._set(role, letter) for role, letter in chosen.items()}

    def _is_variable(self, role: str, letter: str) -> bool:
        letter = letter.removeprefix("var")
        if letter in self._kept:
            return True
        if role in self._preset.bold and self.vectors != "scalar":
            return False
        return any(stem == letter and (subscript or role in _BARE) for stem, subscript in self._variables)

    def _set(self, role: str, letter: str) -> str:
        bold = role in self._preset.bold and len(letter) == 1 and self.vectors != "scalar"
        return f"\\mathbf{{{letter}}}" if bold else name_tex(letter) if letter else ""

    def spare(self, *letters: str) -> str:
        """The first of these letters that no variable and no symbol has."""
        taken = {*self.letters.values(), *(name_tex(stem) for stem, _ in self._variables)}
        return next((tex for tex in map(name_tex, letters) if tex not in taken), name_tex(letters[0]))

    def like(self, role: str, index: object, *letters: str) -> str:
        """The first spare one of these letters, set and indexed as the role's own is. An index of None is left off."""
        taken = {*self.plain_letters.values(), *(stem for stem, _ in self._variables)}
        return self._with_index(role, self._set(role, next((x for x in letters if x not in taken), letters[0])), index)

    def _indexed(self, role: str, index: object) -> str:
        return self._with_index(role, self.letters[role], index)

    def _with_index(self, role: str, tex: str, index: object) -> str:
        if index is None:
            return tex
        above = self._preset.superscript and (role in self._preset.bold or role == "inverse")
        return f"{tex}^{{({index})}}" if above else tex + script("_", index)


def _role(text: str) -> str:
    role = _SYNONYMS.get(text.lower(), text.lower())
    if role not in _COMMON:
        raise StepsolverError(
            f"--symbols can rename {', '.join(_COMMON)}; not {quoted(text)}.{suggestion(role, _COMMON)}"
        )
    return role


def _letter(value: object) -> str:
    text = str(value).strip().lstrip("\\")
    text = next((name for name, letter in GREEK.items() if letter == text), text)
    if text not in GREEK and text != "varphi" and not re.fullmatch("[A-Za-z]", text):
        raise StepsolverError(f"A symbol is one letter or a Greek name, such as d or lambda, not {quoted(value)}.")
    return text
