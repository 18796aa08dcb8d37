"""Reads a field of depths or of depth classes. It means the same whether named or recognised."""

from __future__ import annotations

import math
import re

import numpy as np

from ...language import tr
from ..model import Floats
from ..scenario import HazardInput
from ..scenario.field_names import fold
from .formats.layer import Layer, among, each
from .formats.mesh import is_mesh
from .formats.numbers import BLANKS, parse_count
from .notes import examples
from .products.unused import mention_unused
from .water_units import (
    DEPTH_UNITS_M,
    WATER_LEVEL,
    check_depths,
    choose_unit,
    note_water_level,
    stated_unit,
)

JUST_UNDER = 1 - 1e-9
"""The top of a class belongs to the next one: "0.01 to 0.3 m" does not reach 0.3 m."""
NO_DEPTH_CODES = (-99, -999, -9999, -99999, -999999, -32768, 999, 9999, 99999, 32767, 65535)

_DEPTH_NAME = re.compile(
    r"(最大|想定|津波)*浸水深さ?(公表値|の?区分|ランク|下限|上限)?(_?(m|cm|mm)|\s?[(\[](m|cm|mm)[)\]])?"
    r"|((max|maximum|min|flow|water|flood|inundation)[\s_]?)*depth"
    r"([\s_]?(max|min|class|rank|range))?[\s_]?[(\[]?(m|cm|mm|ft)?[)\]]?"
)
_DECISIVE = r"depth|浸水|水深|inundat|flood|rank|ランク|scenario|ケース|^case"
_LOWER_BOUND = re.compile(
    r"(?<![a-z])(min(imum)?|lower|low|from)(?=depth|$|[^a-z])|(?<=depth)min|下限|最小"
)
_UPPER_WORDS = ("max", "maximum", "upper", "high", "to", "上限", "最大")
_RANK_NAME = re.compile(r"rank|class|code|ランク|区分|コード|階級|a40_003")
_RANK_BEFORE_CLASS = re.compile(r"^(ランク|rank|class)?\s*\d+\s*[:(]\s*(?=.*\d)")
_AMOUNT = re.compile(
    rf"(\d+(?:[.,]\d+)?|\.\d+)\s*({'|'.join(sorted(DEPTH_UNITS_M, key=len, reverse=True))})?"
)
_RANGE_MARK = r"[-~〜–—−‐ー]|から|to"
_FROM = r"以上|を?超える?|>=?|≥|≧|\+|over|above|(more|greater) than|or (more|greater)|at least"
_UP_TO_AND_WITH = r"以下|まで|<=|≤|≦|up to|or less"
_UP_TO = rf"{_UP_TO_AND_WITH}|未満|<|under|below|less than"
_CLASS_WORDS = re.compile(rf"{_FROM}|{_UP_TO}|{_RANGE_MARK}|and|浸水深|の?区域|[\s()\[\]、,]")


def read_depths(layer: Layer, spec: HazardInput) -> tuple[Floats, Floats]:
    """Return the least and the greatest depth of each feature in metres, NaN where unknown."""
    field = depth_field(layer, spec)
    upper = _upper_bound_field(layer, field) if field else None
    filtered_by = layer.find(spec.filter.field) if spec.filter else None
    # A field with one value for all cannot tell the features apart.
    uniform = [name for name in layer.fields if re.search(_DECISIVE, fold(name))]
    uniform = [name for name in uniform if layer.table[name].astype(str).nunique() == 1]
    repeats = [name for name in layer.fields if field and _repeats(name, field, layer)]
    mention_unused(layer, decisive=_DECISIVE, used=[field, upper, filtered_by, *uniform, *repeats])
    unknown = np.full(len(layer), np.nan)
    if field is None:
        if spec.min_depth_m:
            raise layer.error(
                tr(
                    "To leave out water under {depth} m, as the settings or their preset ask, "
                    "choose the field of depths (“depth”). Or set that least depth "
                    "(“min_depth_m”) to 0.",
                    depth=f"{spec.min_depth_m:g}",
                )
            )
        if is_mesh(layer) and spec.depth is None:
            raise layer.error(
                tr(
                    "It has points, not polygons. If they are the cells of a mesh, choose the "
                    "field of depths (“depth”) from: {fields}.",
                    fields=examples(layer.fields, 40) or "-",
                )
            )
        return unknown, unknown
    if _holds_ranks(layer, field):
        message = tr(
            "“{field}” holds ranks ({values}), whose depths differ from map to map, so every "
            "feature counts as flooded. To leave some out, filter the layer.",
            field=field,
            values=examples(sorted(set(layer.words(field)))),
        )
        layer.notes.add("depth_ranks", message)
        return unknown, unknown
    least, most = _bounds_m(layer, field, spec)
    if upper is not None:
        # The deepest class has no top, which files write as a blank or as 0.
        top = _bounds_m(layer, upper, spec)[1]
        most = np.where((top >= least) & ((top > 0) | (least == 0)), top, np.inf)
        most = np.where(most > least, most * JUST_UNDER, most)
    elif _LOWER_BOUND.search(fold(field)):
        # A class ends, at the latest, where the next one begins.
        starts = np.append(np.unique(least[~np.isnan(least)]), np.inf)
        following = np.minimum(np.searchsorted(starts, least, side="right"), len(starts) - 1)
        most = np.where(least == most, starts[following] * JUST_UNDER, most)
    if WATER_LEVEL.search(fold(field)):
        note_water_level(field, layer.notes)
    return least, _with_unknown_settled(layer, field, np.where(np.isnan(least), np.nan, most))


