"""Counts people once where a layer states them twice: in parts of one area, or in its totals.

Counts are lowered only where the census's own codes prove the repeat. Elsewhere everyone is kept,
which is the safe side, and a warning says what looks wrong.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...model import Bools, Floats, Ints
from ...scenario.field_names import fold
from ...text.wording import amount
from ..formats.layer import Layer, Texts, among
from ..notes import examples
from . import census

ROUNDING_PEOPLE = 0.5
_LEVELS_OF_TOTALS = frozenset({"1", "3"})
"""In e-Stat's `HYOSYO`: a municipality, and a town that is also listed block by block."""


def counted_once(layer: Layer, field: str, values: Floats) -> Floats:
    """Return the `values` of `field` without what other rows already hold. Blanks stay NaN."""
    code_field = census.area_code_field(layer)
    if code_field is None:
        return values
    codes = census.codes(layer, code_field)
    shared = _shared_among_parts(layer, field, values, codes)
    message = tr(
        "Areas in several parts repeat their “{field}” under one “{code}”. Each was counted once, "
        "which is {count} fewer.",
        field=field,
        code=code_field,
        count=amount(np.nansum(values - shared)),
    )
    _note_lowered(layer, "count_repeated", message, values, shared)
    own = _without_totals(layer, shared, codes)
    message = tr(
        "By “{code}”, some features are totals of others. What their parts already hold in "
        "“{field}” was not counted again, which is {count} fewer.",
        field=field,
        code=code_field,
        count=amount(np.nansum(shared - own)),
    )
    _note_lowered(layer, "count_in_total", message, shared, own)
    _withdraw_doubts(layer, own < values)
    return own


def warn_of_lookalikes(layer: Layer, field: str, people: Floats) -> None:
    """Warn of polygons whose people were all counted, although they may be repeats."""
    layer, people = _inhabited_polygons(layer, people)
    twins = pd.DataFrame({"shape": shapely.to_wkb(layer.geometry), "people": people}).duplicated()
    message = tr(
        "Polygons that repeat another one, whose people are counted again: {count}.",
        count=twins.sum(),
    )
    layer.note("duplicate_polygon", message, twins.to_numpy())
    name_field = census.area_code_field(layer) or layer.field(None, "population.name")
    names = layer.words(name_field)
    namesakes = pd.DataFrame({"name": names, "people": people}).duplicated() & ~twins
    namesakes = namesakes.to_numpy() & (names != "")
    message = tr(
        "Polygons with the same “{name}” and “{field}” as another ({values}): {count}. If they are "
        "parts of one area, its people are counted again; dissolve them first.",
        name=name_field,
        field=field,
        values=examples(layer.texts(name_field)[namesakes]),
        count=namesakes.sum(),
    )
    layer.note("count_maybe_repeated", message, namesakes)
    totals = _cover_their_like(layer, people)
    message = tr(
        "Polygons that cover others and have at least as many people ({features}): {count}. "
        "If they are totals, those people are counted again; remove them.",
        features=examples(layer.table.index[totals]),
        count=totals.sum(),
    )
    layer.note("count_maybe_total", message, totals)


def _inhabited_polygons(layer: Layer, people: Floats) -> tuple[Layer, Floats]:
    rows = (people > 0) & (shapely.area(layer.geometry) > 0)
    return layer.take(rows), people[rows]


def _note_lowered(layer: Layer, code: str, message: str, before: Floats, after: Floats) -> None:
    layer.notes.add(code, message, np.nansum(before - after), layer.geometry[after < before])


def _withdraw_doubts(layer: Layer, settled: Bools) -> None:
    """Take back the warning, made as the file was opened, that a `settled` row may be a total."""
    shapes = set(layer.geometry[settled])
    layer.notes.found[:] = [
        note
        for note in layer.notes.found
        if not (
            note.code == "total_in_doubt" and note.geometries and shapes.issuperset(note.geometries)
        )
    ]


