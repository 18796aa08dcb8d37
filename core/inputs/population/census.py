"""What the columns of Japan's census mean, in e-Stat's files and in layers joined to them.

A join in QGIS puts the table's name before each field, so fields are known by how they end.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ....language import tr
from ...model import Bools, Floats, Ints
from ...scenario.field_names import fold, plain_code
from ...text.wording import amount
from ..formats.layer import Layer, Texts, each
from ..formats.mesh_table import MESH_CODE_FIELDS
from ..formats.numbers import BLANKS

_TABLES_OF_PEOPLE = (
    *("t000572", "t000848", "t000849", "t001081", "t001082"),  # small areas, 2010 to 2020
    *("t000608", "t000609", "t000846", "t000847", "t000876"),  # meshes, 2010 and 2015
    *("t001100", "t001101", "t001102", "t001140", "t001141", "t001142", "t001231"),  # 2020
)
"""The tables whose first column is everyone. In others it is households, or places of work."""
_WATER = "8154"
"""The `HCODE` of a harbour or another stretch of water."""


def field_ending(layer: Layer, *names: str) -> str | None:
    """Return the field with the first of `names`, with or without a joined table's prefix."""
    joined = (f for name in names for f in layer.fields if fold(f).endswith(f"_{fold(name)}"))
    return layer.find(*names) or next(joined, None)


def codes(layer: Layer, field: str | None) -> Texts:
    """Return a field's codes, whether stored as numbers or as text. Blanks are empty."""
    return each(lambda word: "" if word in BLANKS else plain_code(word), layer.words(field), object)


def area_code_field(layer: Layer) -> str | None:
    """Return the field that identifies each census area or mesh cell."""
    return field_ending(layer, "KEY_CODE") or layer.find(*MESH_CODE_FIELDS, "GEOID", "GEOID20")


def table_fields(layer: Layer) -> list[str]:
    """Return the columns of e-Stat's tables, which have names like T001081001."""
    return [field for field in layer.fields if re.search(r"(^|_)t\d{9}$", fold(field))]


def total_field(layer: Layer) -> str | None:
    """Return the column of a census table that counts everyone, if it has one."""
    found = [field_ending(layer, f"{table}001") for table in _TABLES_OF_PEOPLE]
    return next(filter(None, found), None) or field_ending(layer, "人口（総数）", "JINKO")


def note_counted_elsewhere(layer: Layer, field: str, values: Floats) -> Bools:
    """Return the rows whose secret value is part of another row's, having said so."""
    secret: Bools = _pooled_with(layer, values) != np.arange(len(layer))
    message = tr(
        "Areas whose “{field}” is secret: {count}. Their people are counted in the area that "
        "HTKSAKI names, and start from there.",
        field=field,
        count=secret.sum(),
    )
    layer.note("count_secret", message, secret)
    return secret


def shared_with_secret_areas(layer: Layer, values: Floats, people: Floats) -> Floats:
    """Return `values`, with each that includes secret areas shared among them by their `people`.

    A mesh table gives every cell's own total, but adds a small cell's age groups to a neighbour's.
    """
    pool = _pooled_with(layer, values)
    pooled_people = np.bincount(pool, people, minlength=len(layer))[pool]
    is_shared = (np.bincount(pool, minlength=len(layer))[pool] > 1) & (pooled_people > 0)
    return np.where(
        is_shared, values[pool] * people / np.where(is_shared, pooled_people, 1), values
    )


def note_people_on_water(layer: Layer, people: Floats) -> None:
    """Say that a stretch of water has residents, who live on boats or on its quays."""
    afloat = (codes(layer, layer.find("HCODE")) == _WATER) & (people > 0)
    message = tr(
        "People whom the census counts on water (HCODE 8154), planned for like anyone else: "
        "{count}.",
        count=amount(people[afloat].sum()),
    )
    layer.notes.add("people_on_water", message, people[afloat].sum(), layer.geometry[afloat])


def _pooled_with(layer: Layer, values: Floats) -> Ints:
    """Return for each row the one that holds its value: itself, unless it is secret."""
    pool = np.arange(len(layer))
    code_field, target_field = area_code_field(layer), field_ending(layer, "HTKSAKI")
    if code_field is None or target_field is None:
        return pool
    own, targets = codes(layer, code_field), layer.words(target_field)
    stated = pd.Series(values, index=pool).dropna().sort_values().index
    row_of = dict(zip(own[stated], stated))  # Of an area's parts, the one with the most.
    for row in np.flatnonzero(np.isnan(values) & (targets != "")):
        # A small area names its neighbour without the municipality's code, or any leading zeros.
        target = plain_code(targets[row])
        town = own[row][: -6 if len(own[row]) >= 10 else -4]
        spellings = (target, town + targets[row], town + target.zfill(6), town + target.zfill(4))
        pool[row] = next((row_of[code] for code in spellings if code in row_of), row)
    return pool
