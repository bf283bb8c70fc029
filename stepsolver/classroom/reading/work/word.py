"""The text of a Word document, with its equations as LaTeX. What is struck out or hidden is left out."""

import io
import re
import zipfile
import zlib
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from ....errors import StepsolverError
from ..workbooks import unpacked_size

_LARGEST_XML = 8_000_000
_WITHDRAWING = ("strike", "dstrike", "vanish", "strikeH", "strikeBLTR", "strikeTLBR")
_OFF = ("0", "false", "off")
# The Symbol font has signs and Greek letters in the places of other characters.
_SYMBOL_FONT = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzDFGLQSW@\\¢£¤¥¬®±²³´¶·¸¹º»ÑÖ×ÛÞáñ",
    "αβχδεφγηιϕκλμνοπθρστυϖωξψζΔΦΓΛΘΣΩ≅∴′≤/∞←→±″≥×∂·÷≠≡≈∇√⋅⇔⇒⟨⟩",
)
# Word stores the characters of such a font at this offset.
_PRIVATE = {0xF000 + code: code for code in range(0x20, 0x100)}
_BREAKS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}


def read_word(data: bytes, name: str) -> tuple[str, bool]:
    """The text, and whether it holds a picture."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            part = next((n for n in archive.namelist() if re.fullmatch(r"word/document\d?\.xml", n)), None)
            if part is None:
                raise StepsolverError(f"{name} is an archive or a document that is not Word's .docx.")
            root = _tree(archive, part, name)
            if "word/styles.xml" in archive.namelist():
                _drop_styled(root, _tree(archive, "word/styles.xml", name))
        pictures = any(_tag(node) in ("drawing", "object", "pict", "contentPart") for node in root.iter())
        return _text(root).replace("}_{\0", "").replace("}^{\0", "").replace("\0", ""), pictures
    except (zipfile.BadZipFile, zlib.error, ParseError, ValueError, RuntimeError, EOFError, OSError):
        raise StepsolverError(f"{name} is damaged or locked, and cannot be opened as a Word document.") from None


def _tree(archive: zipfile.ZipFile, part: str, name: str) -> Element:
    if unpacked_size(archive.getinfo(part)) > _LARGEST_XML:
        raise StepsolverError(f"{name} holds more than {_LARGEST_XML // 10**6} MB of text, which is the limit.")
    with archive.open(part) as file:
        return fromstring(file.read(_LARGEST_XML))


def _drop_styled(root: Element, styles: Element) -> None:
    """Empty each run or paragraph whose style strikes it out or hides it."""
    names = {_attribute(style, "styleId") for style in styles if _is_withdrawn(style)}
    for node in list(root.iter()) if names else []:
        if _setting(node, "rStyle", "none") in names or _setting(node, "pStyle", "none") in names:
            node.clear()


def _tag(node: Element) -> str:
    return node.tag.rpartition("}")[2]


def _attribute(node: Element, name: str) -> str:
    return next((value for key, value in node.attrib.items() if key.rpartition("}")[2] == name), "")


def _property(node: Element, name: str) -> Element | None:
    return next((child for group in node if _tag(group).endswith("Pr") for child in group if _tag(child) == name), None)


def _setting(node: Element, name: str, default: str | None = None) -> str | None:
    found = _property(node, name)
    return default if found is None else next(iter(found.attrib.values()), "on")


def _is_withdrawn(node: Element) -> bool:
    return any(_setting(node, name, "off") not in _OFF for name in _WITHDRAWING)


def _symbol(node: Element) -> str:
    """A character of any other font is unknown, and so breaks the value that it stands in."""
    if _attribute(node, "font") != "Symbol":
        return "\ufffd"
    return chr(int(_attribute(node, "char"), 16) % 0x100).translate(_SYMBOL_FONT)


def _run(node: Element, text: str) -> str:
    fonts = _property(node, "rFonts")
    if fonts is not None and _attribute(fonts, "ascii") == "Symbol":
        text = text.translate(_PRIVATE).translate(_SYMBOL_FONT)
    elif not text.isascii():
        text = re.sub("[\uf020-\uf0ff]", lambda match: match[0].translate(_PRIVATE).translate(_SYMBOL_FONT), text)
    mark = {"subscript": "_", "superscript": "^"}.get(_setting(node, "vertAlign") or "")
    # Word may cut one script into several runs, which are joined again.
    return f"{mark}{{\0{text}}}" if mark else text


def _text(node: Element) -> str:
    tag = _tag(node)
    if tag.endswith("Pr") or tag in ("del", "moveFrom", "instrText", "Fallback", "phant"):
        return ""
    if tag in ("r", "borderBox") and _is_withdrawn(node):
        return ""
    if tag == "t" or tag in _BREAKS:
        return _BREAKS.get(tag, node.text or "")
    children = [(_tag(child), _text(child)) for child in node if not _tag(child).endswith("Pr")]
    texts, part = [text for _, text in children], dict(children)
    inside = "".join(texts)
    match tag:
        case "sym":
            return _symbol(node)
        case "r":
            return _run(node, inside)
        case "limLow" | "limUpp":
            return part.get("e", "")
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
