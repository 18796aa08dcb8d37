"""Offers the older age groups of Japan's census as the slow walkers."""

from __future__ import annotations

from ....language import tr
from ..formats.layer import Layer
from .census import field_ending

_SMALL_AREAS = ("t000849", "t001082")
_MESHES = ("t001100", "t001101", "t001102", "t001140", "t001141", "t001142")
_FROM_AGE = {
    65: [f"{table}019" for table in (*_SMALL_AREAS, *_MESHES)],
    75: [*(f"{table}020" for table in _SMALL_AREAS), *(f"{table}022" for table in _MESHES)],
}
"""The columns that count everyone of an age and over."""


def offer_older_people(layer: Layer) -> None:
    """Name the fields that count older people. None is used unless the planner chooses it."""
    found = {age: field_ending(layer, *names) for age, names in _FROM_AGE.items()}
    offers = [
        tr("“{field}” ({age} and over)", field=field, age=age)
        for age, field in found.items()
        if field is not None
    ]
    if offers:
        message = tr(
            "To plan for older people as slow walkers, choose one of these under “Slow walkers”: "
            "{fields}.",
            fields=", ".join(offers),
        )
        layer.notes.add("older_people_known", message)
