"""CSV tables that Excel opens properly."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from qgis.core import QgsVectorLayer

from ...core.text.summaries import caveat_line, caveats_of, is_proven
from ...language import tr
from ..coordinates import to_lon_lat
from ..form.files import shape_of
from ..results.fields import aliases, coded_values
from ..results.run import Run, open_table
from ..results.street import lost_on_the_street

LAYERS = ("sites", "vertices", "roads", "routes", "stranded", "arrivals", "districts", "towers")
OTHERS = ("scenarios", "assumptions", "answers", "warnings")
FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")


def spreadsheet_names(path: Path) -> list[Path]:
    """Return every file that an export to `path` can consist of."""
    return [_named(path, table) for table in (*LAYERS, *OTHERS)]


def write_spreadsheets(runs: Sequence[Run], path: Path) -> None:
    """Write `NAME_sites.csv` and so on for the first run, and one table that compares them all."""
    summary = runs[0].summary
    for table in LAYERS:
        if table in summary["layers"]:
            write_csv(_named(path, table), _layer_rows(open_table(runs[0].package, table)))
    write_csv(_named(path, "scenarios"), _scenario_rows(runs))
    assumptions = [(row["label"], row["text"]) for row in summary["assumptions"]]
    write_csv(_named(path, "assumptions"), [(tr("Assumption"), tr("Value")), *assumptions])
    warnings = [[text] for text in summary["warnings"]]
    write_csv(_named(path, "warnings"), [[tr("Warning")], *warnings])
    answers: list[Sequence[object]] = [[summary["headline"]]]
    answers += [[caveat_line(caveat)] for caveat in caveats_of(summary)]
    for section in summary["sections"]:
        sentences = [[text] for text in section["text"]]
        answers += [[], [section["title"]], *sentences, section["columns"], *section["rows"]]
    write_csv(_named(path, "answers"), answers)


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 with the byte order mark that Excel needs, and no text that is a formula."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([_cell(value) for value in row] for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, (int, float)):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    return ""


def _named(path: Path, table: str) -> Path:
    return path.with_name(f"{path.stem}_{table}.csv")


def _layer_rows(layer: QgsVectorLayer) -> Iterator[Sequence[object]]:
    names = [name for name in layer.fields().names() if name != "fid"]
    headings, words = aliases(), coded_values()
    has_place = shape_of(layer) == "point"
    place = [tr("Longitude"), tr("Latitude")] if has_place else []
    yield [*(headings.get(name, name) for name in names), *place]
    transform = to_lon_lat(layer.crs())
    for row in layer.getFeatures():
        cells = [
            words[name].get(row[name] or "", row[name]) if name in words else row[name]
            for name in names
        ]
        if has_place and row.hasGeometry():
            cells += list(transform.transform(row.geometry().centroid().asPoint()))
        yield cells


def _scenario_rows(runs: Sequence[Run]) -> Iterator[Sequence[object]]:
    shared = ("people", "stranded", "by_walk", "by_car", "car_share", "time_s")
    headings = aliases()
    yield [
        tr("Scenario"),
        *(headings[key] for key in (*shared, "proven")),
        tr("On foot only: time (s)"),
        tr("On foot only: stranded or not planned for (people)"),
        tr("On foot only: proven"),
        tr("On the street: time (s)"),
        tr("On the street: caught or stuck (people)"),
    ]
    for run in runs:
        walking = run.summary["walk_only"] or {}
        yield [
            run.name,
            *(run.summary[key] for key in shared),
            is_proven(run.summary),
            *(run.summary["walk_only_time_s"], walking.get("stranded"), walking.get("proven")),
            *((run.summary.get("street") or {}).get("time_s"), lost_on_the_street(run.summary)),
        ]
