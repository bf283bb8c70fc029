"""Our MathML has the same signs in the same places as pandoc's."""

import re
import unicodedata
from xml.etree import ElementTree

import pytest

from stepsolver.web.answers import answer
from stepsolver.web.examples import EXAMPLES
from stepsolver.web.jobs import Job
from stepsolver.writing.formats import page as markup
from stepsolver.writing.formats.pandoc import pandoc
from stepsolver.writing.maths.mathml import to_mathml

QUERIES = [
    *(example.query for example in EXAMPLES),
    *(f"f=x^2%2B3y^2&x0=6,3&n=1&method=dfp&notation={name}" for name in ("column", "ij", "superscript", "transpose")),
    "f=x^2%2Bg y^2&x0=g,1&keep=g>0&analysis=true",
    "f=abs(x)^3%2Bsqrt(1%2By^2)%2Bsin(pi x)%2Basinh(y)&x0=1,1&n=1&gradient=central&line_search=armijo",
    "task=field&f=r^2 cos(theta) phi&coords=spherical",
]
OTHERS = [
    r"\begin{cases} x^2 & x \le 0 \\ \max(x, 1) & \text{otherwise} \end{cases}",
    r"\sum_{i=1}^{3} (h - y_i)^2 + \min_{x} \lVert Ax - b \rVert^2",
    r"\frac12 + \sqrt[3]{x} + \bigg( \Delta_1 \bigg) \in \mathbb{R}",
    r"\left\{ \mathit{rate} \right. \cdots \bar{x}_k",
]
_ALIKE = str.maketrans({"∥": "‖", "∣": "|", "·": "⋅", "∗": "*", "−": "-", "\u2061": None, " ": None})
_SHAPES = {"munder": "msub", "munderover": "msubsup"}


def outline(node):
    """The text, with the fractions, roots, scripts and cells that hold it."""
    tag = node.tag.rpartition("}")[2]
    parts = [outline(child) for child in node if not child.tag.endswith("annotation")]
    if tag == "mover":
        return f"{parts[0]}^"
    if tag in ("msub", "msup", "msubsup", *_SHAPES):
        # A prime is a superscript to pandoc, and a script's base may be a bracket or all that it closes.
        return parts[0] + ("" if "′" in parts[-1] else _SHAPES.get(tag, tag)) + _held(parts[1:])
    if tag in ("mfrac", "mroot", "mtr"):
        return tag + _held(parts)
    text = unicodedata.normalize("NFKC", node.text or "").translate(_ALIKE) + "".join(parts)
    return f"sqrt<{text}>" if tag == "msqrt" else text


def _held(parts):
    return parts[0] if set(parts[0]) == {"′"} else "".join(f"<{part}>" for part in parts)


def test_against_pandoc(monkeypatch, tmp_path):
    formulas = set(OTHERS)
    monkeypatch.setattr(markup, "to_mathml", lambda tex, follows=False: formulas.add(tex.strip()) or "")
    for query in QUERIES:
        assert answer(Job(query, room=20, beside=20)).status == 200, query
    formulas = sorted(formulas - {""})
    page = pandoc("\n\n".join(f"$${tex}$$" for tex in formulas), tmp_path, "--to=html5", "--mathml").decode()
    assert len(formulas) > 300
    for tex, theirs in zip(formulas, re.findall("<math.*?</math>", page, re.DOTALL), strict=True):
        ours = f"<math>{to_mathml(tex)}</math>"
        assert outline(ElementTree.fromstring(ours)) == outline(ElementTree.fromstring(theirs)), tex


@pytest.mark.parametrize(
    ("tex", "follows", "spaced"),
    [("a - b", False, True), ("- b", True, True), ("{-} b", True, False), ("(a, -b)", False, False)],
)
def test_a_subtraction_is_spaced_and_a_sign_is_not(tex, follows, spaced):
    minus = ElementTree.fromstring(to_mathml(tex, follows)).find(".//mo[.='−']")
    assert (float(minus.get("rspace").removesuffix("em")) > 0) == spaced


def test_a_script_takes_one_digit_as_in_tex():
    assert outline(ElementTree.fromstring(to_mathml("x^23"))) == "xmsup<2>3"


def test_text_stays_text():
    tree = ElementTree.fromstring(to_mathml(r"a < b \text{<b>&} \mathit{<i>}"))
    assert "".join(tree.itertext()) == "a<b<b>&<i>"
