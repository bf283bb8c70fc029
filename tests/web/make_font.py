"""Cuts our maths font from Latin Modern Math: `python -m tests.web.make_font latinmodern-math.otf`."""

import sys

from fontTools import subset
from fontTools.ttLib import TTFont

from stepsolver.writing.assets import FAMILY, FONT


def span(first, last):
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


CHARACTERS = "".join(
    [
        span(" ", "~") + "\u00a0",
        span("Α", "Ω") + span("α", "ω") + "ϕϵ",
        # A browser takes bold and italic letters from Unicode's mathematical alphabets.
        span("𝐀", "𝒛") + span("𝛢", "𝜛") + span("𝟎", "𝟗") + "ℎℓℝℤ",
        "−±∓×·⋅∗∇∂∞∑√≈≤≥≠∈→′″‴‖∥∣…⋯",
        "˜ˆ¯\u0302\u0303\u0304\u0305",
    ]
)


def make(original):
    font = TTFont(original, recalcTimestamp=False)
    # Of the forms for scripts only the primes are kept, which Firefox would otherwise set too high.
    primes = [name for name in font.getGlyphOrder() if name.startswith(("minute.", "uni2033.", "uni2034."))]
    options = subset.Options(layout_features=["ssty"], hinting=False, desubroutinize=True, name_IDs=[0, 1, 2, 4, 6])
    cutter = subset.Subsetter(options)
    scripts = [table for lookup in font["GSUB"].table.LookupList.Lookup for table in lookup.SubTable]
    for table in scripts:
        if hasattr(table, "alternates"):
            table.alternates = {name: forms for name, forms in table.alternates.items() if forms[0] in primes}
    cutter.populate(text=CHARACTERS)
    cutter.subset(font)
    # pandoc writes a bar as an overline, which the font has only as an accent.
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[ord("‾")] = table.cmap[ord("¯")]
    rename(font)
    font.flavor = "woff"
    font.save(FONT)


def rename(font):
    """The licence asks that a derived font have another name, and say that it is derived."""
    joined, outlines = FAMILY.replace(" ", ""), font["CFF "].cff
    notice = f"{font['name'].getDebugName(0)} A subset of Latin Modern Math 1.959, under the GUST Font License."
    for record in font["name"].names:
        record.string = {0: notice, 1: FAMILY, 2: "Regular", 4: FAMILY, 6: joined}[record.nameID]
    outlines[0].FullName = outlines[0].FamilyName = FAMILY
    outlines.fontNames = [joined]


if __name__ == "__main__":
    make(sys.argv[1])
