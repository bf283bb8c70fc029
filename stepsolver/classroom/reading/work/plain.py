"""Text, Markdown and LaTeX as one plain spelling. Every line keeps its number, and tables become rows of cells."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import takewhile
from operator import methodcaller

from ....formulas.names import GREEK
from ....reading.tokens import FUNCTIONS, normalize

# A line end that parts nothing; a sure break; a break unless the maths plainly goes on; the wall of a table's cell.
JOIN, BREAK, SOFT, CELL = "\x01", "\x02", "\x03", "\x04"
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+)\}"
_MOST_GROWTH = 4
_DEFINITION = re.compile(
    rf"\\(?:(?:re)?newcommand\*?|def)\s*\{{?\\([A-Za-z]+)\}}?\s*(?:\[(\d)\]|(?:#(\d))+)?\s*{_GROUP}"
)
_UNREAD = re.compile(
    r"\A.*?\\begin\{document\}|\\end\{document\}.*|<!--.*?(?:-->|\Z)|!\[[^\n]{0,600}?\]\([^()\s]*\)"
    r"|\\begin\{(tikzpicture|comment)\}.*?(?:\\end\{\1\}|\Z)|(?:https?://|data:image/)\S+",
    re.DOTALL,
)
_COMMENT = re.compile(r"(?:(?<![\\&])#+(?!\d)|(?<![\\\d])%|//)(.*)")
_FONT = re.compile(
    r"\\(?:math(?:rm|bf|it|sf|op|cal)|operatorname\*?|text(?:rm|it|bf|tt|sf)?|boldsymbol|bm|vec|bar|tilde|underline|emph"
    rf"|overrightarrow|boxed|fbox|mbox|ensuremath|num|(?:text)?color\{{\w+\}})\s*{_GROUP}"
)
_SETTING = re.compile(
    rf"\\(?:label|tag|[hv]space|[hv]?phantom|includegraphics|color|eqref|ref|setlength|renewcommand|needspace|rule)\*?"
    rf"(?:\[[^\]\n]*\])?(?:{_GROUP}){{1,2}}"
)
_MATRIX = re.compile(
    r"(?:\\left\s*[(\[]\s*|[(\[]\s*(?=\\begin\{(?:array|matrix)))?"
    r"\\begin\{([pbB]?(?:small)?matrix\*?|array)\}(?:\{[clr| ]+\}|\[[clr]\])?((?:(?!\\begin).){0,5000}?)\\end\{\1\}"
    r"(?:\s*\\right\s*[)\]]|(?:(?<=\{array\})|(?<=\{matrix\}))\s*[)\]])?",
    re.DOTALL,
)
_TABULAR = re.compile(
    rf"\\begin\{{(tabular|longtable)\}}(?:\[\w\])?{_GROUP}((?:(?!\\begin\{{\1).)*?)\\end\{{\1\}}", re.DOTALL
)
_ROW_END = re.compile(r"\\\\\*?(?:\[\s*-?[\d.]+\s*(?:pt|ex|em|mm|cm|\\jot)\s*\])?")
_DISPLAY = re.compile(
    r"\$\$.*?\$\$|(?<!\\)\\\[.{0,5000}?\\\]|\\begin\{(align|equation|gather|multline|eqnarray).{0,5000}?\\end\{\1",
    re.DOTALL,
)
_COMMANDS = {
    **GREEK,
    **{f"var{name}": GREEK[name] for name in ("phi", "epsilon", "theta", "rho")},
    "nabla": "∇",
    "partial": "∂",
    "prime": "'",
    "ast": "*",
    "star": "*",
    "top": "T",
    "intercal": "T",
    "cdot": "*",
    "times": "*",
    "div": "/",
    "langle": "(",
    "rangle": ")",
    "lbrack": "[",
    "rbrack": "]",
    "dfrac": "\\frac",
    "tfrac": "\\frac",
    "cfrac": "\\frac",
    "pm": "±",
    "mp": "±",
    "infty": "∞",
    "hat": "",
    "lbrace": "(",
    "rbrace": ")",
    "vert": "|",
    "mid": "|",
    "ldots": "…",
    "dots": "…",
    "cdots": "…",
    "min": "min",
    "max": "max",
    "arg": "arg",
    "argmin": "argmin",
    "det": "det",
    "sum": "∑",
    "coloneqq": "=",
    "equiv": "=",
    **dict.fromkeys(("lVert", "rVert", "Vert", "lvert", "rvert"), "‖"),
    **dict.fromkeys(("approx", "simeq", "cong", "doteq", "sim"), "≈"),
    **dict.fromkeys(("quad", "qquad", "newline"), SOFT),
    **dict.fromkeys(("left", "right", "mleft", "mright", "displaystyle", "textstyle", "nonumber", "notag"), ""),
    **dict.fromkeys(("limits", "nolimits", "allowbreak", "mathbf", "vec", "bf", "rm", "bm", "boldsymbol"), ""),
    **{f"{size}{side}": "" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")},
    **{name: f"\\{name}" for name in ("frac", "pi", *FUNCTIONS)},
}
_SPELT = {name: letter for name, letter in GREEK.items() if len(name) > 2 and name not in ("eta", "chi")}
_SPELT |= {"lamda": "λ", "alfa": "α", "Alpha": "α", "Beta": "β", "Lambda": "λ", "Phi": "φ", "nabla": "∇"}
_SPELLING = re.compile(rf"(?<![^\W\d_])(d?)({'|'.join(_SPELT)})(?![a-z])")
# Sums and cases are not read, and are all spelt ∑.
_OPAQUE = re.compile(
    rf"[Σ∑]\[[^\]\n]{{0,30}}\]|\\sum(?:\\limits)?\s*_\s*{_GROUP}|[⎧⎨⎩⎪].*"
    r"|(?:\\lbrace|\{) (?s:(?:(?!\n\n|[=≈]).){0,600}?)otherwise\}? (?:\\rbrace|\})"
    r"|\\begin\{cases\}(?s:(?=.{0,300}?(?:[<>]|\\[lg]e|otherwise)).{0,2000}?)\\end\{cases\}"
)
_ENTRY = r"[-−+\d./ ]{1,40}"
_DECIMAL = r"[-−+\d.,/ ]{1,40}"
# A column or a matrix as MATLAB and Octave print it.
_PRINTED = re.compile(r"(?<==) *\n\n?((?:(?: +-?\d[\d./]*+(?:e[-+]\d+)?){1,20} *(?:\n|\Z)){2,20})")
_RESPELT = tuple(
    (re.compile(pattern), new)
    for pattern, new in (
        # What is struck out, and what decorates a relation or a value.
        (rf"~~[^~\n]*~~|\\(?:[xb]?cancel|sout){_GROUP}|\\(?:overset|underset|stackrel){_GROUP}", " "),
        (rf"\\(?:under|over)brace{_GROUP}(?:[_^]{_GROUP})?", r"\1"),
        (r"(?<=min|max)(?:\\limits)?\s*_\s*[{(][^{}()\n]{0,40}[})]", " "),
        (r"\{\s*([=≈])\s*\}", r"\1"),
        (rf"\\[dt]?binom{_GROUP}{_GROUP}", r"[\1; \2]"),
        (r"\\(?:nice|s)frac", r"\\frac"),
        (r"\{([^{}\n]{1,80})\\over\b([^{}\n]{1,80})\}", r"\\frac{\1}{\2}"),
        (r"<(?![\s=])([^<>=\n,]{1,80},[^<>=\n]{1,200})(?<![\s-])>", r"(\1)"),
        (rf"\(({_DECIMAL})\|({_DECIMAL})\)", r"(\1; \2)"),
        (rf"\(({_DECIMAL})\|({_DECIMAL})\|({_DECIMAL})\)", r"(\1; \2; \3)"),
        # An assignment, as against an arrow that points at a remark.
        (r"(?m)((?:^|[,;:$])[ \t]*\\?[^\W\d][\w^{}()]{0,9} *&?)(?:←|<-|\\gets|\\leftarrow)(?=[^=\n]{1,200}=)", r"\1="),
        # A column of two, typed over two lines.
        (rf"(?<=[=≈]) *[\[(|]({_ENTRY})[\])|] *\n +[\[(|]({_ENTRY})[\])|](?= *(?:\n|$))", r" [\1; \2]"),
        (r"(?<=[\w)\]]) \. (?=[\w(∇][\d_,f(-])", "*"),
        (r"(?<=[\d )])î(?!\w)", "i"),
        (r"(?<=[\d )])ĵ(?!\w)", "j"),
    )
)
_ARABIC = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹٫،؛", "0123456789" * 2 + ".,;")
_HAT = re.compile(r"\\(?:wide)?hat *(?:\{ *([mv]) *\}|([mv]))|\b([mv])(?:\u0302|_?hat)")
_RAISED = re.compile("[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᵏᵗˣʸᶻ]+|[ᵀ⊤⊺]")
_LOWERED = re.compile("[₀-₉₊₋₍₎ₐ-ₜᵢⱼᵣᵤ]+")
_INDEX_HEADING = re.compile(
    r"[kinj#№]|(?:iter\w*\.?|it\.?|итер\w*|step|schritt|round|epoch)(?: (?:\(?[kin]\)?|n[or]\.?|number|[#№]))?|迭代\w*",
    re.IGNORECASE,
)
_SPACED_CELL = re.compile(r"\S+(?: \S+)*")
_BULLET = re.compile(
    r"^[ \t>]*(?:(?<! {4})[·*][ \t]+|[•◦▪‣]|(?:\(?(?:\d{1,2}|[a-h]|[ivx]{1,4})\)|\d{1,2}\.)[ \t]+(?![-+*/=^]))", re.M
)


def is_index_heading(cell: str) -> bool:
    return bool(_INDEX_HEADING.fullmatch(cell.strip(f" *${SOFT}{JOIN}{BREAK}")))


def plain(text: str) -> str:
    text = re.sub("[\x01-\x04]| {200,}", "  ", text)
    text = _replaced(_UNREAD, lambda _: BREAK, expanded(text), "\n")
    lines = _ruled(_unstacked(re.sub("[│┌┐└┘─━═]", " ", text).split("\n")))
    text = _COMMENT.sub(_comment, "\n".join(lines))
    text = _BULLET.sub(BREAK, _DISPLAY.sub(lambda m: re.sub(r"\n(?=\s*[-+])", JOIN, m[0]), text))
    text = re.sub(r"^[ \t]*[-=_*~]{3,}[ \t]*$", BREAK, text, flags=re.MULTILINE)
    text = _replaced(_PRINTED, lambda m: f" [{'; '.join(m[1].strip().splitlines())}]", text, "\n")
    for pattern, new in _RESPELT:
        text = _replaced(pattern, methodcaller("expand", new), text)
    text = _replaced(_OPAQUE, lambda _: "∑", text)
    text = _HAT.sub(lambda m: (m[1] or m[2] or m[3]).upper(), text)
    text = _from_latex(_from_markdown(text)) if re.search(r"[\\$&]", text) else _from_markdown(text)
    if not text.isascii():
        text = re.sub(r"(?<![\d.])(\d*)([¼-¾⅐-⅞])", _vulgar, text)
        text = _RAISED.sub(lambda m: _script("^", m[0].replace("⊤", "T").replace("⊺", "T")), text)
        text = _LOWERED.sub(lambda m: _script("_", m[0]), text).replace("″", "''").replace("∥", "‖").translate(_ARABIC)
        text = re.sub(
            "[\u0302-\u0305\u20d7\u2061-\u2064\u200b]", "", unicodedata.normalize("NFC", text).replace("x̂", "x")
        )
        text = re.sub(r"(?<= )[—–](?= [^\W\d]{2})", BREAK, text)
        text = re.sub(r"(?<![^\W\d])[хХ](?=[\d_^])", "x", normalize(text)).translate(str.maketrans("⟨⟩▽", "()∇"))
    text = _SPELLING.sub(lambda m: m[1] + _SPELT[m[2]], text.replace("||", "‖"))
    return re.sub(r" *_ +", "_", text)


def _vulgar(match: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", match[2]).replace("\u2044", "/")
    return f"({match[1]} + {fraction})" if match[1] else f"({fraction})"


def _script(mark: str, run: str) -> str:
    letters = unicodedata.normalize("NFKC", run)
    return mark + (letters if letters.isdigit() or letters[0] == "(" else f"{{{letters}}}")


def _replaced(pattern: re.Pattern[str], by: Callable[[re.Match[str]], str], text: str, end: str = JOIN) -> str:
    """The line ends that a replacement swallows are put after it."""

    def keeping(match: re.Match[str]) -> str:
        new = by(match)
        return new + end * (count_lines(match[0]) - count_lines(new))

    return pattern.sub(keeping, text)


def count_lines(text: str) -> int:
    return text.count("\n") + text.count(JOIN)


def expanded(text: str) -> str:
    """With the writer's own macros put in."""
    macros = {m[1]: (int(m[2] or m[3] or 0), " ".join(m[4].split())) for m in _DEFINITION.finditer(text)}
    if not macros:
        return text
    text = _replaced(_DEFINITION, lambda _: "", text, "\n")
    room = _MOST_GROWTH * len(text) + 10_000
    for name, (count, body) in list(macros.items())[:100][::-1]:

        def filled(use: re.Match[str], body: str = body, count: int = count) -> str:
            nonlocal room
            room -= len(body) + len(use[0]) * body.count("#")
            return (
                use[0]
                if room < 0
                else re.sub(r"#([1-9])", lambda m: use[int(m[1])] if int(m[1]) <= count else "", body) + " "
            )

        text = _replaced(re.compile(rf"\\{name}(?![A-Za-z])" + rf"\s*{_GROUP}" * count), filled, text)
    return text


