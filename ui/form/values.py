"""A filled-in form is a flat dictionary: the scenario's keys with dots, and only what is set.

Beside the scenario's own keys, an input has `KEY.layer_id` and `KEY.selected_only`. One that is
no layer in QGIS, such as a folder of rasters, has `KEY.path` instead.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.scenario.catalogue import all_entries
from ...core.scenario.meanings import Meanings

Values = dict[str, Any]
CLASS_WIDTHS = "settings.class_widths_m."


def flatten(data: Mapping[str, Any], prefix: str = "") -> Values:
    """Return nested scenario data with dotted keys. Lists and meanings of values stay whole."""
    values: Values = {}
    for name, value in data.items():
        if isinstance(value, Mapping) and not isinstance(
            all_entries().get(prefix + name), Meanings
        ):
            values.update(flatten(value, f"{prefix}{name}."))
        else:
            values[prefix + name] = value
    return values


def nest(values: Mapping[str, Any]) -> dict[str, Any]:
    """Undo `flatten`."""
    data: dict[str, Any] = {}
    for key, value in values.items():
        # The name of a road class is the user's own, and may have dots in it.
        *parents, name = key.split(".", 2 if key.startswith(CLASS_WIDTHS) else -1)
        branch = data
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[name] = value
    return data
