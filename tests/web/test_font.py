"""Our font has every sign that we set."""

import re
import string
import unicodedata
from html import unescape

import pytest
from fontTools.ttLib import TTFont

from stepsolver.web.answers import answer
from stepsolver.web.jobs import Job
from stepsolver.writing.assets import FONT, embedded_font
from stepsolver.writing.figures.lettering import lettered
from stepsolver.writing.formats.pandoc import pandoc
from stepsolver.writing.maths import mathml, unicode

from .test_mathml import OTHERS, QUERIES


@pytest.fixture(scope="module")
def font():
    with TTFont(FONT) as opened:
        yield opened


def lacking(font, markup):
    text = unescape(re.sub(r"<annotation.*?</annotation>|<.*?>", "", markup, flags=re.DOTALL))
    # A browser sets a lone letter in italics, which are characters of their own.
    letters = re.findall(r"<mi>(.)</mi>", markup)
    text += "".join(lettered(letter, 1) for letter in letters)
    drawn = {sign for sign in text if not sign.isspace() and unicodedata.category(sign) != "Cf"}
    return drawn - set(map(chr, font.getBestCmap()))


def test_every_sign_in_our_tables(font, tmp_path):
    formulas = [
        *(f"\\{name}" for name in unicode._SYMBOLS),
        *mathml._SIGNS,
        *(f"f{prime}" for prime in mathml._PRIMES),
        *(f"{accent}{{x}}" for accent in mathml._ACCENTS),
        *(f"{sign} \\mathbf{{{sign}}}" for sign in string.ascii_letters + string.digits),
        r"\mathbb{R} \mathbb{Z}",
        *OTHERS,
    ]
    assert not lacking(font, "".join(map(mathml.to_mathml, formulas)))
    theirs = pandoc("\n\n".join(f"$$a {tex} b$$" for tex in formulas), tmp_path, "--to=html5", "--mathml")
    assert not lacking(font, theirs.decode())


def test_every_sign_in_the_examples(font):
    replies = "".join(answer(Job(query)).body.decode("unicode_escape") for query in QUERIES)
    maths = re.findall(r"<math.*?</math>|<text.*?</text>", replies.encode("utf-16", "surrogatepass").decode("utf-16"))
    assert len(maths) > 1000 and not lacking(font, "".join(maths))


def test_it_stretches_and_is_small(font):
    stretchy = font["MATH"].table.MathVariants.VertGlyphCoverage.glyphs
    assert {font.getBestCmap()[ord(sign)] for sign in "()[]{}|‖√∑"} <= set(stretchy)
    assert len(embedded_font()) < 75_000
