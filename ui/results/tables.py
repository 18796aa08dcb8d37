"""A result's numbers as tables of text, for both the dock and the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from qgis.core import QgsFeature

from ...core.text.summaries import (
    caveats_of,
    heads_of,
    is_proven,
    may_save_more,
    reasons_shown,
    stranded_text,
)
from ...core.text.wording import NOTHING, count, duration, percent, whole_parts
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


@dataclass(frozen=True)
class SiteLoad:
    """A site or an exit, with the whole people who arrive there."""

    site: QgsFeature
    by_walk: int
    by_car: int


def site_loads(run: Run) -> list[SiteLoad]:
    """Return the sites by number, without towers not chosen."""
    every = sorted(open_table(run.package, "sites").getFeatures(), key=lambda row: row["number"])
    sites = [site for site in every if site["kind"] != "candidate" or site["capacity"]]
    return [SiteLoad(site, *people) for site, people in zip(sites, _by_mode(sites, run))]


def _by_mode(places: Sequence[QgsFeature], run: Run) -> list[tuple[int, int]]:
    """Return whole people on foot and by car for places that share out all whom `run` saves."""
    exact = [place["by_walk"] + place["by_car"] for place in places]
    is_everyone = abs(sum(exact) - run.summary["evacuated"]) < 1
    saved = whole_parts(exact, heads_of(run.summary).saved if is_everyone else None)
    driven = [place["by_car"] for place in places]
    by_car = whole_parts(driven, round(sum(driven)), most=saved)
    return [
        (people - cars, cars) if place["by_walk"] else (0, people)
        for place, people, cars in zip(places, saved, by_car)
    ]


def site_table(run: Run, *, with_kind: bool = True, busiest: int | None = None) -> Table:
    """Return a row for each site, and their total.

    If there are more than `busiest` sites, only so many get a row, and the others share one.
    """
    loads = listed = site_loads(run)
    others: list[SiteLoad] = []
    if busiest is not None and len(loads) > busiest + 1:
        ranked = sorted(loads, key=lambda load: -load.by_walk - load.by_car)
        listed, others = ranked[:busiest], ranked[busiest:]
    heights = _height_columns([load.site for load in loads])
    columns = [
        *(tr("Site no."), tr("Name"), tr("Kind"), tr("Capacity")),
        *(tr("On foot"), tr("By car"), tr("How full"), *heights.values()),
    ]

    def sum_row(name: str, group: list[SiteLoad]) -> list[str]:
        walk, car = sum(load.by_walk for load in group), sum(load.by_car for load in group)
        return ["", name, "", "", count(walk), count(car), "", *[""] * len(heights)]

    rows = [[*_site_cells(load), *(_metres(load.site[key]) for key in heights)] for load in listed]
    if others:
        rows.append(sum_row(tr("The other {count} places", count=count(len(others))), others))
    rows.append(sum_row(tr("Total"), loads))
    if with_kind:
        return Table(columns, rows)
    return Table(columns[:2] + columns[3:], [cells[:2] + cells[3:] for cells in rows])


def _site_cells(load: SiteLoad) -> list[str]:
    site = load.site
    limited = isinstance(site["capacity"], (int, float))
    return [
        str(site["number"]),
        site["name"] or "",
        coded_values()["kind"][site["kind"]],
        count(site["capacity"]) if limited else tr("no limit"),
        count(load.by_walk),
        count(load.by_car),
        percent(site["fullness"] or 0) if site["capacity"] else NOTHING,
    ]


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


def district_table(run: Run) -> Table:
    """Return a row for each district, the slowest first."""
    columns = [tr("District"), tr("People"), tr("On foot"), tr("By car")]
    columns += [tr("Not brought to safety"), tr("Time"), tr("Main destination")]
    if "districts" not in run.summary["layers"]:
        return Table(columns, [])
    every = open_table(run.package, "districts").getFeatures()
    districts = sorted(every, key=lambda row: -(row["time_s"] or 0))
    stranded, not_saved = [row["stranded"] for row in districts], heads_of(run.summary).not_saved
    is_everyone = abs(sum(stranded) - run.summary["stranded"]) < 1
    left = whole_parts(stranded, not_saved if is_everyone else None, at_risk=True)
    rows = [
        [
            row["district"] or NOTHING,
            *map(count, (sum(saved) + lost, *saved, lost)),
            duration(row["time_s"] if any(saved) else None),
            row["site"].split("; ")[0] if any(saved) else NOTHING,
        ]
        for row, saved, lost in zip(districts, _by_mode(districts, run), left)
    ]
    rows.sort(key=lambda cells: cells[-2] == NOTHING)
    return Table(columns, rows)


def assumption_table(summary: Summary) -> Table:
    """Return every input, change and setting in words."""
    rows = [(row["label"], row["text"]) for row in summary["assumptions"]]
    return Table((tr("Assumption"), tr("Value")), rows)


def stranded_lines(summary: Summary) -> list[str]:
    """Return a line for each reason why people are stranded, but for those that are caveats."""
    reasons = reasons_shown(summary)
    people = whole_parts([entry["people"] for entry in reasons], at_risk=True)
    return [
        tr("Stranded: {people}. {reason}.", people=count(number), reason=entry["text"])
        for entry, number in zip(reasons, people)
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
