"""The comparison table, for spreadsheets and for programs."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...language import tr
from ..errors import InputError
from ..text.summaries import is_proven, may_save_more
from ..text.whole_file import whole_file
from .jobs import BatchJob

FORMAT = "mixevac-comparison/1"
FIGURES = (
    "people",
    "evacuated",
    "stranded",
    "time_s",
    "lower_bound_s",
    "proven",
    "by_car",
    "car_share",
    "walk_only_time_s",
)

Row = dict[str, Any]


def make_row(
    job: BatchJob, summary: Mapping[str, Any] | None = None, *, folder: str = "", error: str = ""
) -> Row:
    """Return a job's row: `done` with a summary, `failed` with an error, or else `waiting`."""
    summary = summary or {}
    street = summary.get("street")
    return {
        "name": job.name,
        **job.values,
        "status": "done" if summary else "failed" if error else "waiting",
        **{key: summary.get(key) for key in FIGURES},
        "proven": is_proven(summary) if summary else None,
        "walk_only_evacuated": (summary.get("walk_only") or {}).get("evacuated"),
        "street_time_s": street and street["time_s"],
        "street_lost": street and street["caught"] + street["stuck"],
        "people_unplanned": summary.get("people_unplanned"),
        "may_save_more": may_save_more(summary) if summary else None,
        "warnings": len(summary["warnings"]) if summary else None,
        "folder": folder,
        "error": error,
    }


def write_table(folder: Path, rows: Sequence[Row]) -> None:
    """Write comparison.json and comparison.csv, each whole or not at all."""
    columns = list(dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(key)) for key in columns] for row in rows)
    data = json.dumps({"format": FORMAT, "rows": rows}, ensure_ascii=False, indent=1)
    _replace(folder / "comparison.json", data.encode("utf-8", "replace"))
    # Without the byte-order mark, Excel reads the file in the system's code page.
    _replace(folder / "comparison.csv", text.getvalue().encode("utf-8-sig", "replace"))


def _cell(value: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠")):
        return f"'{value}"
    return value


def _replace(path: Path, content: bytes) -> None:
    try:
        with whole_file(path) as file:
            file.write(content)
    except OSError as error:
        raise InputError(
            tr(
                "{path} cannot be written. Close it if it is open, or choose another folder, and "
                "run the batch again; finished scenarios are not repeated.",
                path=path,
            ),
            details=repr(error),
        ) from error
