"""Opens the rows near a town of a CSV file that covers a whole coast."""

from __future__ import annotations

import csv
import itertools
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from pyproj import CRS

from ...scenario import Input
from ...text.csv_table import HEADER_SEARCH_ROWS, SUFFIXES, find_header, sniff
from ..notes import Notes
from . import files
from .crs import WGS84, reproject_box, resolve_crs
from .layer import Layer
from .vector import open_layer

READ_WHOLE_BYTES = 2_000_000
"""Of a larger file, only the rows around the town are kept."""
AROUND_M = 500
"""Rows this far outside the box are kept too, as their cells may reach into it."""


def open_near(spec: Input, role: str, crs: CRS, area: Any, notes: Notes) -> Layer:
    """Return what `open_layer` does, less a large table's points far from the box `area`."""
    if spec.path.suffix.lower() not in (*SUFFIXES, ".zip"):
        return open_layer(spec, role, crs, notes)
    wider = (area[0] - AROUND_M, area[1] - AROUND_M, area[2] + AROUND_M, area[3] + AROUND_M)
    box = reproject_box(wider, crs, resolve_crs(notes.layer, WGS84, spec.crs))
    with tempfile.TemporaryDirectory() as folder:
        near = Path(folder, "near.csv")
        try:
            with files.unpacked(spec) as (path, _):
                large = path.suffix.lower() in SUFFIXES and path.stat().st_size > READ_WHOLE_BYTES
                numbers = _copy_rows(path, near, spec, box, notes) if large else None
        except (OSError, csv.Error, zipfile.BadZipFile) as error:
            raise files.unreadable(notes.layer, error) from error
        if numbers is None:
            return open_layer(spec, role, crs, notes)
        copy = replace(spec, path=near, encoding="utf-8", label=notes.layer)
        layer = open_layer(copy, role, crs, notes)
    # Messages name a row by its number in the user's file.
    return replace(layer, table=layer.table.rename(index=lambda row: numbers[row - 1]))


def _copy_rows(path: Path, target: Path, spec: Input, box: Any, notes: Notes) -> list[int] | None:
    """Copy all but the rows that are plainly outside `box`, and return their numbers.

    Returns None for a table that has no columns of x and y, or a box across longitude 180.
    """
    west, south, east, north = box
    with path.open("rb") as raw:
        sample = raw.read(READ_WHOLE_BYTES)
    # Cut at a line's end, and at an even length for UTF-16, so that no character is split.
    end = sample.rfind(b"\n") + 1 or len(sample)
    encoding = files.choose_encoding(sample[: end + end % 2 * (0 in sample)], spec.encoding, notes)
    mark = sniff(sample.decode(encoding, errors="replace").lstrip("\ufeff"), spec.x, spec.y)[0]
    with path.open(encoding=encoding, errors="replace", newline="") as text:
        lines = (line.lstrip("\ufeff").replace("\0", "") for line in text)
        rows = csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=True)
        head = list(itertools.islice(rows, HEADER_SEARCH_ROWS))
        columns = find_header(head, spec.x, spec.y).coordinates
        if len(columns) != 2 or east < west:
            return None
        numbers = list(range(1, len(head) + 1))
        with target.open("w", encoding="utf-8", newline="") as copy:
            writer = csv.writer(copy, delimiter=mark)
            writer.writerows(head)
            for number, row in enumerate(rows, len(head) + 1):
                try:
                    x, y = (float(row[column].replace(",", ".")) for column in columns)
                except (ValueError, IndexError):
                    near = True  # The table's reader knows more notations, and reports the rest.
                else:
                    near = west <= x <= east and south <= y <= north
                    near = near or (west <= y <= east and south <= x <= north)
                if near:
                    writer.writerow(row)
                    numbers.append(number)
    return numbers
