"""Reads the roads' widths, and assumes those that are not given."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ....language import tr
from ...model import Bools, Floats
from ...scenario import CLASS_WIDTHS_M, RoadsInput
from ...scenario.field_names import fold
from ...text.wording import amount
from ..formats.layer import Layer, Texts, among, each
from ..formats.numbers import BLANKS, METRES, parse_least
from ..needs import ReadingNeeds
from ..notes import examples
from ..products.product import plain_code
from ..products.recognition import fields_for
from .classes import class_width_m

WIDEST_ROAD_M = 200
MOST_LANES = 20
"""A width or a number of lanes above these limits is taken for a code or a mistake."""
_NAME_OF_RANKS = re.compile("区分|ランク|コード|rank|rnk|code|class")


def plausible(
    layer: Layer, field: str | None, parse: Callable[[str], float], most: float
) -> Floats:
    """Return a field's values above 0 and up to `most`, and NaN with a note for the others."""
    words = layer.words(field)
    values = each(parse, words, float)
    good = (values > 0) & (values <= most)
    bad = ~good & ~among(words, BLANKS)
    message = tr(
        "Roads whose “{field}” is zero, implausible or unreadable ({values}), "
        "treated as blank: {count}.",
        field=field,
        values=examples(layer.texts(field)[bad]),
        count=bad.sum(),
    )
    layer.note("unreadable_value", message, bad)
    return np.where(good, values, np.nan)


def width_fields(layer: Layer, spec: RoadsInput) -> list[str]:
    """Return the fields of widths. Each fills the blanks of those before it."""
    if isinstance(spec.width, (int, float)):
        return []
    return fields_for(layer, spec.width, "roads.width")


def read_widths(
    layer: Layer, spec: RoadsInput, classes: Texts, needs: ReadingNeeds
) -> tuple[Floats, Bools]:
    """Return the widths, and which of them were given rather than assumed."""
    if isinstance(spec.width, (int, float)):
        return np.full(len(layer), float(spec.width)), np.full(len(layer), True)
    width = _given(layer, spec)
    measured = ~np.isnan(width)
    lanes_field = layer.field(spec.lanes, "roads.lanes")
    lanes = plausible(layer, lanes_field, lambda word: parse_least(word, {"": 1}), MOST_LANES)
    by_lanes = ~measured & ~np.isnan(lanes)
    width = np.where(by_lanes, lanes * needs.lane_width_m, width)
    message = tr("Roads whose width was taken from their lanes: {count}.", count=by_lanes.sum())
    layer.notes.add("width_from_lanes", message, by_lanes.sum())

    table = {**CLASS_WIDTHS_M, **{fold(name): m for name, m in needs.class_widths_m.items()}}
    usual = each(lambda word: class_width_m(word, table), classes, float)
    by_class = np.isnan(width) & ~np.isnan(usual)
    width = np.where(by_class, usual, width)
    message = tr("Roads whose width was assumed from their class: {count}.", count=by_class.sum())
    layer.notes.add("width_from_class", message, by_class.sum())

    unknown = np.isnan(width)
    message = tr(
        "Roads with no width and no known class ({values}), taken as {width} m wide: {count}.",
        values=examples(word for word in classes[unknown] if word) or "-",
        width=amount(needs.default_width_m),
        count=unknown.sum(),
    )
    layer.note("width_default", message, unknown)
    return np.where(unknown, needs.default_width_m, width), measured


def _given(layer: Layer, spec: RoadsInput) -> Floats:
    width = np.full(len(layer), np.nan)
    fields = width_fields(layer, spec)
    for field in fields:
        _refuse_ranks(layer, field)
        values = plausible(layer, field, lambda word: parse_least(word, METRES), WIDEST_ROAD_M)
        fills = np.isnan(width) & ~np.isnan(values)
        width = np.where(fills, values, width)
        if fills.any() and (spec.width is None or field != fields[0]):
            layer.notes.add("field_guessed", tr("Widths were read from “{field}”.", field=field))
    if spec.width and np.isnan(width).all() and fields != fields_for(layer, None, "roads.width"):
        raise layer.error(
            tr("Field “{field}” holds no widths in metres. Choose another field.", field=fields[0])
        )
    return width


def _refuse_ranks(layer: Layer, field: str) -> None:
    """Refuse a field whose name and values both say that it holds codes, not metres."""
    values = {plain_code(word) for word in set(layer.words(field))} - BLANKS
    if values and all(map(str.isdigit, values)) and _NAME_OF_RANKS.search(fold(field)):
        raise layer.error(
            tr(
                "Field “{field}” seems to hold codes ({values}), not metres. Use no field for the "
                "width, or write the widths with their unit, such as “4 m”.",
                field=field,
                values=examples(sorted(values)),
            )
        )
