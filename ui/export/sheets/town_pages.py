"""The pages about the whole town: the index of the sheets, and the sheet for the police."""

from __future__ import annotations

import math
from collections.abc import Mapping

from qgis.core import QgsPrintLayout, QgsProject, QgsVectorLayer

from ....core.text.wording import NOTHING, amount, count
from ....language import tr
from ..layout_items import add_a4_page
from ..workbook import Worksheet
from . import tables
from .facts import Facts
from .page import LEFT, ROW_MM, WIDTH, Box, Paper, framed
from .words import basis, warnings

INDEX_COLUMNS, INDEX_ROWS = 4, 60
POLICE_MAP = Box(LEFT, 43, 273, 255)
LISTS, POSTS_MM, GAP_MM = Box(LEFT, 306, 273, 100), 160.0, 4.0
LIST_ROWS, LEAST_CAR_PARKS = 15, 6
HEAD_ROWS = 3
"""A list's title and headings take as much room as this many rows."""


def build_index(
    project: QgsProject, facts: Facts, layers: Mapping[str, QgsVectorLayer]
) -> QgsPrintLayout:
    """Return a map on which residents find the number of their sheet, and a list of the same."""
    paper = Paper(project, tr("Index of the sheets: {name}", name=facts.run.name))
    paper.text(tr("Tsunami evacuation sheets"), Box(LEFT, 10, WIDTH, 13), 22, bold=True)
    find = tr("Find your home. The number there is that of your sheet.")
    paper.text(find, Box(LEFT, 23, WIDTH, 7), 11)
    box = Box(LEFT, 31, WIDTH, 245)
    shown = [layers[key] for key in ("index", "plain_roads", "water") if key in layers]
    town = paper.map(box, shown, "map")
    # Districts may reach far beyond the roads; the list has those that the map leaves out.
    town.zoomToExtent(
        framed(layers["ways"].extent() if facts.has_ways else shown[0].extent(), box, 5)
    )
    paper.scale_and_north(town, box)
    paper.legend([shown[0], *shown[2:]], Box(LEFT, 278, WIDTH, 4), 3)
    paper.footer(basis(facts))
    warned = {sheet["district"] for sheet in facts.sheets if warnings(sheet)}
    entries = [
        f"{sheet['sheet']}  {'! ' * (sheet['district'] in warned)}{sheet['district']}"
        for sheet in facts.sheets
        if not sheet["is_second"]
    ]
    for start in range(0, len(entries), INDEX_COLUMNS * INDEX_ROWS):
        add_a4_page(paper.layout)
        _list_sheets(paper, entries[start : start + INDEX_COLUMNS * INDEX_ROWS])
        if facts.about["with_warning"]:
            note = tr(
                "! marks a sheet with a warning: some there are not safe, or not planned for."
            )
            paper.text(note, Box(LEFT, 280, WIDTH, 6), 8.5)
    return paper.layout


def _list_sheets(paper: Paper, entries: list[str]) -> None:
    paper.text(tr("Index of the sheets"), Box(LEFT, 10, WIDTH, 10), 16, bold=True)
    columns = max(math.ceil(len(entries) / INDEX_ROWS), 2)
    rows, width = math.ceil(len(entries) / columns), WIDTH / columns
    for column in range(columns):
        text = "\n".join(entries[column * rows : (column + 1) * rows])
        paper.text(text, Box(LEFT + column * width, 23, width - 2, 255), 11, 9.5, 8, 7, 6, 5, 4)


