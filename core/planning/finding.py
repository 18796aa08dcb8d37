"""What a question adds to a result: sections, summary keys, layers and sentences."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from ...language import tr
from ..caveat import Caveat
from ..scenario import Scenario
from .safest import seeks_margin

Layers = dict[str, pd.DataFrame]
"""The tables of a GeoPackage, by name."""


@dataclass(frozen=True)
class FindingLayer:
    """A map layer. Its geometry type is declared, since an empty layer would not show it."""

    name: str
    geometry_type: str
    table: GeoDataFrame


@dataclass(frozen=True)
class Finding:
    """A `key` and `value` of the summary, with the section that words it and its layers."""

    key: str
    value: Any
    title: str
    text: list[str]
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    layers: Sequence[FindingLayer] = ()

    def section(self) -> dict[str, Any]:
        """Return the title, text and table, as the dock and the report show them."""
        return {name: getattr(self, name) for name in ("key", "title", "text", "columns", "rows")}


@dataclass(frozen=True)
class Contribution:
    """Everything that one question adds to the result."""

    findings: Sequence[Finding] = ()
    headline: Sequence[str] = ()
    """Sentences that follow those on the main plan."""
    warnings: Sequence[str] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    """Keys of the summary that have no section."""
    caveats: Sequence[Caveat] = ()
    """What the headline rests on; they are ranked with those of the town and the main plan."""
    asides: Sequence[str] = ()
    """Sentences on other plans. They end the headline, after all that bears on this one."""


def rule_caveat(scenario: Scenario, *, fits_goal: bool = False) -> list[str]:
    """Return the sentences owed by an answer that was worked out without the scenario's rule.

    Unless it `fits_goal`, it is also about the quickest plan, whatever the scenario's goal.
    """
    sentences = []
    if scenario.settings.rule != "continuous":
        sentences.append(
            tr("This was worked out without the rule; under it, the figures may be worse.")
        )
    if seeks_margin(scenario) and not fits_goal:
        sentences.append(tr("This is about the quickest plan, not the safest one on the maps."))
    return sentences


def proof_caveat(proven: bool) -> list[str]:
    """Return the sentence owed by a comparison of plans that are not all proven."""
    return [] if proven else [tr("Not every plan here is proven, so the true figures may differ.")]
