"""Variable names: a stem, then digits (x1) or an underscore and a word (x_a). Greek letters go by their names."""

import re

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_LOWER} {_UPPER}".split(), "αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΣΦΨΩ", strict=True))

NAME = re.compile(r"([A-Za-z]+)(?:(\d+)|_([A-Za-z][A-Za-z0-9_]*))?", re.ASCII)


def split_name(name: str) -> tuple[str, str]:
    """The stem and the subscript."""
    match = NAME.fullmatch(name)
    return (match[1], match[2] or match[3] or "") if match else (name, "")


def natural_order(name: str) -> tuple[int, str, str, int, str]:
    """x, y, z; x1, x2, x10; alpha, beta, gamma after the Latin letters."""
    stem, subscript = split_name(name)
    greek = list(GREEK).index(stem) + 1 if stem in GREEK else 0
    return greek, stem.lower(), stem, int(subscript) if subscript.isdigit() else -1, subscript
