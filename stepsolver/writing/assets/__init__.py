"""What the web page, HTML files and forms all carry: a maths font and a script."""

from base64 import b64encode
from functools import cache
from pathlib import Path

FAMILY = "Stepsolver Math"
FONT = Path(__file__).parent / "stepsolver-math.woff"
SCROLLING = Path(__file__).parent / "scrolling.js"


@cache
def embedded_font() -> str:
    """A rule of CSS that holds the whole font, for a file that must work alone."""
    data = b64encode(FONT.read_bytes()).decode()
    return f'@font-face {{ font-family: "{FAMILY}"; src: url(data:font/woff;base64,{data}); }}'
