"""Faults to plant in the real printer. Each leaves the records right and makes the page wrong."""

import sys
from contextlib import contextmanager
from decimal import ROUND_DOWN

import pytest

from stepsolver.writing.maths import formulas, numerals
from stepsolver.writing.maths.chain import ROUNDED
from stepsolver.writing.maths.formulas import FormulaPrinter
from stepsolver.writing.maths.printer import Printer


def _unbracketed(tex):
    for left, right in (("(", ")"), ("\\left(", "\\right)")):
        if tex.startswith(left) and tex.endswith(right):
            return tex[len(left) : -len(right)]
    return tex


def _edited(edit):
    return lambda real: lambda *arguments, **keywords: edit(real(*arguments, **keywords))


# Each has the owner and the name of what it replaces, and makes the faulty one from the real one.
FAULTS = {
    "no brackets round a factor": (FormulaPrinter, "_factor", _edited(_unbracketed)),
    "no brackets round a base": (
        FormulaPrinter,
        "_power",
        _edited(lambda tex: tex.replace("(", "", 1).replace(")", "", 1)),
    ),
    "no brackets round a factor after a number": (Printer, "factor", lambda _: Printer.__call__),
    "a minus in a sum becomes plus": (formulas, "signed_sum", _edited(lambda tex: tex.replace(" - ", " + ", 1))),
    "the rounding mark is lost": (numerals, "decimal", _edited(lambda tex: tex.replace(ROUNDED, ""))),
    "decimals are cut off": (numerals, "ROUND_HALF_UP", lambda _: ROUND_DOWN),
    "a line has too few digits": (Printer, "keyed", lambda _: lambda show, *_, **__: show),
    "a fraction is upside down": (Printer, "ratio", lambda real: lambda show, top, bottom: real(show, bottom, top)),
    "a column is upside down": (Printer, "column", lambda real: lambda show, values: real(show, values[::-1])),
    "a power is lost in a polynomial": (Printer, "polynomial", _edited(lambda tex: tex.replace("^3", "^2"))),
    "a root becomes a reciprocal": (Printer, "norm_of", _edited(lambda tex: tex.replace("\\sqrt{", "\\frac{1}{"))),
    "a fraction in a table loses its sign": (
        numerals,
        "fraction",
        _edited(lambda tex: tex.removeprefix("-") if "/" in tex else tex),
    ),
}


def _modules():
    return [module for name, module in sys.modules.items() if name.startswith("stepsolver.writing")]


def _forget():
    """Cached text would hide a fault, or outlive it."""
    for module in _modules():
        for value in vars(module).values():
            if "cache_clear" in dir(value) and value.cache_info().maxsize:
                value.cache_clear()


@contextmanager
def planted(fault):
    owner, name, spoil = FAULTS[fault]
    real = getattr(owner, name)
    with pytest.MonkeyPatch.context() as patch:
        # A function may also have been imported by name.
        for holder in {owner, *(module for module in _modules() if getattr(module, name, None) is real)}:
            patch.setattr(holder, name, spoil(real))
        _forget()
        try:
            yield
        finally:
            _forget()
