"""The text of a script, from a text file, a web page or a Word document. Equations come out as LaTeX."""

import io
import re
import zipfile
import zlib
from html.parser import HTMLParser
from typing import TYPE_CHECKING, NamedTuple

from ....errors import StepsolverError
from ..files import decode
from ..workbooks import unpacked_size

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_LARGEST_XML = 8_000_000
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")
_BLOCKS = {"p", "div", "br", "li", "tr", "h1", "h2", "h3", "h4", "h5", "h6", "pre", "table"}


class Script(NamedTuple):
    """`pictures` says that it holds something which only a person can read."""

    text: str
    pictures: bool = False
    # Its code page is not known, so only its ASCII was kept.
    garbled: bool = False


def read_script(data: bytes, name: str, encoding: str | None = None) -> Script:
    if data.startswith(_PICTURES) or data[4:8] == b"ftyp":
        raise StepsolverError(f"{name} is a picture, which only a person can mark.")
    if data.startswith((b"%PDF", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        kind = "a PDF" if data.startswith(b"%PDF") else "in an old Word format"
        raise StepsolverError(f"{name} is {kind}, whose maths cannot be read. Text, Markdown, LaTeX and .docx can.")
    if data.startswith(b"PK\x03\x04"):
        return _word(data, name)
    text = decode(data, name, encoding)
    if name.lower().endswith((".html", ".htm")) or re.match(r"\s*<(?:!doctype|html|p>|div)", text, re.IGNORECASE):
        page = _Page()
        page.feed(text)
        page.close()
        return Script(re.sub(r"\n\s*\n", "\n", "".join(page.parts)).strip(), page.pictures)
    return Script(re.sub(r"data:image/\S+", ")", text), "\\includegraphics" in text or "![" in text)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.pictures = False
        self._hidden: list[str] = []
        self._in_cell = self._verbatim = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.pictures |= tag in ("img", "svg", "object")
        self._verbatim |= tag == "pre"
        if tag in ("script", "style", "title", "math", "annotation", "svg", "del", "s", "strike"):
            self._hidden.append(tag)
        elif tag in ("td", "th"):
            self._in_cell = True
        elif not self._hidden:
            end = " " if self._in_cell else "\n"
            self.parts.append({"sub": "_{", "sup": "^{", "tr": "\n| "}.get(tag, (end if tag in _BLOCKS else "")))

    def handle_endtag(self, tag: str) -> None:
        self._verbatim &= tag != "pre"
        if self._hidden[-1:] == [tag]:
            self._hidden.pop()
        elif tag in ("td", "th"):
            self._in_cell = False
            self.parts.append(" | ")
        elif not self._hidden:
            self.parts.append("}" if tag in ("sub", "sup") else ("\n" if tag in _BLOCKS and not self._in_cell else ""))

    def handle_data(self, data: str) -> None:
        if self._hidden[-1:] == ["annotation"]:
            self.parts.append(f"${' '.join(data.split())}$")
        elif not self._hidden:
            self.parts.append(data if self._verbatim else re.sub(r"\s+", " ", data))
        elif self._hidden == ["math"]:
            self.pictures = True


def _word(data: bytes, name: str) -> Script:
    from xml.etree.ElementTree import ParseError

    from defusedxml.ElementTree import fromstring

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            part = next((n for n in archive.namelist() if re.fullmatch(r"word/document\d?\.xml", n)), None)
            if part is None:
                raise StepsolverError(f"{name} is an archive or a document that is not Word's .docx.")
            if unpacked_size(archive.getinfo(part)) > _LARGEST_XML:
                raise StepsolverError(f"{name} holds more than {_LARGEST_XML // 10**6} MB of text, which is the limit.")
            with archive.open(part) as file:
                root = fromstring(file.read(_LARGEST_XML))
        pictures = any(_tag(node) in ("drawing", "object", "pict", "contentPart") for node in root.iter())
        return Script(_text(root).replace("}_{\0", "").replace("}^{\0", "").replace("\0", ""), pictures)
    except (zipfile.BadZipFile, zlib.error, ParseError, ValueError, RuntimeError, EOFError, OSError):
        raise StepsolverError(f"{name} is damaged or locked, and cannot be opened as a Word document.") from None


def _tag(node: "Element") -> str:
    return node.tag.rpartition("}")[2]


def _setting(node: "Element", name: str, default: str | None = None) -> str | None:
    for properties in node:
        if _tag(properties).endswith("Pr"):
            for setting in properties:
                if _tag(setting) == name:
                    return next(iter(setting.attrib.values()), "on")
    return default


def _text(node: "Element") -> str:
    tag = _tag(node)
    if tag.endswith("Pr") or tag in ("del", "moveFrom", "instrText", "Fallback"):
        return ""
    if tag in ("t", "tab", "br", "noBreakHyphen"):
        return {"tab": "\t", "br": "\n", "noBreakHyphen": "-"}.get(tag, node.text or "")
    children = [(_tag(child), _text(child)) for child in node if not _tag(child).endswith("Pr")]
    texts, part = [text for _, text in children], dict(children)
    inside = "".join(texts)
    match tag:
        case "r" if _setting(node, "strike", "0") not in ("0", "false"):
            return ""
        case "r" if mark := {"subscript": "_", "superscript": "^"}.get(_setting(node, "vertAlign") or ""):
            # Word may cut one script into several runs, which are joined again.
            return f"{mark}{{\0{inside}}}"
        case "p":
            return inside + "\n"
        case "tr":
            return "| " + " | ".join(" ".join(text.split()) for kind, text in children if kind == "tc") + " |\n"
        case "oMath":
            return f"${inside}$"
        case "f" if _setting(node, "type") == "noBar":
            return f"{part.get('num')}; {part.get('den')}"
        case "f":
            return f"\\frac{{{part.get('num')}}}{{{part.get('den')}}}"
        case "sSub" | "sSup" | "sSubSup":
            scripts = (f"{mark}{{{part[key]}}}" for mark, key in (("_", "sub"), ("^", "sup")) if key in part)
            return part.get("e", "") + re.sub(r"\^\{([′']+)\}", r"\1", "".join(scripts))
        case "rad":
            return "\\sqrt" + (f"[{part['deg']}]" if part.get("deg") else "") + f"{{{part.get('e')}}}"
        case "func":
            return f" {part.get('fName')}({part.get('e')})"
        case "d":
            opener, closer = _setting(node, "begChr", "("), _setting(node, "endChr", ")")
            inside = (_setting(node, "sepChr") or ",").join(texts)
            if re.fullmatch(r"\\begin\{aligned\}[^=≈]*\\end\{aligned\}", inside):
                inside = inside.replace("{aligned}", "{matrix}")
            return f"{opener}{inside}{closer}"
        case "acc" if inside in ("m", "v"):
            return f"\\hat{{{inside}}}"
        case "mr":
            return " & ".join(texts)
        case "m" | "eqArr":
            name, rows = "matrix" if tag == "m" and not re.search("[=≈]", inside) else "aligned", " \\\\ ".join(texts)
            return f"\\begin{{{name}}}{rows}\\end{{{name}}}"
    return inside