def commented_lines(text: str) -> Iterator[int]:
    """The numbers of the lines whose comment gives a value."""
    for number, line in enumerate(text.split("\n"), 1):
        if (match := _COMMENT.search(line)) and re.search(r"[=≈:]\W*\d", match[1]):
            yield number


def _comment(match: re.Match[str]) -> str:
    """A comment gives no value, but it may head an iteration. A heading of Markdown may hold maths."""
    heading = (
        match[0][0] == "#" and (match[0][:2] == "##" or "$" in match[1]) and match.string[match.start() - 1] == "\n"
    )
    return BREAK + (match[1] if heading or not re.search(r"[=≈:]\s*[^\s\d]|[^kin\s]\s*[=≈]", match[1]) else "")


def _from_markdown(text: str) -> str:
    text = re.sub(r"^```\w*|`|\b(?:np\.|numpy\.)?array(?=\()", "", text, flags=re.MULTILINE).replace("\\_", "_")
    text = re.sub(r"(?<=[\w)])( ?)\*\*\1(?=[\d(]|-\d)", "^", text).replace("**", "")
    return re.sub(r"(?<![^\s(])\*([^\s*](?:[^*\n]{0,200}[^\s*^])?)\*(?![\w(])", r"\1", text)


def _from_latex(text: str) -> str:
    text = _replaced(_SETTING, lambda _: " ", text.replace("{,}", ",").replace("{-}", "-"))
    text = re.sub(rf"\\(?:norm|abs)\*?{_GROUP}", r"‖\1‖", text)
    for _ in range(4):
        text = _replaced(_FONT, lambda m: (" " if m.string[m.start() - 1].isalpha() else "") + m[1], text)
    text = _replaced(_TABULAR, lambda m: _rows(m[3], count_lines(m[2])), _replaced(_MATRIX, _matrix, text))
    text = re.sub(r"\\(?:begin|end)\{[\w*]+\}(?:\{\d\})?|(?<!\\)\\[\[\]()]|(?<!\\)\$+", SOFT, text)
    text = re.sub(
        rf"{_ROW_END.pattern}(?!\s*- [^\d\n][^-+=\n]{{0,14}}[=≈])"
        rf"(?=[\s&{JOIN}]*(?:\\q?quad|\{{\}}|\s)*(?:[-+]|\\cdot|\\times))",
        " \\\\goeson ",
        text,
    )
    text = re.sub(r"\\\\(?=\s*&\s*\\quad)", r" \\goeson ", text)
    text = re.sub(rf"\\goeson(?:[\s&{JOIN}]|\\q?quad|\{{\}})*", lambda m: JOIN * count_lines(m[0]), text)
    text = _ROW_END.sub(SOFT, text).replace("\\|", "‖").replace("\\{", "(").replace("\\}", ")").replace("{}", "")
    text = re.sub(r"\\(?:left|right)\.|\\[,;:! ]|&|~(?!=)", " ", text)
    return re.sub(r"\\([A-Za-z]+)", lambda m: _command(m[1]), text)


