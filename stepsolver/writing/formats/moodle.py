"""Moodle's question XML, the HTML inside it, and the boxes of a cloze question."""

import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import jinja2

from ..blocks import Section, Spans
from ..figures.chart import Chart
from ..figures.svg import to_svg
from .converted import in_words
from .markup import Markup

# A box is as wide as its longest key, which would give the answer's size away. So each has a decoy as long as any.
_DECOY, _LEAST_WIDTH = "-98765432198765432198765", 10
# What Moodle's emoticon filter turns into a picture.
_EMOTICON = re.compile(r"\((?:[ynh ]|yes|no|heart|martin)\)|[:;8B^VP|}]-[()\[\]|.oODP/]|[:;][()P]|:o\)|xx-P")


class Picture(NamedTuple):
    name: str
    description: str
    svg: str


class Question(NamedTuple):
    """One without boxes is an essay, for a person to mark."""

    name: str
    text: str
    feedback: str
    pictures: Sequence[Picture]
    has_boxes: bool
    marks: str


class MoodleHtml(Markup):
    def __init__(self, environment: jinja2.Environment) -> None:
        super().__init__(environment, "moodle")
        self.pictures: list[Picture] = []

    @staticmethod
    def escape(text: str) -> str:
        # A brace could open a box, and a backslash or two dollars could open maths.
        text = escape(text, quote=False).replace("{", "&#123;").replace("}", "&#125;").replace("@@", "@&#64;")
        return re.sub(r"[\\$]", lambda match: f"<span>&#{ord(match[0])};</span>", text)

    def document(self, sections: Iterable[Section], **settings: Any) -> str:
        return _without_emoticons(super().document(sections, **settings))

    def maths(self, tex: str) -> str:
        return escape(tex, quote=False)

    def inline(self, tex: str) -> str:
        return f"\\({self.maths(tex)}\\)"

    def bold(self, text: str) -> str:
        return f"<strong>{text}</strong>"

    def paragraph(self, spans: Spans, indent: float) -> str:
        return f"<p>{self.spans(spans)}</p>"

    def source(self, chart: Chart) -> Picture:
        name = f"figure-{len(self.pictures) + 1}.svg"
        self.pictures.append(Picture(name, escape(in_words(chart.caption)), to_svg(chart)))
        return self.pictures[-1]


def _without_emoticons(html: str) -> str:
    def broken(match: re.Match[str]) -> str:
        face = match[0]
        return f"&#40;{face[1:]}" if face[0] == "(" else f"{face[:-1]}&#{ord(face[-1])};"

    return _EMOTICON.sub(broken, html)


def _inside(text: str) -> str:
    return re.sub(r"[}#]", r"\\\g<0>", escape(text, quote=False)).replace("~", "&#126;")


def _key(value: Decimal, places: int) -> str:
    return f"{value:.{places + 2}f}" if round(value.scaleb(places + 2)) else "0"


def box_width(values: Iterable[Decimal], places: int) -> int:
    return max([_LEAST_WIDTH, *[len(_key(value, places)) for value in values]])


def numerical_box(
    weight: int, value: Decimal, tolerance: Decimal, places: int, slips: Iterable[tuple[Decimal, str]], width: int
) -> str:
    """A slip is answered only if it cannot be taken for the right value, or for a slip before it."""
    taken, keys = [value], [f"={_key(value, places)}:{tolerance:f}"]
    for wrong, hint in slips:
        if all(abs(wrong - other) > 2 * tolerance for other in taken):
            taken.append(wrong)
            keys.append(f"%0%{_key(wrong, places)}:{tolerance:f}#{_inside(hint)}")
    return f"{{{weight}:NUMERICAL:{'~'.join(keys)}~%0%{_DECOY[:width]}:0}}"


def choice_box(weight: int, right: int, choices: Sequence[str]) -> str:
    answers = [f"={_inside(text)}" if index == right else _inside(text) for index, text in enumerate(choices)]
    return f"{{{weight}:MULTICHOICE:{'~'.join(answers)}}}"


def _text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return element


def quiz(category: str, questions: Iterable[Question]) -> str:
    root = Element("quiz")
    _text(SubElement(root, "question", type="category"), "category", f"$course$/top/{category.replace('/', '//')}")
    for question in questions:
        element = SubElement(root, "question", type="cloze" if question.has_boxes else "essay")
        _text(element, "name", question.name)
        _text(element, "questiontext", question.text, format="html")
        feedback = _text(element, "generalfeedback", question.feedback, format="html")
        for picture in question.pictures:
            file = SubElement(feedback, "file", name=picture.name, path="/", encoding="base64")
            file.text = b64encode(picture.svg.encode()).decode()
        if not question.has_boxes:
            SubElement(element, "defaultgrade").text = question.marks
            SubElement(element, "responseformat").text = "editor"
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
