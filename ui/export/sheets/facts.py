"""Reads what a result holds for the sheets."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from qgis.core import QgsRectangle

from ....core.errors import InputError
from ....language import tr
from ...results.run import Run, open_table

Row = dict[str, Any]
"""A feature's fields, with None for null, and its `geometry`."""
BEYOND_THE_WAY_M = 60.0
"""A map shows this much of a district beyond its streets and homes."""


def has_sheets(run: Run) -> bool:
    """Whether the run is a plan to announce, of a version that has the sheets' facts."""
    return "sheets" in run.summary["layers"]


def require_sheets(run: Run) -> None:
    """Raise `InputError` unless sheets can be made from the run."""
    if not has_sheets(run):
        raise InputError(
            tr(
                "Sheets are made from a plan to announce, and “{name}” is not one. Click “Make a "
                "plan to announce”, or plan with the rule “signposts”.",
                name=run.name,
            )
        )


def read_rows(run: Run, table: str) -> list[Row]:
    """Return a table of the result."""
    layer = open_table(run.package, table)
    names = layer.fields().names()
    return [
        {
            **{
                name: value if isinstance(value, (int, float, str)) else None
                for name, value in zip(names, feature.attributes())
            },
            "geometry": feature.geometry(),
        }
        for feature in layer.getFeatures()
    ]


def _seat_everyone(sheet: Row, people_per_car: float) -> None:
    """Raise the cars of a sheet that drives until each destination's people have a seat.

    The plan counts a car that neighbours of two districts share under only one of them.
    """
    for site in sheet["sites"]:
        needed = math.ceil(round(site["people"] / people_per_car, 6))
        site["car_count"] = max(site["car_count"], needed)
    sheet["car_count"] = sum(site["car_count"] for site in sheet["sites"])


class Facts:
    """The tables of docs/sheets.md. Each of `sheets` also has its `sites` and its `other` sheet."""

    def __init__(self, run: Run) -> None:
        require_sheets(run)
        self.run, self.about = run, run.summary["sheets"]
        self.crs = open_table(run.package, "sheets").crs()
        self.sheets, self.measures, self.marshals, self.car_parks = (
            read_rows(run, table)
            for table in ("sheets", "street_measures", "marshals", "car_parks")
        )
        sites, of_district = defaultdict(list), defaultdict(list)
        destinations = read_rows(run, "sheet_sites")
        self.needs_new_towers = any(site["kind"] == "candidate" for site in destinations)
        for site in destinations:
            sites[site["sheet"]].append(site)
        for sheet in self.sheets:
            of_district[sheet["district"]].append(sheet)
        for sheet in self.sheets:
            others = (each for each in of_district[sheet["district"]] if each is not sheet)
            sheet.update(sites=sites[sheet["sheet"]], other=next(others, None))
            if sheet["mode"] == "car":
                _seat_everyone(sheet, self.about["people_per_car"])

    @property
    def has_ways(self) -> bool:
        """Whether any sheet has a street to follow."""
        return bool(open_table(self.run.package, "sheet_streets").featureCount())

    def extents(self) -> dict[int, tuple[QgsRectangle, QgsRectangle]]:
        """Return, by sheet, the extent of the whole way and that of the district's own part."""
        boxes = defaultdict(list)
        for table in ("sheet_streets", "sheet_unsafe"):
            for feature in open_table(self.run.package, table).getFeatures():
                boxes[feature["sheet"]].append(feature.geometry().boundingBox())
        found = {}
        for sheet in self.sheets:
            places = [site["geometry"].boundingBox() for site in sheet["sites"]]
            outline = sheet["geometry"].boundingBox()
            way = joined([*boxes[sheet["sheet"]], *places] or [outline])
            # A district may reach far into the hills, where nobody has to leave.
            near = outline.intersect(way.buffered(BEYOND_THE_WAY_M))
            near = way if near.isEmpty() else near
            found[sheet["sheet"]] = joined([way, near]), near
        return found


def joined(boxes: list[QgsRectangle]) -> QgsRectangle:
    """Return the rectangle around all `boxes`, which may be points."""
    return QgsRectangle(
        min(box.xMinimum() for box in boxes),
        min(box.yMinimum() for box in boxes),
        max(box.xMaximum() for box in boxes),
        max(box.yMaximum() for box in boxes),
    )
