"""Gives the rows of a table their places, from coordinates in any usual notation."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS

from ....language import tr
from ...model import Bools, Floats
from ...scenario import Input
from ...text.csv_table import LONGITUDE, OLD_DATUM, PAIR, fold
from ..notes import examples
from .crs import WGS84, resolve_crs
from .layer import Layer, among, each
from .numbers import BLANKS, has_decimal_comma, parse_coordinate, unpack_degrees

TOKYO_DATUM = CRS.from_epsg(4301)
"""Japan's datum until 2002. Its coordinates lie about 450 m from today's."""
_MINUTES_SECONDS = re.compile(r"(分|min(utes?)?)\W*(_\d+)?\n.*(秒|sec(onds?)?)\W*(_\d+)?$")


def locate(layer: Layer, fields: list[str], spec: Input) -> Layer:
    """Return the layer with geometry from `fields`: two of x and y, or one of WKT or of both."""
    if len(fields) == 1 and PAIR.search(fold(fields[0])):
        layer, fields = _split_pair(layer, fields[0])
    named = bool(LONGITUDE.search(fold(fields[0])))
    if len(fields) == 1:
        with np.errstate(invalid="ignore"):
            geometry = shapely.from_wkt(layer.texts(fields[0]), on_invalid="ignore")
        in_degrees = bool(_on_earth(*shapely.get_coordinates(geometry).T).all())
    else:
        may_be_degrees = (
            not spec.crs or resolve_crs(layer.notes.layer, None, spec.crs).is_geographic
        )
        x, y = (_values(layer, field) for field in fields)
        known = np.isfinite(x + y) & ((x != 0) | (y != 0) | (not may_be_degrees))
        _refuse_unknown_notation(layer, fields, known)
        if may_be_degrees and (named or spec.crs):
            x, y = _unpacked(layer, x, y)
        if may_be_degrees or named:
            x, y = _in_order(layer, x, y)
        # A mistyped row, or one that sums the others, has no location. It is not a wrong CRS.
        on_earth = _on_earth(x, y)
        in_degrees = 2 * on_earth[known].sum() >= known.sum()
        if may_be_degrees and in_degrees:
            known &= on_earth
            _mention_rounding(layer, x[known], y[known])
        geometry = np.where(known, shapely.points(x, y), None)
        commas = any(
            np.mean(each(has_decimal_comma, layer.words(f)[known], bool)) > 0.5
            for f in fields
            if known.any()
        )
        layer = replace(layer, decimal_comma=commas)
    crs = WGS84 if named or in_degrees else None
    if named and not spec.crs and OLD_DATUM.search(fold(fields[0])):
        crs = TOKYO_DATUM
        message = tr("“{field}” is in the old Tokyo datum, and was converted.", field=fields[0])
        layer.notes.add("old_datum", message)
    elif in_degrees and not named and not spec.crs:
        layer.notes.add("crs_assumed", tr("Its coordinates were taken as longitude and latitude."))
    return replace(layer, geometry=geometry, crs=crs, coordinate_fields=tuple(fields))


def _split_pair(layer: Layer, field: str) -> tuple[Layer, list[str]]:
    """Return the layer with two more fields for cells such as `33.77, 135.32`, and their names."""
    parts = [re.split(r"\s*[,、/]\s*|\s+", word.strip("()")) for word in layer.words(field)]
    first, second = ([pair[i] if len(pair) == 2 else "" for pair in parts] for i in (0, 1))
    x, y = (first, second) if fold(field).startswith("経度") else (second, first)
    columns = {f"{field} longitude": x, f"{field} latitude": y}
    return replace(layer, table=layer.table.assign(**columns)), list(columns)


def _on_earth(x: Floats, y: Floats) -> Bools:
    """Longitudes go up to 360, since towns across the date line are often written so."""
    return (np.abs(x) <= 360) & (np.abs(y) <= 90)


def _values(layer: Layer, field: str) -> Floats:
    """Return a coordinate, with its minutes and seconds if they have the next two columns."""
    values = each(parse_coordinate, layer.words(field), float)
    if re.search("南緯|西経", field) and not re.search("北緯|東経", field):
        values = -np.abs(values)
    following = layer.fields[layer.fields.index(field) + 1 :][:2]
    if not _MINUTES_SECONDS.search(fold("\n".join(following))):
        return values
    minutes, seconds = (each(parse_coordinate, layer.words(name), float) for name in following)
    fraction = np.where((minutes < 60) & (seconds <= 60), minutes / 60 + seconds / 3600, np.nan)
    return np.asarray(values + np.copysign(fraction, values))


def _refuse_unknown_notation(layer: Layer, fields: list[str], known: Bools) -> None:
    written = ~among(layer.words(fields[0]), BLANKS | {"0"})
    if written.any() and not known.any():
        raise layer.error(
            tr(
                "The coordinates {values} are in no known notation. Write decimal degrees "
                "(135.3220), or degrees, minutes and seconds (135°19′19″).",
                values=examples(layer.texts(field)[np.argmax(written)] for field in fields),
            )
        )


def _unpacked(layer: Layer, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Return degrees for rows written as 1351919.14 and 334617.25, if that is the file's way."""
    large = (np.abs(x) >= 10_000) & (np.abs(y) >= 10_000)
    east, north = unpack_degrees(x / 10_000), unpack_degrees(y / 10_000)
    packed = large & (_on_earth(east, north) | _on_earth(north, east))
    # Metres pass for minutes and seconds only by chance, in one row of eight.
    if 2 * packed.sum() <= large.sum():
        return x, y
    message = tr(
        "Rows whose coordinates were read as degrees, minutes and seconds run together "
        "(DDDMMSS): {count}.",
        count=packed.sum(),
    )
    layer.notes.add("packed_coordinates", message, packed.sum())
    return np.where(packed, east, x), np.where(packed, north, y)


def _in_order(layer: Layer, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    swapped = (np.abs(y) > 90) & (np.abs(y) <= 180) & (np.abs(x) <= 90)
    if 2 * (swapped | _on_earth(x, y)).sum() < np.isfinite(x + y).sum():
        return x, y
    message = tr(
        "Rows whose latitude and longitude were the wrong way round: {count}.", count=swapped.sum()
    )
    layer.notes.add("swapped_coordinates", message, swapped.sum())
    return np.where(swapped, y, x), np.where(swapped, x, y)


def _mention_rounding(layer: Layer, x: Floats, y: Floats) -> None:
    """A spreadsheet saves a CSV file with only the decimals that it shows."""
    coarse = (np.abs(x - x.round(2)) < 1e-9) & (np.abs(y - y.round(2)) < 1e-9)
    message = tr(
        "Rows whose coordinates have at most two decimals, and may be 500 m out: {count}.",
        count=coarse.sum(),
    )
    if 2 * coarse.sum() > len(coarse):
        layer.notes.add("coarse_coordinates", message, coarse.sum())
