"""The report's tables in full, as an Excel workbook."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from ...core.text.summaries import caveats_of
from ...core.text.wording import NOTHING
from ...language import tr
from ..results.run import Run
from ..results.tables import (
    Table,
    assumption_table,
    district_table,
    scenario_table,
    site_table,
    stranded_lines,
)
from .workbook import Worksheet, write_workbook

_COUNT = re.compile(r"0|[1-9]\d{0,3}|[1-9]\d{0,2}(,\d{3})+")
"""A count, or a site's number. A longer run of digits is a name, such as a census block's code."""


def write_report_workbook(runs: Sequence[Run], path: Path) -> None:
    """Write what the report says of the first run, with a sheet for each of its tables."""
    run, summary = runs[0], runs[0].summary
    said = [(run.name, text) for text in (summary["headline"], *stranded_lines(summary))]
    for caveat in caveats_of(summary):
        said += [(tr("What this rests on"), caveat[part]) for part in ("text", "remedy")]
    said += [(each["title"], text) for each in summary["sections"] for text in each["text"]]
    tables = [
        (tr("Result"), Table((tr("Subject"), tr("Result")), said)),
        (tr("Table 1. Scenarios"), scenario_table(runs)),
        (tr("Sites and exits"), site_table(run)),
        (tr("Districts"), district_table(run)),
        *((each["title"], Table(each["columns"], each["rows"])) for each in summary["sections"]),
        (tr("Assumptions"), assumption_table(summary)),
        (tr("Warnings"), Table([tr("Warning")], [[text] for text in summary["warnings"]])),
    ]
    write_workbook(path, [_worksheet(title, table) for title, table in tables if table.rows])


def _worksheet(title: str, table: Table) -> Worksheet:
    """Turn the columns that hold only counts back into numbers, which Excel can add up."""
    columns = [
        [int(cell.replace(",", "")) if _COUNT.fullmatch(cell) else None for cell in column]
        if any(map(_COUNT.fullmatch, column))
        and all(_COUNT.fullmatch(cell) or cell in ("", NOTHING) for cell in column)
        else column
        for column in zip(*table.rows)
    ]
    return Worksheet(title, table.columns, list(zip(*columns)))
