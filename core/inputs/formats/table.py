"""Reads CSV files and spreadsheets that have coordinates, or mesh codes, in columns."""

from __future__ import annotations

import csv
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio

from ....language import tr
from ...errors import InputError
from ...scenario import Input, PopulationInput
from ...text.csv_table import (
    HEADER_SEARCH_ROWS,
    Header,
    find_header,
    fold,
    recognised_coordinates,
    row_reader,
    sniff,
)
from ...text.headings import Rows, field_names
from ..limits import MAX_FEATURES, check_size
from ..notes import Notes, examples
from .coordinates import locate
from .files import read_text
from .layer import Layer, mention_larger_unit
from .mesh_table import has_code_field, place_in_cells

_SPLIT_NUMBER = re.compile(r"(^|,)[1-9]\d{0,2},\d{3}[人名]?(,|$)")


def read_csv(path: Path, spec: Input, notes: Notes) -> Layer:
    """Read a delimited text file, whatever its delimiter and however many title rows it has."""
    text = read_text(path, spec.encoding, notes).replace("\0", "")
    check_size(notes.layer, tr("features"), text.count("\n") - 1, MAX_FEATURES)
    csv.field_size_limit(2**31 - 1)  # The most that Windows allows; WKT cells can be very long.
    mark = sniff(text, spec.x, spec.y)[0]
    try:
        rows = list(row_reader(text, mark, strict=True))
    except csv.Error:
        rows = list(row_reader(text, mark))
        # A quote that is never closed swallows the rows after it.
        for number, row in enumerate(rows, 1):
            if any(mark in cell.partition("\n")[2] for cell in row):
                raise InputError(
                    tr(
                        "{layer}: A quotation mark in row {row} is not closed. Correct it.",
                        layer=notes.layer,
                        row=number,
                    )
                ) from None
    return layer_from_rows(rows, spec, notes, delimiter=mark)


def sheet_rows(path: Path, sheet: str, most: int | None = None) -> Rows:
    """Return the cells of a spreadsheet's sheet as text."""
    options = {"HEADERS": "DISABLE", "FIELD_TYPES": "STRING"}
    cells = pyogrio.read_dataframe(path, layer=sheet, max_features=most, **options)
    rows: Rows = cells.fillna("").astype(str).to_numpy().tolist()
    return rows


def has_coordinates(path: Path, sheet: str, spec: Input) -> bool:
    """Return whether a sheet is a list of places, rather than a cover or a legend."""
    rows = sheet_rows(path, sheet, HEADER_SEARCH_ROWS)
    return bool(find_header(rows, spec.x, spec.y).coordinates)


def layer_from_rows(rows: Rows, spec: Input, notes: Notes, *, delimiter: str = "") -> Layer:
    """Return the features in the rows below the header."""
    header = find_header(rows, spec.x, spec.y)
    if (
        not header.coordinates
        and isinstance(spec, PopulationInput)
        and has_code_field(header.names)
    ):
        return place_in_cells(_unlocated(rows, header, notes, delimiter))
    if not header.coordinates:
        raise InputError(
            tr(
                "{layer}: No columns of coordinates were found among {fields}. Name them "
                "“longitude” and “latitude”, or give their names as “x” and “y”.",
                layer=notes.layer,
                fields=examples(header.headings, 30) or "-",
            )
        )
    layer = _unlocated(rows, header, notes, delimiter)
    _mention_header(header, rows, spec, notes)
    return locate(layer, [layer.fields[column] for column in header.coordinates], spec)


def _unlocated(rows: Rows, header: Header, notes: Notes, delimiter: str) -> Layer:
    names, body = header.names, _body(rows, header, notes, delimiter)
    table = pd.DataFrame(list(body.values()), index=list(body), columns=names, dtype=object)
    uses = Counter(map(fold, header.headings))
    namesakes = {
        name: column
        for column, (name, heading) in enumerate(zip(names, header.headings), 1)
        if heading and uses[fold(heading)] > 1
    }
    others = _other_names(rows, header)
    return Layer(
        table, np.full(len(table), None), None, notes, other_names=others, namesakes=namesakes
    )


