"""One question's part of a result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from geopandas import GeoDataFrame

from ...language import tr
from ..planning.answers import Answers


@dataclass(frozen=True)
class Finding:
    """Its key and value in the summary, its section of the report, and its layers."""

    key: str
    value: Any
    title: str
    text: list[str]
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    layers: dict[str, GeoDataFrame] = field(default_factory=dict)

    def section(self) -> dict[str, Any]:
        """Return the part that is ready to show."""
        return {name: getattr(self, name) for name in ("key", "title", "text", "columns", "rows")}


def rule_caveat(answers: Answers) -> list[str]:
    """Return the sentence owed by an answer that was worked out without the scenario's rule."""
    if answers.scenario.settings.rule == "continuous":
        return []
    return [tr("This was worked out without the rule; under it, the figures may be worse.")]


def proof_caveat(proven: bool) -> list[str]:
    """Return the sentence owed by a comparison of plans that are not all proven."""
    return [] if proven else [tr("Not every plan here is proven, so the true figures may differ.")]
