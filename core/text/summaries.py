"""Picks from a summary what to show, for the terminal and QGIS alike. Standard library only.

Results stored by earlier versions have no caveats, and their warnings have no levels.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

Summary = Mapping[str, Any]

_SAID_BY_CAVEATS = ("off_network", "no_location", "unfinished")
"""These people are not known to have no way out, so they are not listed as stranded."""


def caveats_of(summary: Summary) -> list[dict[str, Any]]:
    """Return the caveats of a plan or a check, those that touch the most people first."""
    return list(summary.get("caveats", []))


def caveat_line(caveat: dict[str, Any]) -> str:
    """Return a caveat with its remedy."""
    return f"{caveat['text']} {caveat['remedy']}"


def warnings_at(summary: Summary, level: str) -> list[str]:
    """Return the warnings of one level: `warning`, or `routine` for repairs that need no action."""
    levels = {each["message"]: each.get("level", "warning") for each in summary["problems"]}
    return [text for text in summary["warnings"] if levels.get(text, "warning") == level]


def reasons_shown(summary: Summary) -> list[dict[str, Any]]:
    """Return the rows of `stranded_by_reason` that the headline and the caveats leave unsaid."""
    said = _SAID_BY_CAVEATS if "people_unplanned" in summary else ()
    return [row for row in summary["stranded_by_reason"] if row["reason"] not in said]