def _command(name: str) -> str:
    return _COMMANDS.get(name, BREAK)


def _matrix(match: re.Match[str]) -> str:
    if "hline" in match[2] or "=" in match[2]:
        return _rows(match[2], 0) if "hline" in match[2] else f"{SOFT}{match[2]}{SOFT}"
    rows = [" ".join(row.replace(JOIN, " ").split()) for row in _ROW_END.split(match[2].replace("{,}", "."))]
    rows = [re.sub(r"(?<=\d),(?=\d)", ".", row) if len(rows) > 1 or "&" in row else row for row in rows]
    return "[" + "; ".join(row.replace("&", ",") for row in rows if row) + "]"


def _rows(body: str, before: int) -> str:
    body = re.sub(r"\\(?:hline|\w+rule|end\w*(?:head|foot))", "", body)
    rows = [CELL + row.replace("\n", JOIN).replace("&", CELL) + CELL for row in _ROW_END.split(body)]
    return JOIN * before + BREAK + BREAK.join(rows) + BREAK


def _unstacked(lines: list[str]) -> list[str]:
    """Matrices that are drawn over several lines, each on the middle one, where its equation stands."""
    changes: list[tuple[int, int, int, str]] = []
    for top, line in enumerate(lines):
        for match in re.finditer("⎡[^⎡⎤]*⎤", line):
            start, end = match.span()
            below = takewhile(lambda part: part[:1] == "⎢", (row[start:end] for row in lines[top + 1 : top + 51]))
            rows = [row[start:end] for row in lines[top : top + len(list(below)) + 2]]
            if rows[-1][:1] == "⎣":
                entries = "; ".join(re.sub(" {2,}", ", ", row[1:-1].strip()) for row in rows)
                middle = (len(rows) - 1) // 2
                changes += [
                    (top + row, start, end, (f"[{entries}]" if row == middle else "")) for row in range(len(rows))
                ]
    for index, start, end, text in sorted(changes, reverse=True):
        lines[index] = lines[index][:start] + text + lines[index][end:]
    return lines


