"""The tokens of sums, norms, transposes and cases."""

import re

from ..numbers.signs import NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE

# Each spelling of a relation, with the signs that it allows left − right.
SPELLINGS = {
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "≦", "\\leqslant", "\\leqq", "\\leq", "\\le"), NONPOSITIVE),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "≧", "\\geqslant", "\\geqq", "\\geq", "\\ge"), NONNEGATIVE),
    **dict.fromkeys(("!=", "<>", "≠", "\\neq", "\\ne"), NONZERO),
    **dict.fromkeys(("==", "="), NIL),
    **dict.fromkeys(("<", "\\lt"), NEGATIVE),
    **dict.fromkeys((">", "\\gt"), POSITIVE),
}
_PATTERNS = {sign: re.escape(sign) + ("(?![a-z])" if sign[-1].isalpha() else "") for sign in SPELLINGS}
RELATION = "|".join(_PATTERNS.values())
INEQUALITY = "|".join(pattern for sign, pattern in _PATTERNS.items() if not sign.startswith("="))

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
SUM = re.compile(
    rf"(?:\\sum(?![a-z])(?:\\(?:no)?limits)?|∑|Σ(?=\s*[_(])|sum(?=\s*_))"
    rf"(?:\s*(?:_\s*(?P<low>{_GROUP}|\([^()]*\)|[A-Za-z])|\^\s*(?P<high>{_GROUP}|\([^()]*\)|\d+|[A-Za-z]))){{0,2}}"
)
_BEGIN = r"\\begin\{d?cases\*?\}|\\left\\\{\s*\\begin\{(?:array\}\{[clr\s]*|matrix|aligned)\}"
_END = r"\\end\{d?cases\*?\}|\\end\{(?:array|matrix|aligned)\}\s*\\right\.?"
_TRANSPOSE = r"\\top|\\intercal|⊤"

ANYWHERE = re.compile(
    rf"(?P<sum>{SUM.pattern})|(?P<cases>{_BEGIN})|(?P<norm>\\\||\\[lr]?Vert|‖|∥)"
    rf"|(?P<transpose>\^\s*(?:{_TRANSPOSE}|\{{\s*(?:{_TRANSPOSE})\s*\}})|[ᵀ⊤']|\.')"
    r"|(?P<hinge>_\s*(?:\+|\{\s*\+\s*\})|₊)"
)
IN_CASES = re.compile(
    rf"(?P<space>[.,;](?=\s*(?:\\\\|\\end|&))|\b(?:if|for|when|where)\b|:)|(?P<endcases>{_END})"
    rf"|(?P<row>\\\\(?:\[[^\]]*\])?)|(?P<cell>&)|(?P<relation>{INEQUALITY}|==?)"
    r"|(?P<otherwise>\b(?:otherwise|elsewhere|else)\b)|(?P<both>\band\b|\\land\b|\\wedge\b)"
)
# Where a relation belongs to the formula itself.
OWN_RELATIONS = re.compile(rf"{SUM.pattern}|(?:{_BEGIN}).*(?:{_END}|$)", re.DOTALL)
