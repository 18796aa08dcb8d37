"""Recovers the fields of KML and KMZ files, as Google Earth and web maps write them."""

from __future__ import annotations

import html
import re
from collections import Counter
from dataclasses import replace

import pandas as pd
import pyogrio

from .layer import Layer

SUFFIXES = (".kml", ".kmz")
_TABLE_ROW = re.compile(
    r"<tr[^>]*>\s*<t[dh][^>]*>((?:(?!</?t[dhr]).)*)</t[dh]>\s*<td[^>]*>((?:(?!</?t[dhr]).)*)</td>\s*</tr>",
    re.IGNORECASE | re.DOTALL,
)
_LINE_END = re.compile(r"<br\s*/?>|</(?:p|div|li)>|\n", re.IGNORECASE)
_NAMED_VALUE = re.compile(r"([^:：=]{1,40})[:：=](?!//)(.*)")


def keep_field_names() -> None:
    """Stop GDAL from turning each Japanese letter into underscores, which also merges fields."""
    pyogrio.set_gdal_config_options({"LIBKML_LAUNDER_FIELD_NAMES": "NO"})


def with_described_fields(layer: Layer) -> Layer:
    """Return the layer with the values that its descriptions list, in a table or line by line.

    Its fields also answer to the names with underscores that QGIS shows.
    """
    described = pd.DataFrame(
        [_described(text) for text in layer.texts(layer.find("description"))],
        index=layer.table.index,
        dtype=object,
    )
    new = [name for name in described.columns if name and not layer.find(name)]
    shown = {field: re.sub(rb"\W", b"_", field.encode()).decode() for field in layer.fields}
    uses = Counter(shown.values())
    return replace(
        layer,
        table=pd.concat([layer.table, described[new]], axis=1),
        other_names={name: field for field, name in shown.items() if uses[name] == 1},
    )


def _described(description: str) -> dict[str, str]:
    pairs = [(_plain(name), _plain(value)) for name, value in _TABLE_ROW.findall(description)]
    lines = (_NAMED_VALUE.fullmatch(_plain(line)) for line in _LINE_END.split(description))
    return dict(pairs or [(line[1].strip(), line[2].strip()) for line in lines if line])


def _plain(markup: str) -> str:
    return html.unescape(re.sub("<[^<>]*>", "", markup)).strip()
