"""How a layer was read, in a planner's words and never in the scenario file's syntax."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from pyproj import CRS
from pyproj.exceptions import CRSError

from ...language import tr
from ..scenario.catalogue import all_entries
from ..scenario.entries import Column, Entry
from ..scenario.meanings import Meanings
from ..text.wording import amount, percent, yes_no


def input_text(source: str, given: Mapping[str, Any]) -> str:
    """Return a layer's name, and each of the keys `given` for it in the scenario file."""
    name = given.get("label") or given["path"]
    options = [
        _option_text(source, option, value)
        for option, value in given.items()
        if option not in ("path", "label") and value != ""
    ]
    return tr("{name} ({options})", name=name, options=tr("; ").join(options)) if options else name


def class_widths_text(widths_m: Mapping[str, float]) -> str:
    """Return the classes of road by width, from the widest down."""
    labels, by_width = _meanings(all_entries()["roads.class_values"]), defaultdict(list)
    for code, width_m in widths_m.items():
        # A label may go on to say who uses the road.
        name = re.split("[:：（]", labels[code])[0] if code in labels else _quoted(code)
        by_width[width_m].append(name)
    return tr("; ").join(
        tr("{label}: {value}", label=f"{amount(width_m)} m", value=tr(", ").join(names))
        for width_m, names in sorted(by_width.items(), reverse=True)
    )


def _option_text(source: str, option: str, value: Any) -> str:
    if option == "filter":
        return tr(
            "only where “{field}” contains “{contains}”",
            field=value["field"],
            contains=value["contains"],
        )
    if option == "layer":
        return tr("its layer “{name}”", name=value)
    if option == "crs":
        return tr("{label}: {value}", label=tr("Coordinate system"), value=_crs_name(value))
    entry = all_entries().get(f"{source}.{option}")
    if entry is None:
        labels = {"encoding": tr("Text encoding"), "x": tr("Field for X"), "y": tr("Field for Y")}
        return tr("{label}: {value}", label=labels.get(option, option), value=_quoted(value))
    # A label such as “… by area” goes on from the entry that it follows in the dock.
    named = all_entries()[entry.after] if entry.label.startswith("…") else entry
    label = named.report_label or named.label
    return tr("{label}: {value}", label=label, value=_value_text(entry, value))


def _value_text(entry: Entry, value: Any) -> str:
    if isinstance(entry, Meanings):
        labels = _meanings(entry)
        return tr(", ").join(
            tr("“{value}” means {meaning}", value=own, meaning=_quoted(labels[meaning]))
            for own, meaning in value.items()
        )
    if not isinstance(entry, Column):
        return entry.describe(value)
    if isinstance(value, str):
        return tr("from the field “{field}”", field=value)
    if isinstance(value, bool):
        return yes_no(value)
    return percent(value) if entry.constant == "share" else amount(value)


def _meanings(entry: Entry) -> dict[str, str]:
    options = entry.options if isinstance(entry, Meanings) else ()
    return {option.value: option.label for option in options}


def _quoted(text: object) -> str:
    return tr("“{text}”", text=text)


def _crs_name(given: str) -> str:
    try:
        return str(CRS.from_user_input(given).name)
    except CRSError:
        return given
