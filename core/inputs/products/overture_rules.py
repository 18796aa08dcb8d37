"""Reads Overture's lists of rules, and says in OpenStreetMap's words what they come to."""

from __future__ import annotations

import ast
import json
import math
import re
from typing import Any

import numpy as np

from ...scenario.field_names import fold
from ..formats.numbers import BLANKS

Rule = dict[str, Any]
Rules = list[Rule]

ANYWHERE = math.nan
"""As a place along a segment: every rule holds, whatever its range."""
_STRUCTURES = {
    "is_bridge": "bridge",
    "is_tunnel": "tunnel",
    "is_under_construction": "construction",
    "is_abandoned": "abandoned",
}
_CAR_MODES = frozenset({"vehicle", "motor_vehicle", "car"})
_ORDINARY_USES = frozenset({"at_destination", "as_customer"})


def parse_rules(value: Any) -> Rules:
    """Return the rules in a cell, or raise `ValueError`."""
    found = _nested(value)
    found = [] if found is None else found if isinstance(found, list) else [found]
    # Some exports keep only the names of the flags, or only the number.
    rules = [
        item if isinstance(item, dict) else {"values": [item], "value": item}
        for item in found
        if item is not None
    ]
    try:
        for rule in rules:
            span(rule)
            dict(rule.get("when", {}))
    except TypeError as error:
        raise ValueError(value) from error
    return rules


def primary_name(value: Any) -> str:
    """Return a road's usual name."""
    try:
        names = _nested(value)
    except ValueError:
        return str(value)
    return str((names.get("primary") if isinstance(names, dict) else names) or "")


def span(rule: Rule) -> tuple[float, float]:
    """Return where a rule starts and ends, as shares of the segment's length."""
    start, end = sorted(min(max(float(share), 0), 1) for share in rule.get("between") or (0, 1))
    return start, end


def at(rules: Rules, share: float) -> Rules:
    """Return the rules that hold at one place along a segment."""
    return [r for r in rules if math.isnan(share) or span(r)[0] <= share <= span(r)[1]]


def structure(rules: Rules) -> str:
    """Return `bridge`, `tunnel` and the like, from the flags."""
    flags = {str(flag) for rule in rules for flag in _listed(rule.get("values"))}
    return ";".join(word for flag, word in _STRUCTURES.items() if flag in flags)


def level(rules: Rules) -> str:
    """Return the level above the ground."""
    return str(rules[-1].get("value", "")) if rules else ""


def width(rules: Rules) -> str:
    """Return the widths in metres, of which the reader takes the least."""
    return ";".join(str(rule["value"]) for rule in rules if "value" in rule)


def speed_limit(rules: Rules) -> str:
    """Return the speed limits for cars, of which the reader takes the least."""
    limits = (rule.get("max_speed") for rule in rules if _binds(rule, _CAR_MODES))
    return ";".join(
        f"{limit.get('value')} {limit.get('unit', 'km/h')}"
        for limit in limits
        if isinstance(limit, dict)
    )


def foot_access(rules: Rules) -> str:
    """Return `no`, `private` or `yes` for walkers. A one-way rule does not bind them."""
    return _access([rule for rule in rules if not _when(rule, "heading")], frozenset({"foot"}))


def car_access(rules: Rules) -> str:
    """Return `no`, `private` or `yes` for cars."""
    if len(_closed_headings(rules)) == 2:
        return "no"
    return _access([rule for rule in rules if not _when(rule, "heading")], _CAR_MODES)


def oneway(rules: Rules) -> str:
    """Return `yes` if cars may go only along the segment, and `-1` if only against it."""
    closed = _closed_headings(rules)
    return "yes" if "backward" in closed else "-1" if closed else "no"


def _closed_headings(rules: Rules) -> list[str]:
    return [
        heading
        for heading in ("forward", "backward")
        if _access([r for r in rules if heading in _when(r, "heading")], _CAR_MODES) != "yes"
    ]


def _access(rules: Rules, modes: frozenset[str]) -> str:
    """Return what the last rule that fits says. A tsunami may come at any hour."""
    access = "yes"
    for rule in rules:
        if not _binds(rule, modes):
            continue
        only_for = {*_when(rule, "using"), *_when(rule, "recognized")}
        for_everyone = not only_for or bool(only_for & _ORDINARY_USES)
        if rule.get("access_type") == "denied":
            access = "no" if for_everyone else access
        elif not for_everyone:
            access = "no" if access == "no" else "private"
        elif not _when(rule, "during"):
            access = "yes"
    return access


def _binds(rule: Rule, modes: frozenset[str]) -> bool:
    """Return whether a rule is about these modes. One about weight or size is for lorries."""
    named = _when(rule, "mode")
    return (not named or bool(modes.intersection(named))) and not _when(rule, "vehicle")


def _when(rule: Rule, condition: str) -> list[str]:
    return [str(item) for item in _listed(dict(rule.get("when", {})).get(condition))]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def _nested(value: Any) -> Any:
    """Return a cell as lists and dictionaries without nulls. It may be JSON or Python as text."""
    if isinstance(value, str):
        if fold(value) in BLANKS:
            return None
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            value = _from_python(value)
    return _without_nulls(value)


def _from_python(text: str) -> Any:
    """Read what GeoPandas and QGIS write for a list, with NumPy's arrays and QGIS's nulls."""
    text = re.sub(r"\barray\(|,\s*dtype=\w+(?=\))", lambda m: "(" * (m[0] == "array("), text)
    text = re.sub(r"\bNULL\b|\bnan\b", "None", re.sub(r"\}\s+\{", "}, {", text))
    try:
        return ast.literal_eval(text.strip())
    except (SyntaxError, TypeError, RecursionError, MemoryError) as error:
        raise ValueError(text) from error


def _without_nulls(value: Any) -> Any:
    if isinstance(value, (list, tuple, np.ndarray)):
        return [_without_nulls(item) for item in value]
    if isinstance(value, dict):
        items = ((name, _without_nulls(item)) for name, item in value.items())
        return {name: item for name, item in items if item is not None}
    return None if isinstance(value, float) and math.isnan(value) else value