def _shared_among_parts(layer: Layer, field: str, values: Floats, codes: Texts) -> Floats:
    """Share a count that every part of an area repeats, as after a join, among those parts."""
    is_census = field in census.table_fields(layer) or fold(field).endswith("jinko")
    part_marks = layer.words(layer.find("KIGO_E"))
    residents = _numbers(layer, "JINKO")
    # A join repeats a table's columns, and splitting a polygon repeats all of them.
    households = _numbers(layer, "SETAI") if field == layer.find("JINKO") else np.zeros(len(layer))
    area = np.nan_to_num(shapely.area(layer.geometry))
    shared = values.copy()
    for parts in _rows_of_one_code(codes, values > 0):
        are_marked_parts = len(set(part_marks[parts]) - {""}) == len(parts)
        if (
            np.ptp(values[parts])
            or np.ptp(households[parts])
            or not (is_census or are_marked_parts)
        ):
            continue
        # The census's own count says in which parts people live, unless it is repeated too.
        weights = residents[parts] if np.ptp(residents[parts]) else area[parts]
        weights = weights if weights.any() else np.ones(len(parts))
        shared[parts] = values[parts] * weights / weights.sum()
    return shared


def _rows_of_one_code(codes: Texts, among_rows: Bools) -> Iterator[Ints]:
    rows = np.flatnonzero(among_rows & (codes != ""))
    rows = rows[pd.Series(codes[rows]).duplicated(keep=False).to_numpy()]
    for positions in pd.Series(rows).groupby(codes[rows]).indices.values():
        yield rows[positions]


def _numbers(layer: Layer, name: str) -> Floats:
    numbers = pd.to_numeric(pd.Series(layer.words(layer.find(name))), errors="coerce")
    return np.asarray(numbers.fillna(0).clip(lower=0), dtype=float)


def _without_totals(layer: Layer, values: Floats, codes: Texts) -> Floats:
    """Leave each total only the people whom its parts, whose codes begin with its own, lack."""
    own = values.copy()
    counted = np.flatnonzero((values > 0) & (codes != ""))
    counted = counted[np.argsort(codes[counted], kind="stable")]
    in_order = codes[counted].astype(str)
    starts = np.searchsorted(in_order, in_order, side="right")
    ends = np.searchsorted(in_order, np.char.add(in_order, "~"))
    is_total = among(census.codes(layer, census.field_ending(layer, "HYOSYO")), _LEVELS_OF_TOTALS)
    # Backwards, so that a town is dealt with before the municipality that it is part of.
    for at in np.flatnonzero(ends > starts)[::-1]:
        rows = counted[in_order == in_order[at]]
        if rows[0] != counted[at]:
            continue
        parts = counted[starts[at] : ends[at]]
        whole, rest = own[rows].sum(), own[rows].sum() - own[parts].sum()
        is_their_sum = abs(rest) <= ROUNDING_PEOPLE and len(parts) > 1
        # Otherwise it is the rest of a town beside its numbered blocks, with people of its own.
        if is_total[rows].any() or is_their_sum or _covers(layer, rows, parts):
            own[rows] *= max(rest, 0) / whole if rest >= -ROUNDING_PEOPLE else 1
    return own


def _covers(layer: Layer, rows: Ints, parts: Ints) -> bool:
    shapes = layer.geometry[rows][layer.located()[rows]]
    inner = shapely.point_on_surface(layer.geometry[parts][layer.located()[parts]])
    return not len(shapes) or bool(shapely.intersects(shapes[:, None], inner).any(axis=0).all())


def _cover_their_like(layer: Layer, people: Floats) -> Bools:
    """Return which polygons lie over several smaller ones, and have all their people or more."""
    inner = shapely.STRtree(shapely.point_on_surface(layer.geometry))
    outer, part = inner.query(layer.geometry, predicate="contains")
    area = shapely.area(layer.geometry)
    smaller = area[part] < area[outer]
    outer, part = outer[smaller], part[smaller]
    covered = np.bincount(outer, people[part], minlength=len(layer))
    several = np.bincount(outer, minlength=len(layer)) > 1
    found: Bools = several & (people >= covered - ROUNDING_PEOPLE)
    return found
