"""The values that a student's work gives, each with its name.

An equation is one of three things. It gives a quantity of the method, and is marked. It is working on the way to one,
such as 2232t − 468 = 0, and is passed over. Or it seems to give a result that cannot be read, and is listed.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

from ....algebra.linear import Vector
from ....descent.line import STEP
from ....errors import StepsolverError
from ....formulas.evaluate import constant_value
from ....formulas.expression import Expr, Name, Neg, substitute
from ....formulas.names import GREEK
from ....reading.points import read_constant, split_outside_brackets
from .chains import Chain, find_chains
from .headings import Heading, iteration_headings
from .labels import ALONG_LINE, MATRICES, SCALARS, Label, Quantity, Vocabulary, worded
from .letters import own_letters
from .plain import commented_lines, plain
from .records import Statement, Unread, Work
from .remarks import holds_numbers, stated_function, stated_start, subtracts_its_direction, without_withdrawn
from .tables import table_chains
from .values import Form, places, read_formulas, read_in_variables, read_numbers

LAST_INDEX = 1_000
MOST_LINES = 10_000
MOST_CHARACTERS = 500_000
_STEP_USED = re.compile(r"[)\]T}]\s*[-+]\s*\(?(\d*\.\d+)\)?\s*\*?\s*[(\[]")
_COMMA = r";|,(?!\d)|(?<!\d),"
# Words of one letter, in several languages.
_SHORT_WORD = "[aeiouvwyzIEY]"
_SYMBOLIC = re.compile(
    r"(?<![A-Za-z\\\d])[^\W\d_]{1,2}(?:[_^'(*]|\d(?![\d.]))|\d[^\W\d_e][_\d]|[∇∂‖∑δρ]|grad|arg|^\W*[^\W\d_]\W*$"
)
_SIMPLE_NAME = re.compile(r"[^\W\d_](?:_?\{?\d+\}?|\^\{?\(\d+\)\}?)?")
# Letters that the methods use on the way, and the products of a matrix.
_WORKING = re.compile(r"[ABCDFLQWIJMRNPVabchkijnmvwρδεμκΔσθβνγ]|[cμβFγΔ]_?\{?\d+\}?")
# What the words before an equation may say of it.
_AT_POINT = re.compile(
    r"(?:(?P<gradient>grad\w*|градиент|∇ ?f)|(?P<direction>direction|richtung)|(?P<step>step(?: size| length)?)"
    r"|(?P<f>\bf|value|function))\W+(?:of f )?(?:at|in|en|bei|em|в|from)\W*$",
    re.IGNORECASE,
)
_SIZE_OF = re.compile(
    r"(?:norm[aeи]?|length|magnitude|betrag|länge)(?: of| von| des| de| di)(?: the)?\W*$", re.IGNORECASE
)
_MINUS = re.compile(r"\b(?:minus|negative)(?: of)?\W*$", re.IGNORECASE)
_ASIDE = re.compile(
    r"eigen(?:val|wert)|valeurs? propre|valor(?:es)? pr[oó]p|autovalor|собствен|特征值"
    r"|\b(?:tol\w*|eps\w*|det\w*|trace|iterations?|name|id|page|marks?|points|date)\W*$",
    re.IGNORECASE,
)
# The value goes on in a way that we do not read.
_CUT_SHORT = re.compile(r"%|:\d| (?:over|times|divided by|plus|minus) [-\d(]")
_LEAD = re.compile(r"(.*?)\s*(?::|[←→]|->|<-|\b(is|equals|ist|est|es)\b:?)[\s\x03]*")
_OR = re.compile(r"[\d)\]}T]\W*(?:or|oder|ou|или|或)(?: maybe| perhaps| possibly| else)?\W*$", re.IGNORECASE)
_OTHERWISE = re.compile(
    r"(?:^|[.?!])\W*(?:or|alternatively|otherwise)\b[^.]*\b(?:answer|result|point)\b", re.IGNORECASE
)
_LOOSE_VECTOR = re.compile(r"[(\[][-+\d./ ]+[,;][-+\d./ ,;]+[)\]]")


def read_work(text: str, vocabulary: Vocabulary, start: Vector) -> Work:
    if len(text) > MOST_CHARACTERS or text.count("\n") > MOST_LINES:
        raise StepsolverError(f"The work is over the limit of {MOST_LINES:,} lines or {MOST_CHARACTERS:,} characters.")
    spelt, lines = plain(text), text.split("\n")
    work = _read(spelt, lines, vocabulary)
    own = own_letters(spelt, work.statements, vocabulary, start)
    if own:
        work = _read(spelt, lines, vocabulary.with_letters(own))
    return work._replace(passed=tuple(sorted({*work.passed, *commented_lines(text)})))


def _read(spelt: str, lines: list[str], vocabulary: Vocabulary) -> Work:
    flat, tabled = table_chains(spelt, vocabulary)
    reader = _Reader(vocabulary)
    found: list[Chain | Heading] = [*find_chains(flat, vocabulary.stems), *tabled, *iteration_headings(flat)]
    for item in sorted(found, key=lambda item: item.start):
        if isinstance(item, Heading):
            reader.items.append(item)
        else:
            for chain in reader.parted(item):
                reader.take(chain)
    items = without_withdrawn(list(_assembled(reader.items, vocabulary)), spelt)
    restated = tuple(reader.functions), tuple(reader.starts), subtracts_its_direction(spelt)
    return Work(tuple(items), tuple(reader.unread), tuple(reader.loose), lines, tuple(reader.passed), *restated)


class _Reader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.words, self.size = vocabulary, len(vocabulary.variables)
        self.items: list[Statement | Heading] = []
        self.unread: list[Unread] = []
        self.loose: list[int] = []
        self.passed: list[int] = []
        self.functions: list[Expr] = []
        self.starts: list[Form] = []

    def parted(self, chain: Chain) -> Iterator[Chain]:
        """Each equation of a run such as t0 = 1/5, t1 = 1/3."""
        if len(chain.sides) == 1:
            yield chain
            return
        *earlier, head = split_outside_brackets(chain.sides[0], _COMMA)
        sides, before = [head], chain.before + (" then," if earlier else "")
        for side in chain.sides[1:-1]:
            if cut := self._cut(sides[0], side):
                yield chain._replace(sides=(*sides, cut[0]), before=before, after="")
                sides, before = [cut[1]], f"{chain.before} then,"
            else:
                sides.append(side)
        yield chain._replace(sides=(*sides, chain.sides[-1]), before=before)

    def _cut(self, head: str, side: str) -> tuple[str, str] | None:
        *values, name = split_outside_brackets(side, _COMMA)
        if values:
            return side[: len(side) - len(name) - 1], name
        words = split_outside_brackets(side.strip(), r"(?<=\S) (?= *\S)")
        for count in range(1, min(len(words), 12)):
            value, name = " ".join(words[:count]), " ".join(words[count:])
            label, first = self._label(name), self._label(head)
            if not label or not re.search(r"[\d)\]}T']$", value.strip()) or _SYMBOLIC.search(value):
                continue
            # In S1 = 2 S0 = (4, 6) the number is a factor.
            spaced = name.startswith(" ") or re.match(rf"{_SHORT_WORD} ", name)
            later = first and (first.quantity != label.quantity or (label.k or 0) > (first.k or 0) or label.axis)
            if spaced or (first and later and self._value(first, value, True)):
                return value, name
        return None

    def _label(self, side: str) -> Label | None:
        side = side.strip()
        return self.words.label(side) or (
            self.words.label(side[2:]) if re.match(rf"{_SHORT_WORD} |A [tλα]", side) else None
        )

    def take(self, chain: Chain) -> None:
        if function := stated_function(chain, self.words):
            self.functions.append(function)
        elif start := stated_start(chain, self.words):
            self.starts.append(start)
        else:
            count = len(self.items) + len(self.unread)
            self._read(chain)
            if count == len(self.items) + len(self.unread) and holds_numbers(chain) and not _ASIDE.search(chain.before):
                self.passed.append(chain.line)

    def _read(self, chain: Chain) -> None:
        sides = [side.strip() for side in chain.sides]
        if len(sides) > 2 and (last := self._label(sides[-1].rstrip(",;"))) and last.starred:
            sides.pop()
        if len(sides) == 1:
            self._read_bare(chain, sides[0])
            return
        if sides[0] in self.words.given or (sides[0][:1] in "λ" and _ASIDE.search(chain.before)):
            return
        labels = [self._label(side) for side in sides]
        if not sides[0]:
            labels[0] = worded(chain.before)
        elif sides[0][0] == "-" and (label := self._label(sides[0][1:])) and label.quantity is Quantity.GRADIENT:
            labels[0] = label._replace(negated=True) if label.k is not None or label.at else None
        elif len(sides) == 2 and labels[1] and not labels[0] and not re.search(r"[^\W\d_]", sides[0]):
            sides, labels = sides[::-1], labels[::-1]
        named: list[Label] = []
        for place, label in enumerate(labels[:-1]):
            if label is None or self._is_constant(sides[place], sides[-1]):
                continue
            # A later name in the chain stands for the same value, unless it is only part of the working.
            if place and label.k is None and (named or label.quantity is not Quantity.STEP):
                continue
            if not any(other.quantity is label.quantity and other.k in (None, label.k) for other in named):
                named.append(label)
                self._read_named(chain if not place else chain._replace(before=""), label, sides[place:])
        if not named and self._seems_a_result(sides):
            self.unread.append(Unread(chain.line, "Its name is not that of a quantity of the method."))
        elif not named and _LOOSE_VECTOR.fullmatch(sides[-1]) and _SIMPLE_NAME.fullmatch(sides[0]):
            self.loose.append(chain.line)

    def _read_named(self, chain: Chain, label: Label, sides: list[str]) -> None:
        if _CUT_SHORT.match(chain.after):
            self.unread.append(Unread(chain.line, "The value is not written as a plain number."))
        elif settled := self._settled(label, sides[0], sides[-1], chain):
            if self._ends_roughly(chain, settled):
                self._state(chain.line, settled, sides[1:-1])
            else:
                self._state(chain.line, settled, sides[1:], chain.rough)

    def _ends_roughly(self, chain: Chain, label: Label) -> bool:
        """Whether it ends as (−1/8, 3/8) ≈ (0, 0) does, in whole numbers that only say where the value is near."""
        if not (chain.rough and len(chain.sides) > 2) or label.quantity in ALONG_LINE:
            return False
        exact, rough = (self._value(label, side.strip(), True) for side in chain.sides[-2:])
        if not (exact and rough) or any(part.names or places(part) for part in rough) or any(x.names for x in exact):
            return False
        pairs = [(constant_value(a), constant_value(b)) for a, b in zip(exact, rough, strict=True)]
        if not all(map(_is_a_value, exact)) and all(abs(value - near) * 200 <= 1 for value, near in pairs):
            # They are what the arithmetic comes to.
            return False
        return all(near.integer is not None and abs(value - near) * 2 <= 1 for value, near in pairs)

    def _is_constant(self, name: str, value: str) -> bool:
        """Armijo's c1, or g(0) along a line, where the gradient of that name would be a vector."""
        return self.size > 1 and bool(
            re.fullmatch(r"c_?\{?[12]\}?|g\(\d+\)", name)
            and not self._value(Label(Quantity.GRADIENT, 0), value, False)
            and self._value(Label(Quantity.F), value, True)
        )

    def _read_bare(self, chain: Chain, text: str) -> None:
        """A value after a colon, an arrow, "is" or "or"."""
        last = self.items[-1] if self.items else None
        if isinstance(last, Statement) and last.line == chain.line and _OR.search(chain.before):
            if form := self._value(last.label, text, True):
                self.items.append(last._replace(forms=(form,), text=text, step_used=None, alternative=True))
            return
        lead = _LEAD.fullmatch(chain.before)
        name = re.sub(r"[\x01-\x04]|^\W*-", " ", lead[1]).strip() if lead else ""
        label, before = self.words.label(name) or worded(name), ""
        if lead and not label and lead[2]:
            before, _, name = name.rpartition(" ")
            is_own = _AT_POINT.search(before) or not re.search(r"\b(?:at|of|from|in|to|on|for|and|than)\W*$", before)
            label = self.words.label(name) if is_own and re.search(r"\d", name) else None
        # After a comma the sentence goes on, and the value does not.
        ends = re.search(r"[)\]][,;]$", text) or not re.match(r"[\s\x03]*[\w<>≤≥]", chain.after)
        if label and ends and not name.lower().endswith("step"):
            label = self._settled(label, name, text, chain._replace(before=before))
            if label and self._value(label, text, True):
                self._state(chain.line, label, [text])
                return
        if _LOOSE_VECTOR.fullmatch(text):
            self.loose.append(chain.line)
            if _OTHERWISE.search(chain.before):
                self.unread.append(Unread(chain.line, "It offers another answer, without saying for which quantity."))

    def _settled(self, label: Label, name: str, value: str, chain: Chain) -> Label | None:
        """The label in the light of its value and the words before it. None if it names no quantity after all."""
        is_vector = re.search(r"[,;] |[(\[].*(?:[,;]|\d\.? +-?\d)|[ijk]$|^-?[\d./]+ +-?\d", value.strip(",; "))
        if label.quantity is Quantity.POINT and label.axis is not None and is_vector:
            label = self.words.whole(name.split(" ", 1)[-1] if re.match(rf"{_SHORT_WORD} \w", name) else name) or label
        if _SIZE_OF.search(chain.before) and not is_vector:
            return label._replace(quantity=Quantity.NORM) if label.quantity is Quantity.GRADIENT else None
        if _MINUS.search(chain.before):
            return label._replace(negated=True)
        # In "the gradient at X0 = (12, 18)." the value is the gradient's, unless the sentence goes on.
        at = _AT_POINT.search(chain.before)
        if at and label.quantity is Quantity.POINT and not re.match(r"[\s\x03]*[\w:]", chain.after):
            meant = label._replace(quantity=Quantity(str(at.lastgroup)), of_point=True)
            return meant if self._value(meant, value, True) else label
        return label

    def _seems_a_result(self, sides: list[str]) -> bool:
        name, value = sides[0], sides[-1]
        if _SYMBOLIC.search(value) or re.search(rf"[{''.join(self.words.stems)}]", value):
            return False
        if name[:1] in ("(", "[") and "," in value:
            return all(map(self._label, name[1:-1].split(",")))
        if name and not _SIMPLE_NAME.fullmatch(name):
            return name.count("(") != name.count(")") and not re.search(r"^\w+\)", name)
        return not (_WORKING.fullmatch(name) or (name and name[0] in self.words.working))

    def _shape(self, label: Label) -> tuple[int, int]:
        if label.quantity in (*SCALARS, *ALONG_LINE) or label.axis is not None:
            return 1, 1
        return self.size, self.size if label.quantity in MATRICES else 1

    def _value(self, label: Label, side: str, last: bool) -> Form | None:
        with suppress(StepsolverError):
            return self._read_value(label, side, last)
        return None

    def _read_value(self, label: Label, side: str, last: bool) -> Form:
        shape, variables = self._shape(label), self.words.variables
        if label.quantity in ALONG_LINE:
            names = [next((name for name, greek in GREEK.items() if greek == s), s) for s in self.words.steps]
            (expr,) = read_formulas(side, 1, 1, names)
            return (substitute(expr, dict.fromkeys(names, Name(STEP))),)
        general = label.k is None and not label.at and label.quantity in (Quantity.GRADIENT, Quantity.HESSIAN)
        if general:
            with suppress(StepsolverError):
                form = read_in_variables(side, *shape, variables, self.words.aliases)
                if any(part.names for part in form):
                    return form
        if side == "I" and shape[1] > 1:
            return read_formulas(side, *shape, variables)
        side = (
            re.sub(rf"(?<=[\d)\]]),?(?: +{_SHORT_WORD})+$", "", side)
            if last and not re.search(r"\bi\b.*\bj|^[^,]*\d i$", side)
            else side
        )
        try:
            return read_numbers(side, *shape, variables, sums=last)
        except StepsolverError:
            # A remark may follow a comma, if it holds no number that could be part of the value.
            value, *rest = split_outside_brackets(side, _COMMA)
            if not (last and rest and re.search(r"[^\W\d]", rest[0])):
                raise
            return read_numbers(value, *shape, variables, sums=last)

    def _state(self, line: int, label: Label, sides: list[str], rough: bool = False) -> None:
        try:
            if statement := self._statement(line, label, sides):
                self.items.append(statement._replace(rough=rough))
        except StepsolverError as error:
            self.unread.append(Unread(line, str(error).split("\n")[0]))

    def _statement(self, line: int, label: Label, sides: list[str]) -> Statement | None:
        if label.k is not None and label.k > LAST_INDEX:
            raise StepsolverError(f"Work is marked up to iteration {LAST_INDEX:,}, and this is {label.k:,}.")
        general = label.k is None and not label.at
        equated = general and label.quantity in (Quantity.SLOPE, Quantity.GRADIENT) and sides[-1].strip(" ,;") == "0"
        sides = sides[:-1] if equated else sides
        if not sides:
            return None
        if not sides[-1].strip(" ,;"):
            raise StepsolverError("No value can be read after the equals sign.")
        try:
            found = [(sides[-1], self._read_value(label, sides[-1], True))]
        except StepsolverError:
            if not self._is_working(label, sides[-1]):
                raise
            found = []
        for side in reversed(sides[:-1]):
            is_formula = bool(found) and any(part.names for part in found[-1][1])
            form = None if is_formula else self._value(label, side, False)
            if form and any(part.names for part in form):
                if general and found and label.quantity not in ALONG_LINE:
                    self.items.append(Statement(line, label, (form,), side))
                found = found or [(side, form)]
            elif form and all(map(_is_a_value, form)):
                found.insert(0, (side, form))
        # A number for φ(t) is its value at some step.
        if not found or (label.quantity in ALONG_LINE and not found[-1][1][0].names):
            return None
        at = read_numbers(f"({label.at})", self.size, 1, self.words.variables, False) if label.at else ()
        used = _STEP_USED.search(" ".join(sides[:-1])) if label.quantity is Quantity.POINT else None
        step = read_constant(used[1], "The step") if used else None
        text = " = ".join(side.strip(" ,;") for side, _ in found)
        forms = tuple(tuple(map(_negated, form)) if label.negated else form for _, form in found)
        return Statement(line, label, forms, text, at, step, equated)

    def _is_working(self, label: Label, side: str) -> bool:
        """Whether a value that is no number is a step on the way, such as X0 + t0 S0 or (6 − 12t, 3 − 18t)."""
        if re.search(rf"∑|sgn|sign|max|min|{re.escape(self.words.function)}'*\(|[ijk]\)\s*\*|;.*\]\s*[-+].*;", side):
            return True
        if label.quantity in ALONG_LINE or (label.k is None and label.quantity is Quantity.GRADIENT):
            return bool(
                re.search(r"[∇∂]|grad|[fφ]'*\s*[(\[]|[XSdpgAQH][_^\d ]|[)\]](?:\^\{?T\}?)?\s*\*?\s*[(\[]", side)
            )
        letters = set(re.findall(r"[^\W\d_]", re.sub(r"\\[a-z]+|sqrt|ln|exp|sin|cos|\^\{?T", "", side)))
        return bool(_SYMBOLIC.search(side) or (letters and letters <= {*self.words.stems, *"ijke"}) or "±" in side)


