"""Writes an Excel workbook with GDAL. Text stays text, and never becomes a formula."""

from __future__ import annotations

import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from osgeo import gdal, ogr

from ...core.text.wording import yes_no
from .staging import cannot_write

TITLE_LENGTH = 31
"""Excel refuses a longer name for a sheet."""
COLUMN_WIDTH = (8, 90)
"""The least and the greatest, in Latin letters."""
_FROZEN_HEADINGS = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)


@dataclass(frozen=True)
class Worksheet:
    """One tab. A column that holds only numbers and blanks (None) is written as numbers."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


def write_workbook(path: Path, sheets: Sequence[Worksheet]) -> None:
    """Write a new `.xlsx` file, from any thread. To replace one, write inside `staged`."""
    gdal.ErrorReset()
    try:
        book = ogr.GetDriverByName("XLSX").CreateDataSource(str(path))
        if book is None:
            raise cannot_write(path, gdal.GetLastErrorMsg())
        for title, sheet in zip(_titles(sheets), sheets):
            _fill(book.CreateLayer(title, geom_type=ogr.wkbNone), sheet)
        del book  # GDAL writes the file on closing it.
        _fit_columns(path, sheets)
    except (RuntimeError, OSError, zipfile.BadZipFile) as error:
        raise cannot_write(path, str(error)) from error


def _titles(sheets: Iterable[Worksheet]) -> Iterator[str]:
    """Yield names that Excel accepts: short, unlike each other, and without some signs."""
    taken = set()
    for number, sheet in enumerate(sheets, 1):
        title = re.sub(r"""[\[\]:*?/\\'"<>&\s]+""", " ", sheet.title)[:TITLE_LENGTH].strip()
        if not title or title.casefold() in taken:
            title = f"{number} {title}"[:TITLE_LENGTH].strip()
        taken.add(title.casefold())
        yield title


def _fill(layer: ogr.Layer, sheet: Worksheet) -> None:
    numeric = [
        all(_is_number(row[at]) or _text(row[at]) == "" for row in sheet.rows)
        for at in range(len(sheet.columns))
    ]
    for heading, is_numeric in zip(sheet.columns, numeric):
        layer.CreateField(ogr.FieldDefn(heading, ogr.OFTReal if is_numeric else ogr.OFTString))
    # GDAL leaves out a sheet that has no rows.
    for row in sheet.rows or [()]:
        feature = ogr.Feature(layer.GetLayerDefn())
        for at, value in enumerate(row):
            if _text(value):
                feature.SetField(at, float(str(value)) if numeric[at] else _text(value))
        layer.CreateFeature(feature)


def _is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return yes_no(value)
    if isinstance(value, str):
        # Excel would read `_x0041_` as the code of a letter.
        return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value)
    return f"{value:.12g}" if isinstance(value, (int, float)) and value == value else ""


def _fit_columns(path: Path, sheets: Sequence[Worksheet]) -> None:
    """Widen the columns to their text and keep the headings in view, which GDAL cannot do."""
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    for number, sheet in enumerate(sheets, 1):
        widths = "".join(
            f'<col min="{at}" max="{at}" width="{_width(cells)}" customWidth="1"/>'
            for at, cells in enumerate(zip(sheet.columns, *sheet.rows), 1)
        )
        name = f"xl/worksheets/sheet{number}.xml"
        start = f"{_FROZEN_HEADINGS}<cols>{widths}</cols>".encode()
        parts[name] = re.sub(
            rb"(?s)(<(sheetViews|cols)>.*?)?(?=<sheetData)", start, parts[name], count=1
        )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in parts.items():
            book.writestr(name, content)


def _width(cells: Iterable[object]) -> int:
    widest = max(
        sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
        for text in set(map(_text, cells))
    )
    return min(max(widest + 2, COLUMN_WIDTH[0]), COLUMN_WIDTH[1])
