"""Reads a field of the water's arrival times, and doubts times that do not look like seconds."""

from __future__ import annotations

import re

import numpy as np

from ...language import tr
from ..caveat import EVERYONE, Remedy
from ..model import Floats
from ..scenario import WaveInput
from ..scenario.field_names import fold
from ..text.wording import amount
from .formats.layer import Layer, among, each
from .formats.mesh import is_mesh
from .formats.numbers import BLANKS, parse_count, parse_seconds
from .formats.raster import NO_DATA_FROM, NO_DATA_UP_TO
from .formats.separators import separators_of
from .notes import Notes, examples
from .products.unused import mention_unused
from .water_units import DEPTH_UNITS_M, TIME_UNITS_S, choose_unit, stated_unit

LONGEST_RUN_MIN = 720
"""Simulations cover up to 12 hours, so times that all stay within this number may be minutes."""
SUSPICIOUSLY_LATE_S = 6 * 3600
"""If even the first water is this late, the times may be times of day, or in a wrong unit."""
NEVER_CODES = (999, 9999, 99999, 999999, 32767, 65535)
"""These may stand for "never". They are kept as times, which errs safely."""

_NEVER = BLANKS | {"never", "到達しない", "到達せず", "未到達", "浸水なし", "なし"}
_ARRIVAL_NAME = re.compile(r"(津波|浸水)?(到達|浸水開始)(予想|予測)?時間|arrival|arr_?time")
_DECISIVE = rf"{_ARRIVAL_NAME.pattern}|scenario|ケース|^case"
_DEPTH_IN_NAME = re.compile(r"(\d+(?:\.\d+)?)(cm|m)(?![a-z])")
_PEAK = re.compile(r"最高|最大|peak|max")


def read_times(layer: Layer, spec: WaveInput, depth_m: float) -> Floats:
    """Return the seconds until each feature is `depth_m` deep, or NaN if it never is."""
    field = _time_field(layer, spec, depth_m)
    unit_s = choose_unit(spec.unit, stated_unit(field, TIME_UNITS_S), TIME_UNITS_S, layer.notes)
    words = layer.words(field)
    _refuse_points_for_thousands(layer, field, set(words))
    times = each(lambda word: parse_seconds(word, unit_s or 1.0), words, float)
    numbers = each(parse_count, words, float)
    blank = among(words, _NEVER) | (numbers <= NO_DATA_UP_TO) | (numbers >= NO_DATA_FROM)
    layer.refuse(field, np.isnan(times) & (~blank | blank.all()))
    if is_mesh(layer):
        message = tr(
            "Cells with no arrival time, taken as never flooded: {count}.", count=blank.sum()
        )
        layer.notes.add("wave_time_blank", message, blank.sum())
    else:
        message = tr(
            "Polygons with no arrival time, taken as never flooded: {count}.", count=blank.sum()
        )
        layer.note("wave_time_blank", message, blank)
    at_once = int((numbers == 0).sum())
    message = tr(
        "Features with time 0, taken as flooded from the start: {count}. If 0 means that the "
        "water never comes, make it blank.",
        count=at_once,
    )
    layer.notes.add("wave_zero", message, at_once)
    in_values = all(re.search(r"[a-df-z:分秒時]", word) for word in set(words[~blank]))
    check_times(times[~blank], layer.notes, unit_known=unit_s is not None or in_values)
    return np.where(blank, np.nan, times)


def check_times(times_s: Floats, notes: Notes, *, unit_known: bool) -> None:
    """Say so if times that were taken as seconds may be minutes, or if all are very late."""
    latest_s = times_s[~np.isin(times_s, NEVER_CODES)].max(initial=0)
    if not unit_known and 0 < latest_s <= LONGEST_RUN_MIN:
        message = tr(
            "Its times state no unit and were taken as seconds, so the last is only {seconds} s "
            "after the earthquake. They may be minutes.",
            seconds=amount(latest_s),
        )
        remedy = Remedy(
            tr("Set the wave's “unit” to min if they are minutes, or to s if they are seconds."),
            tr("They are minutes"),
            {"wave.unit": "min"},
        )
        notes.caveat("wave_unit", message, EVERYONE, remedy=remedy)
    if times_s.min() >= SUSPICIOUSLY_LATE_S:
        message = tr(
            "Its first water comes {hours} hours after the earthquake.",
            hours=amount(round(times_s.min() / 3600, 1)),
        )
        remedy = Remedy(
            tr("Check their unit, and that the times count from the earthquake, not from midnight.")
        )
        notes.caveat("wave_late", message, EVERYONE, remedy=remedy)


def _refuse_points_for_thousands(layer: Layer, field: str, words: set[str]) -> None:
    """Refuse text such as 1.005 among whole numbers, which may be 1005."""
    marks = separators_of(sorted(words))
    if marks.undecided and layer.table[field].dtype.kind not in "iuf":
        raise layer.error(
            tr(
                "In field “{field}”, “{value}” may have a decimal point or a separator of "
                "thousands. Write it without the separator, or with fewer decimals.",
                field=field,
                value=marks.doubtful,
            )
        )


def _time_field(layer: Layer, spec: WaveInput, depth_m: float) -> str:
    """Return the field to read, and tell of any that might have been meant instead."""
    alike = [name for name in layer.fields if _ARRIVAL_NAME.match(fold(name))]
    by_depth = {name: depth for name in alike if (depth := _depth_in_name_m(name)) is not None}
    peaks = [name for name in alike if _PEAK.search(fold(name))]
    field = layer.field(spec.time, "wave.time")
    if field is None and spec.time is None:
        # Of times for several depths, the deepest that is no later than the flood depth's.
        in_time = [name for name in by_depth if by_depth[name] <= depth_m]
        plain = [name for name in alike if name not in by_depth and name not in peaks]
        only = plain[0] if len(plain) == 1 else None
        field = layer.found_for("wave.time", max(in_time, key=by_depth.__getitem__, default=only))
        if field is not None:
            layer.notes.add("field_guessed", tr("Its times were read from “{field}”.", field=field))
    if field is None:
        raise layer.error(
            tr(
                "Choose the field of arrival times (“time”) from: {fields}.",
                fields=examples(layer.fields, 40) or "-",
            )
        )
    if field in peaks or by_depth.get(field, 0) > depth_m:
        message = tr(
            "“{field}” seems to be later than the time when the water is {depth} m deep.",
            field=field,
            depth=amount(depth_m),
        )
        remedy = Remedy(tr("Choose the field of the water's first arrival (“time”)."))
        layer.notes.caveat("wave_field_late", message, EVERYONE, remedy=remedy)
    filtered_by = layer.find(spec.filter.field) if spec.filter else None
    weighed = [*by_depth, *peaks] if field in by_depth else peaks
    mention_unused(layer, decisive=_DECISIVE, used=[field, filtered_by, *weighed])
    return field


def _depth_in_name_m(name: str) -> float | None:
    found = _DEPTH_IN_NAME.search(fold(name))
    return round(float(found[1]) * DEPTH_UNITS_M[found[2]], 6) if found else None
