"""Finds the delimiter and the header of a table. Standard library only.

The dock and the worker both ask here, so that the fields offered are the fields that are read.
"""

from __future__ import annotations

import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from .headings import Rows, field_names, header_rows, joined_headings

SUFFIXES = (".csv", ".tsv", ".txt")
DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 30
"""Offices put titles and remarks above the header, but not more rows of them than this."""
LONGITUDE = re.compile(
    r"経度|東経|西経|^(longitude|long?|lng)($|[\s_(\[])|[_ ](longitude|lon|lng)$"
)
OLD_DATUM = re.compile(r"日本測地系(?!\W*20)|旧測地系|tokyo datum")
_LATITUDE = re.compile(r"緯度|北緯|南緯|^(latitude|lat)($|[\s_(\[])|[_ ](latitude|lat)$")
_AXIS = r"^({0}|{0}[\s_]?座標値?|座標[\s_]?{0}|{0}_?co(de|ord)|point_{0}|{1})\s*([(\[].*)?$"
_X = re.compile(_AXIS.format("x", "easting"))
_Y = re.compile(_AXIS.format("y", "northing"))
PAIR = re.compile(r"^(緯度\W?経度|経度\W?緯度|lat(itude)?\W{0,2}(lon|lng|long|longitude))(\(.*)?$")
"""Heads a column whose cells hold both coordinates, as web maps copy them."""
_WKT = re.compile(r"^(wkt|geometry|geom|wkt_geom)$")


@dataclass(frozen=True)
class Header:
    """The rows of a table that name its fields. Rows and columns are counted from 0."""

    row: int
    """The one that names the coordinates, or else the first that is mostly filled."""
    coordinates: Sequence[int]
    """The columns of x and y, or the one column of WKT or of both. Empty if none is known."""
    rows: range
    """All of them. The data begins where they stop."""
    headings: Sequence[str]
    """Each column's, from all the rows. They may be blank or repeated."""

    @property
    def names(self) -> list[str]:
        """A different name for each column."""
        return field_names(self.headings)


def fold(text: str) -> str:
    """Return `text` without differences of case, character width or surrounding space."""
    return unicodedata.normalize("NFKC", text).strip().casefold()


def row_reader(text: str, delimiter: str, *, strict: bool = False) -> Any:
    """Return a `csv.reader` of `text`, whose lines may end in any system's way."""
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def sniff(text: str, x: str | None = None, y: str | None = None) -> tuple[str, int]:
    """Return the delimiter of a text table, and the number of lines above its header.

    The best delimiter reveals columns of coordinates, which `x` and `y` may name. Failing that, it
    gives the typical row the most cells.
    """
    head = "".join(itertools.islice(io.StringIO(text, newline=None), HEADER_SEARCH_ROWS))
    trials = []
    for delimiter in DELIMITERS:
        reader, rows, lines_above = row_reader(head, delimiter), [], [0]
        with suppress(csv.Error):  # An overlong cell, such as WKT, can only be below the header.
            for row in reader:
                rows.append(row)
                lines_above.append(reader.line_num)  # A quoted title may take several lines.
        header = find_header(rows, x, y)
        widths = sorted(len(row) for row in rows if row) or [0]
        merit = (len(header.coordinates), 0 if header.coordinates else widths[len(widths) // 2])
        trials.append((merit, delimiter, lines_above[header.row]))
    return max(trials, key=lambda trial: trial[0])[1:]


def find_header(rows: Rows, x: str | None = None, y: str | None = None) -> Header:
    """Return the header of a table, whose columns of coordinates `x` and `y` may name."""
    rows = rows[: 2 * HEADER_SEARCH_ROWS]
    top = rows[:HEADER_SEARCH_ROWS]
    wanted = [fold(x), fold(y)] if x and y else []
    for at, row in enumerate(top):
        cells = [fold(cell) for cell in row]
        if recognised_coordinates(cells) or (wanted and set(wanted) <= set(cells)):
            header = _header(rows, at, wanted)
            if header.coordinates:
                return header
    for at, row in enumerate(top if not wanted else []):
        if pairs := [column for column, cell in enumerate(row) if PAIR.search(fold(cell))]:
            return replace(_header(rows, at, wanted), coordinates=pairs[:1])
    filled = [sum(map(bool, row)) for row in top]
    at = next((at for at, count in enumerate(filled) if 2 * count > max(filled)), 0)
    return _header(rows or [[]], at, wanted)


def recognised_coordinates(cells: Sequence[str]) -> list[int]:
    """Return the columns that a row of folded cells names as coordinates."""
    for patterns in ((_WKT,), (LONGITUDE, _LATITUDE), (_X, _Y)):
        matches = [{i for i, cell in enumerate(cells) if p.search(cell)} for p in patterns]
        if len(matches) == 2:  # A cell that speaks of both, such as 緯度経度の出典, is neither.
            matches = [matches[0] - matches[1], matches[1] - matches[0]]
        if all(matches):
            return [min(columns) for columns in matches]
    return []


def _header(rows: Rows, at: int, wanted: list[str]) -> Header:
    span = header_rows(rows, at)
    headings = joined_headings(rows[span.start : span.stop], at - span.start)
    cells = [fold(cell) for cell in rows[at]]
    if wanted:
        spellings = (
            cells,
            [fold(n) for n in field_names(cells)],
            [*map(fold, field_names(headings))],
        )
        known = {name: i for names in spellings for i, name in reversed(list(enumerate(names)))}
        columns = [known[name] for name in wanted if name in known]
        return Header(at, columns if len(set(columns)) == 2 else [], span, headings)
    current = ["" if OLD_DATUM.search(fold(h)) else cell for cell, h in zip(cells, headings)]
    return Header(
        at, recognised_coordinates(current) or recognised_coordinates(cells), span, headings
    )
