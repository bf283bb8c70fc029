"""Which format is meant, and the options that shape a document in it."""

import re
from pathlib import Path

from ...errors import StepsolverError, quoted, suggestion
from ...options import FORMATS, Options, flag

EXTENSIONS = {
    "text": ".txt",
    "markdown": ".md",
    "latex": ".tex",
    "json": ".json",
    "html": ".html",
    "pdf": ".pdf",
    "docx": ".docx",
}
_BY_EXTENSION = {extension: name for name, extension in EXTENSIONS.items()} | {".htm": "html", ".markdown": "markdown"}
_IMAGES = (".svg", ".png", ".pdf")
# The formats in which each option has a part.
FORMATS_USING = {
    **dict.fromkeys(("beamer", "standalone", "fragment", "width"), ("latex",)),
    "heading_level": ("markdown", "latex"),
    "delimiters": ("markdown",),
    "paper": ("pdf", "docx", "latex"),
}
# The options that are left out when a report shows itself in a notebook or as a string.
FORMAT_BOUND = (*FORMATS_USING, "plot")
_NAMES = {"latex": "LaTeX", "markdown": "Markdown", "pdf": "PDF", "docx": "Word"}
# The host's type size is not known, so an em is that of the largest usual one.
POINTS_PER_EM = 12
POINTS_PER_CM = 72.27 / 2.54
_POINTS = {"pt": 1, "bp": 72.27 / 72, "pc": 12, "in": 72.27, "cm": POINTS_PER_CM, "mm": POINTS_PER_CM / 10}
_POINTS |= {"em": POINTS_PER_EM}
_NARROWEST, _WIDEST = 5, 100


def choose_format(name: str | None, path: Path | None, options: Options, default: str) -> str:
    """The format that was asked for, or that the file's extension or an option implies. It suits all the options."""
    used = [option for option in FORMATS_USING if option in options.given and getattr(options, option) is not False]
    if str(name).lower() == "moodle":
        raise StepsolverError("A Moodle bank is made from a problem set: stepsolve key SET --format moodle.")
    implied = _BY_EXTENSION.get(path.suffix.lower()) if path else None
    if name is None:
        if path and path.suffix and not implied:
            raise StepsolverError(
                f"The extension of {path} names no format. "
                f"Use one of {', '.join(EXTENSIONS.values())}, or give --format."
            )
        hints = (FORMATS_USING[option] for option in used if option != "paper" and default not in FORMATS_USING[option])
        chosen = implied or next(hints, (default,))[0]
    else:
        chosen = _BY_EXTENSION.get(f".{str(name).lower()}", str(name).lower())
        if chosen not in FORMATS:
            raise StepsolverError(
                f"The format is one of {', '.join(FORMATS)}; not {quoted(name)}.{suggestion(chosen, FORMATS)}"
            )
        if implied not in (None, chosen) and {implied, chosen} & {"pdf", "docx"}:
            raise StepsolverError(f"The format is {chosen}, but {path} is named as {implied}. Change one of them.")
    for option in used:
        if chosen not in (users := FORMATS_USING[option]):
            raise StepsolverError(
                f"{flag(option)} goes with {' or '.join(_NAMES[user] for user in users)}, and the format is {chosen}. "
                f"Use --format {users[0]} or a {EXTENSIONS[users[0]]} file."
            )
    _check_together(chosen, path, options)
    return chosen


def is_bank(name: str | None, path: Path | None, options: Options) -> bool:
    """Whether a Moodle question bank is meant, which only a problem set can be written as."""
    if str(name).lower() not in ("moodle", "xml") and (name or not path or path.suffix.lower() != ".xml"):
        return False
    if stray := next((option for option in (*FORMATS_USING, "plot_file") if option in options.given), None):
        raise StepsolverError(f"{flag(stray)} has no part in a Moodle bank.")
    if path and path.suffix.lower() in (".pdf", ".docx"):
        raise StepsolverError(f"The format is moodle, but {path} is named as another. Give -o bank.xml.")
    return True


def _check_together(name: str, path: Path | None, options: Options) -> None:
    if options.standalone and options.fragment:
        raise StepsolverError("--standalone and --fragment contradict each other. Give one of them.")
    for option in ("paper", "heading_level"):
        if options.beamer and option in options.given:
            raise StepsolverError(f"{flag(option)} has no part in slides, which have their own size and titles.")
    if options.plot and (options.no_plot or name in ("text", "json")):
        other = "--no-plot" if options.no_plot else f"the {name} format"
        raise StepsolverError(f"--plot cannot go with {other}. --plot-file writes the figure to a file of its own.")
    if options.plot_file and (options.plot_file.suffix.lower() not in _IMAGES or options.plot_file == path):
        raise StepsolverError(f"--plot-file needs a name of its own that ends in {', '.join(_IMAGES)}.")


def is_complete(options: Options, path: Path | None) -> bool:
    """Whether LaTeX is a whole document, as opposed to a fragment."""
    whole = options.standalone or (not options.fragment and path is not None and path.suffix.lower() == ".tex")
    if "paper" in options.given and not whole:
        raise StepsolverError("--paper has no part in a fragment, whose host sets the paper. Add --standalone.")
    return whole


def line_width(options: Options) -> float | None:
    """In ems."""
    if options.width is None:
        return None
    match = re.fullmatch(r"(\d{1,6}(?:[.,]\d{0,9})?|\.\d{1,9}) *([a-z]+)", str(options.width).strip().lower())
    if not match or match[2] not in _POINTS:
        raise StepsolverError(
            f"--width is a length in {', '.join(_POINTS)}, such as 8cm; not {quoted(options.width)}. "
            "In LaTeX, \\the\\linewidth prints it."
        )
    points = float(match[1].replace(",", ".")) * _POINTS[match[2]]
    if not _NARROWEST <= round(points / POINTS_PER_CM, 6) <= _WIDEST:
        raise StepsolverError(f"--width must lie between {_NARROWEST}cm and {_WIDEST}cm, not {quoted(options.width)}.")
    return points / POINTS_PER_EM


def top_heading(options: Options) -> int | None:
    """The level of the highest heading, or None for no headings."""
    word = "1" if options.heading_level is None else str(options.heading_level).strip().lower()
    if word not in ("none", *"123456"):
        raise StepsolverError(f"--heading-level is a whole number from 1 to 6, or none; not {quoted(word)}.")
    return None if word == "none" else int(word)