def _is_a_value(entry: Expr) -> bool:
    """Whether it is exact or a plain decimal. Arithmetic on decimals is only working."""
    return places(entry) is None or entry.size <= 2


def _negated(entry: Expr) -> Expr:
    return entry.parts[0] if isinstance(entry, Neg) else Neg(entry)


def _assembled(items: list[Statement | Heading], vocabulary: Vocabulary) -> Iterator[Statement | Heading]:
    """With the components of a vector put together. A partial derivative's formula also stands alone."""
    size = len(vocabulary.variables)
    parts: dict[Label, dict[int, Statement]] = {}
    for item in items:
        if isinstance(item, Heading) or item.label.axis is None or item.is_formula:
            if isinstance(item, Heading) or item.quantity is Quantity.STEP:
                parts.clear()
            yield item
            continue
        label = item.label._replace(axis=None)
        found = parts.setdefault(label, {})
        found[item.label.axis] = item
        if len(found) == size:
            ordered = [found[axis] for axis in range(size)]
            del parts[label]
            text = f"({', '.join(part.text for part in ordered)})"
            forms = tuple(tuple(part.forms[end][0] for part in ordered) for end in (0, -1))
            rough = all(part.rough for part in ordered)
            yield Statement(ordered[0].line, label, tuple(dict.fromkeys(forms)), text, item.at, rough=rough)
    # A component that has an index of its own is a result even when the others are left out.
    for label, found in parts.items():
        if label.k is not None:
            yield from found.values()
