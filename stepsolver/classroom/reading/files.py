"""Text files and CSV tables as people really save them."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ...errors import StepsolverError, StepsolverWarning, quoted

_LARGEST_FILE = 50_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Read as Windows-1252, other code pages give long runs of accents, or signs in the middle of words.
_NOT_WESTERN = re.compile(
    r"[¡-ÿ]{4}|[A-Za-zÀ-ÿ][¡-©«-±µ¶¸»-¿ƒˆ˜‡†‰][A-Za-zÀ-ÿ]|[a-z][À-ÖØ-ÞŽŠ]|[£¥][a-z]{2}|[a-z]{2}[³¹][a-z]"
)
_DELIMITERS = ",;\t|"
_MONTH = (
    r"(?:jan|feb|f[eé]v|m[aä]r|mrz|a[pbv]r|ma[yi]|ju[nli]|aug|ao[uû]|ago|se[pt]|o[ckt]t|out|nov|d[eéi][cz]"
    r"|ene|gen|mag|giu|lug|[а-я]{3})[^\W\d]{0,6}\.?"
)
_DATE = re.compile(
    rf"(?:\d{{1,2}}([/.])\d{{1,2}}\1(?:\d\d){{1,2}}|\d{{1,2}}-\d{{1,2}}-\d{{4}}|0\d-\d\d-\d\d|\d{{4}}([-/.])\d{{1,2}}\2\d{{1,2}}"
    rf"|\d{{1,2}}[-./ ]{{1,2}}{_MONTH}(?:[-./ ]{{1,2}}\d{{2,4}})?"
    rf"|{_MONTH}[-./ ]{{1,2}}\d{{1,4}}(?:, \d{{4}})?|\d+[月월] ?\d+[日일])"
    r"(?:[ T]\d\d?:[\d:]+(?: [AP]M)?)?|\d\d?:\d\d(?::\d\d)?(?: [AP]M)?",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#[¿¡]?[^\W\d][\w/]*[?!]|#N/?[AVD]|#{3,}|(?:Err|Fehler):\d{3}")
_HEADER_SEARCH = 30


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise StepsolverError(
            f"Cannot read {path}: {(getattr(error, 'strerror', None) or str(error)).lower()}."
        ) from None
    if len(data) > _LARGEST_FILE:
        raise StepsolverError(f"{path} is larger than {_LARGEST_FILE // 10**6} MB, which is the limit.")
    return data


def read_text(path: Path, encoding: str | None = None) -> str:
    return _as_text(read_bytes(path), path, encoding)


def _as_text(data: bytes, path: Path, encoding: str | None) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise StepsolverError(f"{path} is a spreadsheet or a document, not text. Save it as CSV, .xlsx or plain text.")
    return decode(data, str(path), encoding)


def decode(data: bytes, what: str, encoding: str | None = None) -> str:
    """Text with plain line ends. `encoding` is for a file that does not show its own."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not (marked or encoding) and data.count(0) * 4 > len(data):
        marked = "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise StepsolverError(f"--encoding {quoted(encoding)} is not known. Try cp1250, cp1251 or mac-roman.") from None
    except ValueError:
        text = "" if marked or encoding else data.decode("cp1252", "replace")
        if not text or "\ufffd" in text or _NOT_WESTERN.search(text):
            raise StepsolverError(
                f"{what} is not {marked or encoding or 'UTF-8 or Western European'} text. "
                "Save it as UTF-8, or name its code page with --encoding."
            ) from None
        note = f"{what} is not UTF-8, and was read as Windows-1252. If letters look wrong, give --encoding."
        warnings.warn(note, StepsolverWarning, stacklevel=2)
    text = re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        raise StepsolverError(f"{what} is not a text file.")
    return text


class Sheet(NamedTuple):
    """`above` is the text over the header. Each row has its line number; blank rows are gone."""

    above: list[str]
    header: list[str]
    rows: list[tuple[int, list[str]]]
    delimiter: str


def read_table(path: Path, encoding: str | None, score: Callable[[list[str]], int]) -> tuple[Sheet | None, str]:
    """From a workbook or CSV. The text is for a caller that can do without a header."""
    data = read_bytes(path)
    if not data.startswith(b"PK\x03\x04"):
        # A table that was pasted from Markdown may still have its fence.
        text = re.sub(r"(?m)^```\w*$", "", unicodedata.normalize("NFC", _as_text(data, path, encoding)))
        return read_sheet(text, str(path), score), text
    from .workbooks import as_csv

    pages = {name: (read_sheet(text, str(path), score, ","), text) for name, text in as_csv(data, str(path)).items()}
    names = [name for name, (sheet, _) in pages.items() if sheet] or list(pages)[:1]
    if len(names) > 1:
        note = f"{path}: only the sheet {quoted(names[0])} was read, and not {', '.join(map(quoted, names[1:]))}."
        warnings.warn(note, StepsolverWarning, stacklevel=2)
    return pages[names[0]] if names else (None, "")


def spreadsheet_damage(cell: str) -> str | None:
    """What a spreadsheet has turned the cell into, if it has."""
    return "a date" if _DATE.fullmatch(cell) else "an error" if _ERROR.fullmatch(cell) else None


def read_sheet(text: str, what: str, score: Callable[[list[str]], int], delimiters: str = _DELIMITERS) -> Sheet | None:
    """The table under the row that scores best as a header, with the delimiter that makes it so."""
    text = re.sub(r'\A"?sep=."?[,;]*$', "", text, flags=re.MULTILINE)
    best: tuple[int, int, str] | None = None
    opening = "\n".join(text.lstrip("\n").split("\n", 200)[:200])[:100_000]
    for delimiter in delimiters:
        for index, (_, cells) in enumerate(_rows(opening, delimiter, what, strict=False)[:_HEADER_SEARCH]):
            if (points := score(cells)) > (best[0] if best else 0):
                best = (points, index, delimiter)
    if best is None:
        return None
    _, index, delimiter = best
    rows = _rows(text, delimiter, what, strict=True)
    header = rows[index][1]
    above = [f"{delimiter} ".join(filter(None, cells)) for _, cells in rows[:index] if _is_title(cells, header)]
    # A header comes again where two files were joined.
    return Sheet(above, header, [row for row in rows[index + 1 :] if row[1] != header], delimiter)


def _is_title(cells: list[str], header: list[str]) -> bool:
    """Commas may have cut a title in a few parts. An upper row of headings has gaps, or is as wide as the table."""
    count = sum(map(bool, cells))
    return count == 1 or (all(cells[:count]) and count < sum(map(bool, header)))


def _rows(text: str, delimiter: str, what: str, strict: bool) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if strict and any(cell.count("\n") > 1 and delimiter in cell and cell.endswith("\n") for cell in cells):
                raise csv.Error("a quotation mark is never closed")
            if any(stripped := [cell.strip() for cell in cells]):
                rows.append((line, stripped))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise StepsolverError(f"{what}, row {line}: {error}.") from None
    return rows


def for_spreadsheets(text: str) -> bytes:
    """Excel reads a CSV as UTF-8 only after a byte-order mark."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def number_in(cell: str) -> Fraction | None:
    """A score as a spreadsheet writes it, with a point or a comma."""
    return Fraction(cell.replace(",", ".")) if re.fullmatch(r"\d{1,9}([.,]\d{1,20})?|[.,]\d{1,20}", cell) else None
