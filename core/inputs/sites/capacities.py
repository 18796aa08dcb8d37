"""Finds the field of the sites' capacities, and fills its gaps."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ....language import tr
from ...caveat import EVERYONE, Remedy
from ...errors import InputError
from ...model import Floats
from ...scenario import SitesInput
from ...scenario.field_names import fold
from ...text.wording import amount
from ..formats.layer import Layer
from ..notes import Notes, examples

CAPACITY_WORDS = r"capacit|^cap($|[\W_])|収容|定員|受け?入れ?(可能)?人|避難可能人"
_NOT_PEOPLE = re.compile(r"面積|m2|平米|area|駐車|台|parking|cars?\b|世帯|率|地区|対象")


def capacity_field(layer: Layer, spec: SitesInput) -> str | None:
    """Return the field that the user chose, or else the one that holds the capacities.

    Lists often give several, for a night's stay and for the first hours. Then it is the one with
    the usual name, or failing that the smallest, and a caveat names the others.
    """
    if spec.capacity is not None:
        return layer.field(spec.capacity) if isinstance(spec.capacity, str) else None
    totals = _totals_of_likely_fields(layer)
    field = layer.field(None, "sites.capacity")
    if field is None and totals:
        field = layer.found_for("sites.capacity", min(totals, key=totals.__getitem__))
    others = [other for other in totals if other != field]
    if others:
        message = tr(
            "Capacities were read from “{field}”, although it also has {fields}.",
            field=field,
            fields=examples(others),
        )
        remedy = Remedy(
            tr("Under “Capacity”, choose the field that holds for the first hours."),
            tr("Use “{field}”", field=others[0]),
            {"sites.capacity": others[0]},
        )
        layer.notes.caveat("capacity_not_chosen", message, EVERYONE, remedy=remedy)
    return field


def with_floor_area(capacity: Floats | None, area_m2: Floats, people_per_m2: float) -> Floats:
    """Return the capacities, with those that are blank or 0 worked out from the floor area."""
    by_area = np.floor(area_m2 * people_per_m2 + 1e-9)
    if capacity is None:
        return by_area
    return np.where((capacity > 0) | np.isnan(by_area), capacity, by_area)


def without_blanks(layer: Layer, capacity: Floats | None, spec: SitesInput) -> Floats:
    """Return a capacity for every site, and say what was assumed."""
    fallback = np.inf if spec.blank_capacity is None else spec.blank_capacity
    if capacity is None:
        if spec.blank_capacity is None:
            layer.notes.add("no_capacity", tr("With no capacity given, its sites have no limit."))
        return np.full(len(layer), fallback)
    blank, zero = np.isnan(capacity), capacity == 0
    message = tr(
        "Sites with a blank capacity, taken as {capacity}: {count}.",
        capacity=tr("unlimited") if spec.blank_capacity is None else amount(fallback),
        count=blank.sum(),
    )
    layer.note("capacity_blank", message, blank)
    message = tr("Sites with a capacity of 0, which take nobody: {count}.", count=zero.sum())
    layer.note("capacity_zero", message, zero)
    return np.where(blank, fallback, capacity)


def _totals_of_likely_fields(layer: Layer) -> dict[str, float]:
    """Return the sum of each field that is named like a capacity and holds numbers."""
    quiet = replace(layer, notes=Notes())
    totals = {}
    for field in layer.fields:
        if re.search(CAPACITY_WORDS, fold(field)) and not _NOT_PEOPLE.search(fold(field)):
            try:
                total = float(np.nansum(quiet.amounts(field)))
            except InputError:
                continue  # It is mentioned among the fields that were not used.
            if total > 0:
                totals[field] = total
    return totals