def depth_field(layer: Layer, spec: HazardInput) -> str | None:
    """Return the field of depths: the user's, a well-known one, or one named like those."""
    field = layer.field(spec.depth, "hazard.depth")
    if field is not None or spec.depth is not None:
        return field
    alike = [name for name in layer.fields if _DEPTH_NAME.fullmatch(fold(name))]
    alike.sort(key=lambda name: bool(_RANK_NAME.search(fold(name))))
    return layer.found_for("hazard.depth", alike[0] if alike else None)


def parse_depth(text: str, unit_m: float = 1.0) -> tuple[float, float]:
    """Return the least and the greatest depth that a folded number or class allows, or NaNs."""
    number = parse_count(text) if not text.startswith("~") else math.nan
    if number in NO_DEPTH_CODES or abs(number) > max(NO_DEPTH_CODES):
        return math.nan, math.nan
    if not math.isnan(number):
        return number * unit_m, number * unit_m
    text = _RANK_BEFORE_CLASS.sub("", text)
    amounts = _AMOUNT.findall(text)
    if len(amounts) not in (1, 2) or _CLASS_WORDS.sub("", _AMOUNT.sub(" ", text)):
        return math.nan, math.nan
    # In "30-50 cm" the last unit serves both numbers.
    unit_m = DEPTH_UNITS_M.get(amounts[-1][1] or amounts[0][1], unit_m)
    values = [float(n.replace(",", ".")) * DEPTH_UNITS_M.get(unit, unit_m) for n, unit in amounts]
    top = max(values) * (1 if re.search(_UP_TO_AND_WITH, text) else JUST_UNDER)
    if len(values) == 2:
        return min(values), top
    if re.search(r"[<≤≦]=?$", text):  # "5 m <" is more than 5 m.
        return values[0], math.inf
    if re.search(rf"{_UP_TO}|^({_RANGE_MARK})", text):
        return values[0] / 2, top
    return values[0], math.inf if re.search(rf"{_FROM}|({_RANGE_MARK})$", text) else values[0]


def _bounds_m(layer: Layer, field: str, spec: HazardInput) -> tuple[Floats, Floats]:
    unit_m = choose_unit(spec.unit, stated_unit(field, DEPTH_UNITS_M), DEPTH_UNITS_M, layer.notes)
    # Folding would turn the ① of "①0.3m未満" into a digit of the depth.
    least, most = each(
        lambda text: parse_depth(fold(re.sub("^[①-⑳]", "", text)), unit_m or 1.0),
        layer.texts(field),
        float,
    ).T
    if unit_m is None:
        check_depths(np.fmax.reduce(least, initial=0), layer.notes)
    return least, most


def _holds_ranks(layer: Layer, field: str) -> bool:
    if not _RANK_NAME.search(fold(field)) or stated_unit(field, DEPTH_UNITS_M):
        return False
    words = set(layer.words(field)) - BLANKS
    return bool(words) and all(re.fullmatch(r"\d+(\.0*)?", word) for word in words)


def _upper_bound_field(layer: Layer, field: str) -> str | None:
    """Return the partner of a field of lower bounds, such as `depth_max_m` for `depth_min_m`."""
    if not _LOWER_BOUND.search(fold(field)):
        return None
    return layer.find(*(_LOWER_BOUND.sub(word, fold(field)) for word in _UPPER_WORDS))


def _repeats(name: str, field: str, layer: Layer) -> bool:
    """Return whether `name` is only a label or rank for each value of the field of depths."""
    if not _RANK_NAME.search(fold(name)):
        return False
    return len(set(zip(layer.texts(name), layer.texts(field)))) == len(set(layer.texts(name)))


def _with_unknown_settled(layer: Layer, field: str, most: Floats) -> Floats:
    """Tell of depths that cannot be read. They count as deep, but a mesh's empty cells are dry."""
    unknown = np.isnan(most)
    if is_mesh(layer):
        words = layer.words(field)
        empty = unknown & (among(words, BLANKS) | (each(parse_count, words, float) < 0))
        message = tr(
            "Cells with no depth in “{field}” ({values}), taken as dry: {count}.",
            field=field,
            values=examples(words[empty]),
            count=empty.sum(),
        )
        layer.notes.add("depth_blank", message, empty.sum())
        most, unknown = np.where(empty, 0, most), unknown & ~empty
    message = tr(
        "Features whose depth in “{field}” is unknown ({values}), taken as flooded: {count}.",
        field=field,
        values=examples(layer.texts(field)[unknown]),
        count=unknown.sum(),
    )
    layer.notes.add("depth_unknown", message, unknown.sum())
    return most
