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
from dataclasses import dataclass
from typing import Any

Rows = list[list[str]]

SUFFIXES = (".csv", ".tsv", ".txt")
DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 30
"""Offices put titles and remarks above the header, but not more rows of them than this."""
LONGITUDE = re.compile(r"経度|東経|^(longitude|long?|lng)($|[\s_(\[])|_(longitude|lon|lng)$")
_LATITUDE = re.compile(r"緯度|北緯|^(latitude|lat)($|[\s_(\[])|_(latitude|lat)$")
_X = re.compile(r"^(x|x座標|x_?co(de|ord)|point_x|easting)$")
_Y = re.compile(r"^(y|y座標|y_?co(de|ord)|point_y|northing)$")
_WKT = re.compile(r"^(wkt|geometry|geom|wkt_geom)$")


@dataclass(frozen=True)
class Header:
    """The row of a table that names its fields."""

    row: int
    """Counted from 0."""
    coordinates: Sequence[int]
    """The columns of x and y, or the one column of WKT. Empty if none was recognised."""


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
    """Return the first row that names coordinates, or else the first that is mostly filled."""
    rows = rows[:HEADER_SEARCH_ROWS]
    choices: list[tuple[re.Pattern[str], ...]] = [(_WKT,), (LONGITUDE, _LATITUDE), (_X, _Y)]
    if x and y:
        choices = [tuple(re.compile(f"^{re.escape(fold(name))}$") for name in (x, y))]
    for at, row in enumerate(rows):
        for patterns in choices:
            columns = [
                next((i for i, cell in enumerate(row) if pattern.search(fold(cell))), -1)
                for pattern in patterns
            ]
            if -1 not in columns and len(set(columns)) == len(columns):
                return Header(at, columns)
    filled = [sum(map(bool, row)) for row in rows]
    return Header(next((at for at, cells in enumerate(filled) if 2 * cells > max(filled)), 0), ())
