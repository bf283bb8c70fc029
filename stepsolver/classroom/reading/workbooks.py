"""An .xlsx workbook as the CSV that a careful export would give, so that one reader serves both."""

import csv
import io
import re
import sys
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import islice
from typing import Any

from ...errors import MAX_PROBLEMS, StepsolverError

_LARGEST_UNPACKED = 60_000_000
_MOST_ROWS, _MOST_COLUMNS = 2 * MAX_PROBLEMS, 1_000


def as_csv(data: bytes, what: str) -> dict[str, str]:
    """Each visible sheet, by its name."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(map(unpacked_size, archive.infolist())) > _LARGEST_UNPACKED:
                raise StepsolverError(
                    f"{what} unpacks to more than {_LARGEST_UNPACKED // 10**6} MB, which is the limit."
                )
        with warnings.catch_warnings():
            # They are about styles and extensions, which we do not read.
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=worked) for worked in (True, False)
            )
            return {
                sheet.title: _text(sheet, formulas[sheet.title], what)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except (StepsolverError, MemoryError):
        raise
    except Exception:
        # openpyxl passes on whatever its parsers raise.
        raise StepsolverError(f"{what} cannot be opened as an .xlsx workbook. Save it as CSV or .xlsx.") from None


def _rows(sheet: Any) -> Iterator[Any]:
    # Exports often state their size wrongly.
    sheet.reset_dimensions()
    yield from sheet.iter_rows()


def _text(values: Any, formulas: Any, what: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for number, row in enumerate(zip(_rows(values), _rows(formulas), strict=False)):
        cells = [_cell(*pair) for pair in islice(zip(*row, strict=False), _MOST_COLUMNS)]
        if number < _MOST_ROWS:
            writer.writerow(cells)
        elif any(cells):
            raise StepsolverError(f"{what} has more than {_MOST_ROWS:,} rows, which is the limit.")
    return unicodedata.normalize("NFC", text.getvalue())


def _cell(cell: Any, typed: Any) -> str:
    value = typed.value if cell.value is None else cell.value
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        shape = cell.number_format or ""
        if shape.endswith("%"):
            return f"{value * 100:.15g}%"
        digits = str(int(value)) if value == int(value) and abs(value) < 1e21 else f"{value:.15g}"
        return digits.zfill(len(shape)) if re.fullmatch("0+", shape) and digits.isdigit() else digits
    return "" if value is None else "; ".join(str(value).strip().splitlines())


def unpacked_size(member: zipfile.ZipInfo) -> int:
    """Only stored and deflated members can be unpacked a piece at a time, so any other counts as too large."""
    return member.file_size if member.compress_type in (_STORED, _DEFLATED) else sys.maxsize


_STORED, _DEFLATED = 0, 8
