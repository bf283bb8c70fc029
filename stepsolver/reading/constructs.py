"""The tokens of sums, norms, transposes and cases."""

import re

# Each spelling, with the signs that it allows left − right.
RELATIONS = {
    **dict.fromkeys((">=", "≥", "⩾", "\\geqslant", "\\geq", "\\ge"), frozenset({0, 1})),
    **dict.fromkeys(("<=", "≤", "⩽", "\\leqslant", "\\leq", "\\le"), frozenset({0, -1})),
    **dict.fromkeys(("!=", "<>", "≠", "\\neq", "\\ne"), frozenset({-1, 1})),
    **dict.fromkeys((">", "\\gt"), frozenset({1})),
    **dict.fromkeys(("<", "\\lt"), frozenset({-1})),
}
RELATION = "|".join(re.escape(sign) + "(?![a-z])" * sign[-1].isalpha() for sign in RELATIONS)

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
    rf"|(?P<row>\\\\(?:\[[^\]]*\])?)|(?P<cell>&)|(?P<relation>{RELATION}|==?)"
    r"|(?P<otherwise>\b(?:otherwise|elsewhere|else)\b)|(?P<both>\band\b|\\land\b|\\wedge\b)"
)
# Where a relation belongs to the formula itself.
OWN_RELATIONS = re.compile(rf"{SUM.pattern}|(?:{_BEGIN}).*(?:{_END}|$)", re.DOTALL)
