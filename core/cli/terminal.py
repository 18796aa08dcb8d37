"""Summaries as plain text for a terminal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...language import tr
from ..text.summaries import (
    caveat_line,
    caveats_of,
    heads_of,
    reasons_shown,
    stranded_in_batch,
    warnings_at,
)
from ..text.wording import count, duration, percent, yes_no
from .console import text_width

MAX_ROWS = 40
"""A longer table is cut short, so that the headline does not scroll out of sight."""


def describe_plan(summary: Mapping[str, Any], folder: Path | None, asked: Path | None) -> str:
    """Return the headline, the stranded, the caveats, every question's answer and the warnings."""
    reasons = [f"- {row['text']}: {count(row['people'])}" for row in reasons_shown(summary)]
    blocks = [[summary["name"], summary["headline"], *reasons], _caveats(summary)]
    for section in summary["sections"]:
        table = _table([section["columns"], *section["rows"][:MAX_ROWS]]) if section["rows"] else []
        if len(section["rows"]) > MAX_ROWS:
            table.append(tr("The other rows are in summary.json."))
        blocks.append([section["title"], *(f"  {line}" for line in [*section["text"], *table])])
    return _joined([*blocks, *_closing(summary, folder, asked)])


def describe_check(summary: Mapping[str, Any], folder: Path | None, asked: Path | None) -> str:
    """Return what was understood, the caveats and the warnings."""
    facts = _table([[fact["label"], fact["text"]] for fact in summary["facts"]])
    return _joined([facts, _caveats(summary), *_closing(summary, folder, asked)])


def describe_replay(report: Mapping[str, Any], folder: Path) -> str:
    """Return SUMO's times beside the plan's, and what they leave out."""
    table = _table([report["columns"], *report["rows"]]) if report["replayed"] else []
    warnings = [f"- {warning}" for warning in report["warnings"]]
    return _joined([[report["headline"]], table, warnings, [tr("Written to {path}", path=folder)]])


def describe_batch(rows: Sequence[Mapping[str, Any]], folder: Path) -> str:
    """Return the comparison table, and why any scenario failed."""
    table = [[tr("Scenario"), tr("Time"), tr("Saved"), tr("Stranded"), tr("By car"), tr("Proven")]]
    table += [
        [
            row["name"],
            duration(row["time_s"] if row["evacuated"] else None),
            count(heads_of(row).saved),
            stranded_in_batch(row),
            percent(row["car_share"]),
            yes_no(row["proven"]),
        ]
        for row in rows
        if not row["error"]
    ]
    failures = [
        tr("{name} failed: {error}", name=row["name"], error=row["error"])
        for row in rows
        if row["error"]
    ]
    return _joined([_table(table), failures, [tr("Written to {path}", path=folder)]])


def _caveats(summary: Mapping[str, Any]) -> list[str]:
    lines = [f"! {caveat_line(caveat)}" for caveat in caveats_of(summary)]
    return [tr("What this rests on"), *lines] if lines else []


def _closing(
    summary: Mapping[str, Any], folder: Path | None, asked: Path | None
) -> list[list[str]]:
    warnings = [f"- {warning}" for warning in warnings_at(summary, "warning")]
    repairs = [f"- {repair}" for repair in warnings_at(summary, "routine")]
    where = [] if folder is None else [tr("Written to {path}", path=folder)]
    if folder != asked:
        where.append(
            tr("The result in {path} is open elsewhere and was left as it is.", path=asked)
        )
    return [
        [tr("Warnings"), *warnings] if warnings else [],
        [tr("Routine repairs and readings"), *repairs] if repairs else [],
        [*summary["credits"], *where],
    ]


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(text_width, cells)) for cells in zip(*rows)]
    return [
        "  ".join(
            cell + " " * (width - text_width(cell)) for cell, width in zip(row, widths)
        ).rstrip()
        for row in rows
    ]


def _joined(blocks: Sequence[Sequence[str]]) -> str:
    return "\n\n".join("\n".join(filter(None, block)) for block in blocks if any(block))
