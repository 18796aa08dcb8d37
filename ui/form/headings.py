"""Shows the columns of a table under the names that the worker gives them.

QGIS takes one row for the header, and calls the rest `field_4` or `Field4`. The worker answers to
those names too, so the layer keeps them, and only their labels change.
"""

from __future__ import annotations

import csv
import itertools
from contextlib import suppress

from qgis.core import QgsFeatureRequest, QgsVectorLayer

from ...core.text.csv_table import HEADER_SEARCH_ROWS, find_header, row_reader
from ...core.text.headings import Rows


def label_fields(layer: QgsVectorLayer, rows: Rows) -> None:
    """Label the fields of `layer` by the header among the first `rows` of its file."""
    for index, (field, name) in enumerate(zip(layer.fields(), find_header(rows).names)):
        if name != field.name():
            layer.setFieldAlias(index, name)


def sheet_top(sheet: QgsVectorLayer) -> Rows:
    """Return the top of a spreadsheet, with the row that GDAL may have taken for its names."""
    fields = sheet.fields().names()
    names = ["" if name == f"Field{column}" else name for column, name in enumerate(fields, 1)]
    features = sheet.getFeatures(QgsFeatureRequest().setLimit(HEADER_SEARCH_ROWS))
    rows = [[str(value or "") for value in feature.attributes()] for feature in features]
    return [names, *rows] if any(names) else rows


def text_top(text: str, delimiter: str) -> Rows:
    """Return the top of a text table."""
    rows: Rows = []
    with suppress(csv.Error):  # An overlong cell, such as WKT, can only be below the header.
        for row in itertools.islice(row_reader(text, delimiter), 2 * HEADER_SEARCH_ROWS):
            rows.append(row)
    return rows