def _other_names(rows: Rows, header: Header) -> dict[str, str]:
    """Return the field behind each name that QGIS, GDAL or a stored scenario may have for it."""
    names = header.names
    own = [cell.strip() for cell in rows[header.row]]
    spellings = [
        field_names([cell.strip() for cell in rows[0]]),
        [f"Field{column}" for column in range(1, len(names) + 1)],
        [f"field_{column}" for column in range(1, len(names) + 1)],
        [f"{cell}_{column}" for column, cell in enumerate(own, 1)],
        field_names(own),
    ]
    return {other: name for spelling in spellings for other, name in zip(spelling, names)}


def _body(rows: Rows, header: Header, notes: Notes, delimiter: str) -> dict[int, list[str]]:
    """Return the rows of data by their numbers, without blanks, dashes and repeated headers."""
    width, first = len(header.headings), header.rows.stop
    heading_rows = [[cell.strip() for cell in rows[at]] for at in header.rows]
    shortest = min((len(row) for row in rows[first:] if len(row) >= width), default=width)
    is_padded = shortest > width and len(rows) > first + 1
    body = {}
    for number, row in enumerate(rows[first:], first + 1):
        # An unquoted 1,200 may push no more than a blank cell over the edge.
        pushed = delimiter == "," and len(row) > (shortest if is_padded else width)
        if "".join(row[width:]).strip() or (pushed and _SPLIT_NUMBER.search(",".join(row))):
            raise InputError(
                tr(
                    "{layer}: Row {row} has more values than the header has names. Put "
                    "quotation marks around values that contain “{mark}”.",
                    layer=notes.layer,
                    row=number,
                    mark=delimiter,
                )
            )
        cells = [cell.strip() for cell in row]
        if not any(map(str.isalnum, "".join(cells))) or cells in heading_rows:
            continue
        if _is_another_header(cells, header):
            raise InputError(
                tr(
                    "{layer}: Row {row} begins another table, with other headings. Keep one "
                    "table in a file or sheet.",
                    layer=notes.layer,
                    row=number,
                )
            )
        body[number] = (row + [""] * width)[:width]
    return body


def _is_another_header(cells: list[str], header: Header) -> bool:
    own = [cells[column] for column in header.coordinates if column < len(cells)]
    if all(cell[-1:].isdigit() for cell in own) or re.search(r"\d\.\d", "".join(cells)):
        return False
    if 2 * sum(map(bool, cells)) <= len(cells):  # A footnote.
        return False
    columns = recognised_coordinates([fold(cell) for cell in cells])
    return bool(columns) and not any(re.search(r"\d\W*$|\d[度分秒]", cells[c]) for c in columns)


def _mention_header(header: Header, rows: Rows, spec: Input, notes: Notes) -> None:
    names = header.names
    if len(header.rows) > 1:
        message = tr(
            "Rows {first} to {last} were read as its header: {fields}.",
            first=header.rows.start + 1,
            last=header.rows.stop,
            fields=examples(names, 12),
        )
        notes.add("header_rows", message)
    above = (cell for row in rows[: header.rows.start] for cell in row)
    if unit := next((cell for cell in above if re.search(r"単位\W*[百千万]人", cell)), ""):
        mention_larger_unit(notes, unit)
    # Minutes and seconds in columns of their own are part of the coordinate before them.
    rest = [
        "" if column in header.coordinates or re.search("[分秒]\\W*$", cell) else fold(cell)
        for column, cell in enumerate(rows[header.row])
    ]
    if not (spec.x and spec.y) and (others := recognised_coordinates(rest)):
        message = tr(
            "Its places were read from {used}, although it also has {others}.",
            used=examples(names[column] for column in header.coordinates),
            others=examples(names[column] for column in others),
        )
        notes.add("other_coordinates", message)
