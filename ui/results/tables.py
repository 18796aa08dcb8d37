"""A result's numbers as tables of text, for both the dock and the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from qgis.core import QgsFeature

from ...core.text.summaries import (
    caveats_of,
    is_proven,
    may_save_more,
    reasons_shown,
    stranded_text,
)
from ...core.text.wording import NOTHING, count, duration, percent
from ...language import tr
from .fields import coded_values
from .run import Run, Summary, open_table
from .street import lost_on_the_street, street_time_text


@dataclass(frozen=True)
class Table:
    """Headings and rows of text."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


def has_stranded(outcome: Summary) -> bool:
    """Whether a plan leaves anyone behind for whom it was made."""
    return _left_behind(outcome, outcome.get("people_unplanned", 0)) > 0


def headline_tone(summary: Summary) -> str:
    """Return `bad` if anyone is left behind, `good` if nothing is in doubt, or else `doubt`."""
    if loses_anyone(summary):
        return "bad"
    return "good" if is_proven(summary) and not caveats_of(summary) else "doubt"


def loses_anyone(summary: Summary) -> bool:
    """Whether anyone is left behind, by the plan or in its rehearsal."""
    return has_stranded(summary) or bool(lost_on_the_street(summary))


def scenario_table(runs: Sequence[Run]) -> Table:
    """Return a row for each run (the paper's Table 1), with the stranded beside the times."""
    columns = (
        tr("Scenario"),
        tr("Time"),
        tr("On the street"),
        tr("By car"),
        tr("On foot only"),
        tr("Stranded"),
    )
    rows = [
        (
            run.name,
            time_text(run.summary),
            _on_the_street(run.summary),
            percent(run.summary["car_share"]) if run.summary["evacuated"] else NOTHING,
            _walking(run.summary),
            _stranded_cell(run.summary),
        )
        for run in runs
    ]
    return Table(columns, rows)


def site_table(run: Run, *, with_kind: bool = True) -> Table:
    """Return a row for each site, under the number that it has on the maps."""
    kinds = coded_values()["kind"]
    columns: tuple[str, ...] = (
        tr("Site no."),
        tr("Name"),
        tr("Kind"),
        tr("Capacity"),
        tr("On foot"),
        tr("By car"),
        tr("How full"),
    )
    sites = sorted(open_table(run.package, "sites").getFeatures(), key=lambda row: row["number"])
    heights = _height_columns(sites)
    columns += tuple(heights.values())
    rows = []
    for site in sites:
        limited = isinstance(site["capacity"], (int, float))
        if site["kind"] != "candidate" or site["capacity"]:
            rows.append(
                (
                    str(site["number"]),
                    site["name"] or "",
                    kinds[site["kind"]],
                    count(site["capacity"]) if limited else tr("no limit"),
                    count(site["by_walk"]),
                    count(site["by_car"]),
                    percent(site["fullness"] or 0) if site["capacity"] else NOTHING,
                    *(_metres(site[name]) for name in heights),
                )
            )
    if with_kind:
        return Table(columns, rows)
    return Table(columns[:2] + columns[3:], [cells[:2] + cells[3:] for cells in rows])


def _height_columns(sites: list[QgsFeature]) -> dict[str, str]:
    """Return the headings, by field, of the heights that any of the sites has."""
    headings = {"ground_m": tr("Elevation (m)"), "height_m": tr("Height to climb (m)")}
    return {
        name: heading
        for name, heading in headings.items()
        if any(site.fieldNameIndex(name) >= 0 and site[name] for site in sites)
    }


def _metres(value: object) -> str:
    return f"{value:.1f}" if isinstance(value, float) else NOTHING


def stranded_lines(summary: Summary) -> list[str]:
    """Return a line for each reason why people are stranded, but for those that are caveats."""
    return [
        tr("Stranded: {people}. {reason}.", people=count(entry["people"]), reason=entry["text"])
        for entry in reasons_shown(summary)
    ]


def time_text(outcome: Summary) -> str:
    """Return a plan's time as text, marked if it is unproven, or say that nobody is saved."""
    if not outcome["evacuated"]:
        return tr("nobody saved") if outcome["proven"] else tr("no way found yet")
    time = duration(outcome["time_s"])
    return time if outcome["proven"] else tr("{time} (unproven)", time=time)


def _on_the_street(summary: Summary) -> str:
    if not summary.get("street") or not summary["evacuated"]:
        return NOTHING
    return street_time_text(summary["street"]["time_s"], lost_on_the_street(summary))


def _walking(summary: Summary) -> str:
    walking = summary["walk_only"]
    if walking is None:
        return tr("not calculated")
    if walking["saves_fewer"] and walking["evacuated"]:
        return tr(
            "{time}, but {people} stranded",
            time=time_text(walking),
            people=count(_left_behind(walking, summary.get("people_unplanned", 0))),
        )
    return time_text(walking)


def _left_behind(outcome: Summary, unplanned: float) -> float:
    left = float(outcome["stranded"] - unplanned)
    return round(left, 3) if unplanned else left


def _stranded_cell(summary: Summary) -> str:
    unplanned = summary.get("people_unplanned", 0)
    return stranded_text(
        summary["stranded"], unplanned=unplanned, unfinished=may_save_more(summary)
    )
