"""Reads CSV files and spreadsheets that have coordinates in columns."""

from __future__ import annotations

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...errors import InputError
from ...scenario import Input
from ...text.csv_table import LONGITUDE, Rows, find_header, fold, row_reader, sniff
from ..limits import MAX_FEATURES, check_size
from ..notes import Notes, examples
from .crs import WGS84
from .files import read_text
from .layer import Layer, each
from .numbers import has_decimal_comma, parse_coordinate

_TOTAL = re.compile(r"^(grand )?(total|sum|[合総小]?\s*計|総数):?$")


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


def layer_from_rows(rows: Rows, spec: Input, notes: Notes, *, delimiter: str = "") -> Layer:
    """Return the features in the rows below the header."""
    found = find_header(rows, spec.x, spec.y)
    at, columns = found.row, found.coordinates
    if not columns:
        raise InputError(
            tr(
                "{layer}: No columns of coordinates were found among {fields}. Name them "
                "“longitude” and “latitude”, or give their names as “x” and “y”.",
                layer=notes.layer,
                fields=examples(rows[at] if rows else (), 30) or "-",
            )
        )
    header = [cell.strip() for cell in rows[at]]
    body = {}
    for number, row in enumerate(rows[at + 1 :], at + 2):
        if "".join(row[len(header) :]).strip():
            raise InputError(
                tr(
                    "{layer}: Row {row} has more values than the header has names. Put "
                    "quotation marks around values that contain “{mark}”.",
                    layer=notes.layer,
                    row=number,
                    mark=delimiter,
                )
            )
        if "".join(row).strip() and row != rows[at]:
            body[number] = (row + [""] * len(header))[: len(header)]
    names = [
        name if name and name not in header[:i] else f"{name}_{i + 1}"
        for i, name in enumerate(header)
    ]
    table = pd.DataFrame(list(body.values()), index=list(body), columns=names, dtype=object)
    layer = Layer(table, np.full(len(table), None), None, notes)
    layer = _locate(layer, [names[column] for column in columns], spec)
    if delimiter != ",":
        cells = (cell for row in body.values() for cell in row)
        layer = replace(layer, decimal_comma=any(has_decimal_comma(cell.strip()) for cell in cells))
    totals = ~layer.located()
    totals[-1:] = True  # a spreadsheet's last row may sum the coordinates too
    totals[totals] = [any(_TOTAL.match(fold(c)) for c in row) for row in table.to_numpy()[totals]]
    notes.add("total_row", tr("Rows of totals left out: {count}.", count=totals.sum()), sum(totals))
    return layer.take(~totals)


def _locate(layer: Layer, fields: list[str], spec: Input) -> Layer:
    """Return the layer with geometry from `fields`: one of WKT, or two of x and y."""
    if len(fields) == 1:
        with np.errstate(invalid="ignore"):
            geometry = shapely.from_wkt(layer.texts(fields[0]), on_invalid="ignore")
        x, y = shapely.get_coordinates(geometry).T
    else:
        x, y = (each(parse_coordinate, layer.words(field), float) for field in fields)
        known = np.isfinite(x + y) & ((x != 0) | (y != 0) | bool(spec.crs))
        named = bool(LONGITUDE.search(fold(fields[0])))
        if not spec.crs or named:
            swapped = known & (np.abs(y) > 90) & (np.abs(y) <= 180) & (np.abs(x) <= 90)
            x, y = np.where(swapped, y, x), np.where(swapped, x, y)
            message = tr(
                "Rows whose latitude and longitude were the wrong way round: {count}.",
                count=swapped.sum(),
            )
            layer.notes.add("swapped_coordinates", message, swapped.sum())
        # One mistyped row of a long list is a row without a location, not a wrong CRS.
        on_earth = (np.abs(x) <= 360) & (np.abs(y) <= 90)
        if named and not spec.crs and on_earth[known].sum() > known.sum() / 2:
            known &= on_earth
        geometry = np.where(known, shapely.points(x, y), None)
        x, y = x[known], y[known]
    in_degrees = (np.abs(x) <= 180).all() and (np.abs(y) <= 90).all()
    if LONGITUDE.search(fold(fields[0])):
        return replace(layer, geometry=geometry, crs=WGS84)
    if in_degrees and not spec.crs:
        layer.notes.add("crs_assumed", tr("Its coordinates were taken as longitude and latitude."))
    return replace(layer, geometry=geometry, crs=WGS84 if in_degrees else None)
