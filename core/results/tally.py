"""Refuses a result in which people are lost or counted twice."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...language import tr
from ..errors import SolverError
from ..network.mapped import MappedNetwork
from ..planning.finding import Layers
from ..text.wording import amount

SLACK_PEOPLE, SLACK_SHARE = 0.02, 1e-6
"""Two counts agree within this many plus this share: the error of clipping areas and of adding."""


def require_town_adds_up(mapped: MappedNetwork) -> None:
    """Raise `SolverError` unless everyone in the population layer is once in the town `mapped`."""
    starting = float(mapped.network.sources.people.sum() + mapped.unplaced["people"].sum())
    _require_same(mapped.people, starting, "people; sources + unplaced")
    _require_layer_total(mapped, starting)


def require_plan_adds_up(mapped: MappedNetwork, summary: Mapping[str, Any], layers: Layers) -> None:
    """Raise `SolverError` unless the `layers` to be written hold the people of the `summary`."""
    require_town_adds_up(mapped)
    fields = {
        "people": ["vertices.people"],
        "evacuated": ["routes.people", "sites.arrivals"],
        "stranded": ["stranded.people", "vertices.stranded"],
    }
    counted = {}
    for key, names in fields.items():
        for name in names:
            layer, field = name.split(".")
            counted[key] = float(layers[layer][field].sum())
            _require_same(summary[key], counted[key], f"{key}; {name}")
    _require_layer_total(mapped, counted["evacuated"] + counted["stranded"])


def _require_layer_total(mapped: MappedNetwork, must_leave: float) -> None:
    everyone = must_leave - mapped.people_rounded_up + mapped.people_outside
    _require_same(mapped.people_in_layer, everyone, "population layer; must leave + outside")


def _require_same(expected: float, counted: float, compared: str) -> None:
    if not abs(expected - counted) <= SLACK_PEOPLE + SLACK_SHARE * expected:
        raise SolverError(
            tr(
                "The people do not add up: {counted} were counted where there should be "
                "{expected}. Nothing was written. This is a fault in the program; please "
                "report it.",
                counted=amount(counted),
                expected=amount(expected),
            ),
            details=compared,
        )