def _ruled(lines: list[str]) -> list[str]:
    """Tables that are set with bars, tabs or spaces."""
    ruled = []
    columns: list[tuple[int, int]] = []
    walls = ""
    for line in lines:
        bare = line.strip()
        first = re.split(r"\t|\||  ", bare.lstrip("| "), maxsplit=1)
        if len(first) > 1 and is_index_heading(first[0]) and "=" not in line:
            walls = (
                "\t" if "\t" in bare else "|" if re.match(r"\||[^|]*?\w\s*\|\s", bare[: len(first[0]) + 12]) else " "
            )
            columns = [match.span() for match in _SPACED_CELL.finditer(line)]
        elif not bare.strip("|-:+= \t"):
            ruled.append("" if walls or "|" in line else line)
            continue
        elif not first[0].strip(" $*").isdigit():
            walls = "|" if bare[0] == bare[-1] == "|" and " | " in bare else ""
        if walls == " ":
            line = CELL.join(["", *_under(columns, line), ""])
        elif walls:
            cells = re.split(r"(?<![\\|])\|(?!\|)", bare.removeprefix("|")) if walls == "|" else bare.split(walls)
            line = CELL.join(["", *cells, ""])
        ruled.append(line)
    return ruled


def _under(columns: list[tuple[int, int]], line: str) -> list[str]:
    found = list(_SPACED_CELL.finditer(line))
    if len(found) >= len(columns):
        return [match[0] for match in found]
    cells = [""] * len(columns)
    for match in found:
        gaps = [max(start - match.end(), match.start() - end) for start, end in columns]
        cells[gaps.index(min(gaps))] += f" {match[0]}"
    return cells
