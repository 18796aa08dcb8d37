"""The sheets' facts as tables, for the workbook and for the sheet of the police."""

from __future__ import annotations

from itertools import zip_longest

from ....core.text.conflicts import conflict_names
from ....core.text.summaries import caveat_line, caveats_of
from ....language import tr
from ..workbook import Worksheet
from .facts import Facts, Row
from .words import basis, for_whom, instruction, leave_note, warnings


def worksheets(facts: Facts) -> list[Worksheet]:
    """Return every tab of the workbook."""
    summary = facts.run.summary
    about = [summary["headline"], basis(facts), f"{tr('Set out')}: {leave_note(facts)}"]
    about += [*map(caveat_line, caveats_of(summary)), *summary["credits"]]
    return [
        _districts(facts),
        _destinations(facts),
        streets(facts),
        marshals(facts),
        car_parks(facts),
        Worksheet(tr("The plan"), [facts.run.name], [[text] for text in about if text]),
    ]


def _districts(facts: Facts) -> Worksheet:
    deadline_s = facts.about["deadline_s"]
    deadline = [] if deadline_s is None else [int(deadline_s // 60)]
    columns = [
        *(tr("Sheet"), tr("District"), tr("Instruction"), tr("For whom"), tr("Destinations")),
        *(tr("Time needed (min)"), tr("The water comes (min after the earthquake)")),
        *[tr("Be safe within (min of the earthquake)")] * len(deadline),
        *(tr("Time to spare (min)"), tr("People"), tr("Cars"), tr("Not safe")),
        *(tr("Not planned for"), tr("Warning"), tr("Who helps whom")),
    ]
    rows = [
        [
            *(sheet["sheet"], sheet["district"], instruction(sheet), for_whom(facts, sheet)),
            "; ".join(site["site"] for site in sheet["sites"]),
            *(sheet["minutes"], sheet["flood_min"], *deadline),
            None if warnings(sheet) else sheet["margin_min"],
            *(sheet[key] for key in ("people", "car_count", "not_safe", "unplanned")),
            *(" ".join(warnings(sheet)), ""),
        ]
        for sheet in facts.sheets
    ]
    return Worksheet(tr("Districts"), columns, rows)


def _destinations(facts: Facts) -> Worksheet:
    columns = [
        *(tr("Sheet"), tr("District"), tr("Instruction"), tr("Letter"), tr("Destination")),
        *(tr("Time needed (min)"), tr("People"), tr("Cars"), tr("Not safe")),
    ]
    keys = ("letter", "site", "minutes", "people", "car_count", "not_safe")
    rows = [
        [sheet["sheet"], sheet["district"], instruction(sheet), *(site[key] for key in keys)]
        for sheet in facts.sheets
        for site in sheet["sites"]
    ]
    return Worksheet(tr("Destinations"), columns, rows)


def streets(facts: Facts, *, in_short: bool = False) -> Worksheet:
    """Return the streets to close or make one-way, the busiest first; `in_short`, less counts."""
    words = {"closed_to_cars": tr("Close to cars"), "one_way": tr("One-way")}
    columns = [tr("Where"), tr("Measure"), tr("Length (m)")]
    columns += [tr("On foot, at most (people)"), tr("By car, at most (people)")]
    rows = [
        [
            _place(row),
            words[row["measure"]],
            *(int(row[key]) for key in ("length_m", "by_walk", "by_car")),
        ]
        for row in (_by_turns(facts.measures) if in_short else facts.measures)
    ]
    kept = slice(3 if in_short else None)
    return Worksheet(tr("Streets"), columns[kept], [row[kept] for row in rows])


def marshals(facts: Facts) -> Worksheet:
    """Return the junctions that need a marshal, the costliest first."""
    columns = [
        tr("Rank"),
        tr("Where"),
        tr("Conflict"),
        tr("Cars"),
        tr("On foot"),
        tr("Water (min)"),
    ]
    rows = [
        [
            *(row["rank"], _place(row), conflict_names()[row["conflict"]]),
            *(row["car_count"], int(row["by_walk"]), row["flood_min"]),
        ]
        for row in facts.marshals
    ]
    return Worksheet(tr("Marshals"), columns, rows)


def car_parks(facts: Facts) -> Worksheet:
    """Return where the cars go, and whether there is known to be room."""
    columns = [tr("Where cars go"), tr("Cars"), tr("Spaces"), tr("Last car (min)")]
    rows = [
        [row["site"], row["car_count"], _spaces(row), row["minutes"]] for row in facts.car_parks
    ]
    return Worksheet(tr("Car parks"), columns, rows)


def _by_turns(measures: list[Row]) -> list[Row]:
    """Alternate the two measures, so that a list that is cut short has the busiest of each."""
    one_way = [row for row in measures if row["measure"] == "one_way"]
    closed = [row for row in measures if row["measure"] != "one_way"]
    return [row for pair in zip_longest(one_way, closed) for row in pair if row]


def _spaces(row: Row) -> object:
    if row["parking"] is not None:
        return int(row["parking"])
    return tr("Drive on") if row["kind"] == "exit" else tr("Not known")


def _place(row: Row) -> str:
    if row["district"] and row["name"]:
        return tr("{street} in {district}", street=row["name"], district=row["district"])
    return str(row["name"] or row["district"] or tr("Unnamed streets"))
