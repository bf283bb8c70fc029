"""Messages are written for the command line. Here they are made to speak of the page's fields and tabs."""

import re
from collections.abc import Iterator
from functools import cache

from ..options import flag
from .form import FORMS, Form, choice_label, label_of

# `text`, and the `field` or `task` that it links to, if any.
Part = dict[str, str]

_REWORDED = {
    " In a shell, put quotes round it, since < and > mean something else there.": "",
    ", or set the problem as a form with `stepsolve key --part form`": "",
    "`stepsolve mark` marks a whole form.": "Paste one descent at a time.",
    "Use solve with --x0": "Use solve",
    "this command": "this tab",
    "This command": "This tab",
}
_FLAG = r"(?<![\w'-])(?:--[a-z][\w-]*|-n\b)"
_QUOTED = r"(?<!\w)'[^']*'(?!\w)"
_TASK = "|".join(FORMS)
_COMMAND = (
    rf"`stepsolve (?:{_TASK})`|the command (?:{_TASK})\b|(?<=\b[Uu]se )(?:{_TASK})\b"
    rf"|^(?:{_TASK})(?= (?:takes|needs|seeks)\b)"
)
# What would be typed after a flag: "g>0", b=10, A,B or -1,2.
_VALUE = r""""[^"]*"|'[^']*'|\w+=[^\s,;]*\w|A,B|-?\d(?:[\d,./]*\d)?"""


def in_parts(message: str, form: Form) -> list[Part]:
    """Only the first line, since any others quote what was typed."""
    text = message.partition("\n")[0]
    for old, new in _REWORDED.items():
        text = text.replace(old, new)
    return [part for part in _parts(_with_usable_advice(text, form), form) if part["text"]]


def in_plain_words(message: str, form: Form) -> str:
    """For a place without links, where quotation marks set off the name of a field."""
    return "".join(f"“{part['text']}”" if "field" in part else part["text"] for part in in_parts(message, form))


def _name(word: str) -> str:
    return "iterations" if word == "-n" else word.removeprefix("--").replace("-", "_")


def _with_usable_advice(text: str, form: Form) -> str:
    """Without the remedies that need a field which this tab lacks."""

    def is_usable(words: str) -> bool:
        return all(_name(word) in (*form.specs, "work") for word in re.findall(_FLAG, re.sub(_QUOTED, "", words)))

    text = re.sub(r",? or (?:(?! or )[^.,;'])*(?=[.;])", lambda clause: clause[0] if is_usable(clause[0]) else "", text)
    cause, *remedies = re.split(r"(?<=\.)(?= [A-Z])", text)
    return cause + "".join(filter(is_usable, remedies))


@cache
def _mentions(task: str) -> re.Pattern[str]:
    choices = {flag(name): "|".join(spec.choices) for name, spec in FORMS[task].specs.items() if spec.choices}
    chosen = (
        rf"{option}(?: (?:or )?(?:{words})(?![\w-])(?:,(?= (?:{words})\b))?)+" for option, words in choices.items()
    )
    setting = "|".join([*chosen, rf"{_FLAG}(?: (?:{_VALUE}))?"])
    return re.compile(rf"{_QUOTED}|(?P<command>{_COMMAND})|(?P<setting>{setting})")


def _parts(text: str, form: Form) -> Iterator[Part]:
    done = 0
    for mention in _mentions(form.task).finditer(text):
        if mention.lastgroup:
            yield {"text": text[done : mention.start()]}
            yield _setting(mention[0], form) if mention["setting"] else _tab(mention[0], mention.start() == 0)
            done = mention.end()
    yield {"text": text[done:]}


def _tab(command: str, opens_sentence: bool) -> Part:
    task = command.strip("`").split()[-1]
    return {"text": f"{'The' if opens_sentence else 'the'} {FORMS[task].title} tab", "task": task}


def _setting(words: str, form: Form) -> Part:
    option, _, value = words.partition(" ")
    name = _name(option)
    if name == "work":
        return {"text": "Hand work", "field": name}
    if name not in form.specs:
        return {"text": f"“{label_of(name)}”"}
    if form.specs[name].choices:
        value = re.sub(r"\b(?!or\b)[\w-]+", lambda choice: choice_label(choice[0]), value)
    value = value.strip("\"'")
    return {"text": f"{label_of(name)}: {value}" if value else label_of(name), "field": name}
