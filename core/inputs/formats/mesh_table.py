"""Places the rows of a table that gives mesh codes in place of coordinates, as e-Stat's do."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS

from ....language import tr
from ...scenario.field_names import fold, plain_code
from .layer import Layer, each
from .mesh_codes import are_tenths, mesh_cell
from .numbers import BLANKS, parse_count

MESH_CODE_FIELDS = (
    *("KEY_CODE", "MESH_CODE", "MESHCODE", "MESH_ID", "MESH"),
    *("メッシュコード", "地域メッシュコード", "地域メッシュ・コード"),
)
SMALL_AREA_FIELDS = ("S_NAME", "MOJI", "KIGO_E", "HYOSYO", "CITYNAME")
"""A small area's `KEY_CODE` can pass for a mesh's, but its file has one of these fields too."""
JGD2011 = 6668
"""e-Stat also offers JGD2000, which differs from it by a few metres at most."""


def has_code_field(fields: Iterable[str]) -> bool:
    """Return whether one of the `fields` is named as mesh codes are."""
    return bool({*map(fold, fields)} & {*map(fold, MESH_CODE_FIELDS)})


def place_in_cells(layer: Layer) -> Layer:
    """Return the table with each row's cell as its geometry. A row without a code has none."""
    if layer.find(*SMALL_AREA_FIELDS):
        raise layer.error(
            tr(
                "This table of small areas has no locations. Download their boundaries "
                "(境界データ) from e-Stat and use those: they hold the population, and the table "
                "can be joined to them by KEY_CODE."
            )
        )
    field = layer.find(*MESH_CODE_FIELDS)
    layer = _without_row_of_labels(layer, field)
    codes = each(plain_code, layer.words(field), object)
    tenths = are_tenths(codes)
    geometry = np.full(len(layer), None)
    for row, code in enumerate(codes):
        if cell := mesh_cell(code, tenths=tenths):
            west, south, width, height = cell
            geometry[row] = shapely.box(west, south, west + width, south + height)
        elif re.search(r"\d", code):
            raise layer.error(
                tr(
                    "“{value}” in “{field}” of row {row} is not a mesh code. A spreadsheet may "
                    "have shortened it; use the file as it was downloaded.",
                    value=layer.texts(field)[row][:40],
                    field=field,
                    row=layer.table.index[row],
                )
            )
    return replace(layer, geometry=geometry, crs=CRS.from_epsg(JGD2011))


def _without_row_of_labels(layer: Layer, field: str | None) -> Layer:
    """e-Stat's second row says in words what each column holds; pasted tables repeat it."""
    has_code = layer.words(field) != ""
    labels = np.zeros(len(layer), dtype=bool)
    for column in filter(lambda name: re.fullmatch(r"t\d{9}", fold(name)), layer.fields):
        for row in np.flatnonzero(~has_code):
            word = fold(layer.table[column].iloc[row])
            labels[row] |= word not in BLANKS and np.isnan(parse_count(word))
    return layer.take(~labels)
