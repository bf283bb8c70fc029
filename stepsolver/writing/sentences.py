"""What a page says, decided in Python and not yet worded."""

from collections.abc import Callable, Mapping

from ..records import Record


class Sentence(Record):
    """One thing to say, in the words of a macro. Its fields are LaTeX, numbers, other sentences and lists of those."""

    template: str
    macro: str
    fields: Mapping[str, object]


class Passage:
    """Sentences in order, with PARAGRAPH and ITEM between them. A part that is None is left out."""

    def __init__(self, *parts: "Sentence | Passage | Scoped | str | None") -> None:
        self.parts = [part for part in parts if part is not None]

    def add(self, *parts: "Sentence | Passage | Scoped | str | None") -> None:
        self.parts += Passage(*parts).parts


class Wording:
    """`Wording("extrema/steps.j2").breaks(condition=tex)` is the sentence of that file's macro `breaks`."""

    def __init__(self, template: str) -> None:
        self._template = template

    def __getattr__(self, macro: str) -> Callable[..., Sentence]:
        return lambda **fields: Sentence(self._template, macro, fields)


class Scoped(Record):
    """A passage about another function or other variables than the page's, with the names that its macros see."""

    names: Mapping[str, object]
    passage: Passage
