"""Reads the comparison that a batch wrote, and words it as a table for the dock."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ...core.scenario.entries import Number
from ...core.text.summaries import stranded_in_batch
from ...core.text.wording import NOTHING, amount, percent
from ...language import tr
from .street import street_time_text
from .tables import Table, time_text


def read_comparison(folder: Path) -> list[dict[str, Any]]:
    """Return one row for each scenario of a batch."""
    return list(json.loads((folder / "comparison.json").read_text("utf-8"))["rows"])


def comparison_table(rows: list[dict[str, Any]], swept: Number | None) -> Table:
    """Return the rows as text. Those of a sweep are named by their value, in the planner's unit."""
    lines = []
    for row in rows:
        name = row["name"]
        if swept is not None:
            shown = swept.shown(row[swept.key.removeprefix("settings.")])
            name = f"{amount(shown)} {swept.unit.symbol}"
        if row["status"] == "done":
            street = street_time_text(row.get("street_time_s"), row.get("street_lost"))
            times = time_text(row), street if row["evacuated"] else NOTHING
            lines.append((name, *times, percent(row["car_share"]), stranded_in_batch(row)))
        else:
            lines.append((name, row["error"], NOTHING, NOTHING, NOTHING))
    first = tr("Scenario") if swept is None else swept.label
    return Table((first, tr("Time"), tr("On the street"), tr("By car"), tr("Stranded")), lines)