def build_police_sheet(
    project: QgsProject, facts: Facts, layers: Mapping[str, QgsVectorLayer]
) -> QgsPrintLayout:
    """Return the map of the traffic measures, with the first rows of their tables."""
    paper = Paper(project, tr("Police and fire brigade: {name}", name=facts.run.name), "A3")
    title = tr("Tsunami evacuation: police and fire brigade")
    paper.text(title, Box(LEFT, 9, POLICE_MAP.width, 14), 24, bold=True)
    paper.text(" ".join(_orders(facts)), Box(LEFT, 23, POLICE_MAP.width, 20), 12.5, 11, 9)
    keys = [key for key in ("marshals", "car_parks", "measures", "roads", "water") if key in layers]
    town = paper.map(POLICE_MAP, [layers[key] for key in (*keys, "names")], "map")
    town.zoomToExtent(framed(layers["ways" if facts.has_ways else "roads"].extent(), POLICE_MAP, 6))
    paper.scale_and_north(town, POLICE_MAP)
    named = [layers[key] for key in keys if key != "roads" and layers[key].featureCount()]
    paper.legend(named, Box(LEFT, POLICE_MAP.y + POLICE_MAP.height + 2, POLICE_MAP.width, 4), 5)
    _add_lists(paper, facts)
    paper.footer(
        tr(
            "From a simulation. “Water” counts from the earthquake, and “Last car” from setting "
            "out. The workbook has the whole lists."
        )
    )
    return paper.layout


def _orders(facts: Facts) -> list[str]:
    cars = sum(row["car_count"] for row in facts.car_parks)
    length_m = {
        measure: sum(row["length_m"] for row in facts.measures if row["measure"] == measure)
        for measure in ("closed_to_cars", "one_way")
    }
    closed, one_way = (amount(math.ceil(each / 100) / 10) for each in length_m.values())
    said = [tr("Cars: {count}.", count=count(cars)) if cars else tr("Nobody drives in this plan.")]
    if length_m["closed_to_cars"]:
        said.append(tr("Close {length} km of street to cars.", length=closed))
        if any(sheet["must_drive"] for sheet in facts.sheets):
            said.append(tr("Let out the cars of those who live there and cannot walk."))
    if length_m["one_way"]:
        said.append(tr("Make {length} km one-way.", length=one_way))
    said.append(tr("Junctions that need a marshal: {count}.", count=count(len(facts.marshals))))
    if lost := sum(sheet["not_safe"] + sheet["unplanned"] for sheet in facts.sheets):
        said.append(tr("Residents not safe, or not planned for: {count}.", count=count(lost)))
    return [
        *said,
        tr("Leave your own post in time to be safe before the water comes."),
        basis(facts),
    ]


def _add_lists(paper: Paper, facts: Facts) -> None:
    """Put the marshals and the car parks on the left, if there are any, and the streets beside."""
    box, room = LISTS._replace(width=POSTS_MM), LIST_ROWS
    marshals, car_parks = tables.marshals(facts), tables.car_parks(facts)
    if marshals.rows:
        most = room - min(len(car_parks.rows), LEAST_CAR_PARKS) - HEAD_ROWS
        _add_list(paper, marshals, tr("Marshals' junctions, the worst first"), box, most)
        used = min(len(marshals.rows), most) + HEAD_ROWS
        box, room = box._replace(y=box.y + used * ROW_MM), room - used
    if car_parks.rows:
        _add_list(paper, car_parks, tr("Car parks"), box, room)
    taken_mm = POSTS_MM + GAP_MM if marshals.rows or car_parks.rows else 0
    if facts.measures:
        streets = tables.streets(facts, in_short=bool(taken_mm))
        box = LISTS._replace(x=LEFT + taken_mm, width=LISTS.width - taken_mm)
        _add_list(paper, streets, tr("Streets, the busiest first"), box, LIST_ROWS)


def _add_list(paper: Paper, table: Worksheet, title: str, box: Box, most: int) -> None:
    rows = table.rows[:most]
    if len(rows) < len(table.rows):
        title = tr("{title} ({shown} of {all})", title=title, shown=len(rows), all=len(table.rows))
    paper.text(title, box._replace(height=6.5), 11, 9, 7.5, bold=True)
    cells = [[_cell(value) for value in row] for row in (table.columns, *rows)]
    paper.table(cells, box._replace(y=box.y + 6.5))


def _cell(value: object) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return NOTHING if value is None else " ".join(str(value).split())
