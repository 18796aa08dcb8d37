"""Who cannot walk to safety in time, as the guidelines reckon it (避難困難地域)?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...language import tr
from ..model import WALK
from ..network.demand.classes import ABLE, SLOW_WALKER, class_name
from ..network.mapped import BEYOND_THE_DATA
from ..planning.case import SAME_PEOPLE
from ..planning.columns import finite, layer
from ..planning.empty_roads import Footways
from ..planning.finding import Contribution, Finding, FindingLayer, Layers
from ..planning.on_foot import OnFoot, reach_on_foot
from ..planning.outcomes import heads
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Slot
from ..planning.study import Study, candidate_sites, without_sites
from ..scenario import Scenario, WhatIf
from ..street import streets_of
from ..text.wording import NOTHING, count, whole, whole_parts
from .walk_only import WalkOnly

CELL_M = 50
"""The area is drawn as squares of this size around the homes in it."""
OUTCOMES = ("outside", "building", "caught")


@dataclass(frozen=True)
class Reckoning:
    """The scenario as planned, and without its towers and what-if if it has either."""

    planned: OnFoot
    before: OnFoot | None


class DifficultArea(Question[Reckoning]):
    """Speed × (arrival − departure − climb), on empty roads, with each site up to its capacity."""

    key = "difficult"
    weight = 0.5
    turn = Turn.ESSENTIAL
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Finding the difficult area")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.wave is not None or scenario.settings.deadline_s is not None

    def solve(self, study: Study, answers: Answers, slot: Slot) -> Reckoning | None:
        scenario, mapped, stop = study.scenario, answers.main.mapped, slot.schedule.stop
        planned = reach_on_foot(mapped, scenario.settings, stop)
        towers, before = candidate_sites(mapped), None
        if scenario.what_if or mapped.network.sites.capacity[towers].any():
            base = study.vary(replace(scenario, what_if=WhatIf()))
            before = reach_on_foot(without_sites(base, towers.tolist()), scenario.settings, stop)
        return None if planned is None else Reckoning(planned, before)

    def report(self, answer: Reckoning, answers: Answers, layers: Layers) -> Contribution:
        homes = _homes(answer.planned)
        before = None if answer.before is None else _homes(answer.before)
        value = {**_numbers(homes), "before": None if before is None else _numbers(before)}
        value |= _beside_the_plans(answer.planned, value["with_buildings"], answers)
        rows = _class_rows(homes)
        if before is not None:
            rows = [
                *(
                    [tr("Before: {group}", group=name), *cells]
                    for name, *cells in _class_rows(before)
                ),
                *([tr("After: {group}", group=name), *cells] for name, *cells in rows),
            ]
        findings = [
            Finding(
                "difficult",
                value,
                tr("The difficult area"),
                _text(value, answers),
                [tr("Who"), *_headings()],
                rows,
                [_area(homes, answer.planned), _least_speed(answers)],
            )
        ]
        if (homes["district"] != "").any():
            findings.append(_by_district(homes, before))
        return Contribution(findings)


def _homes(reach: OnFoot) -> pd.DataFrame:
    """Return each home's people by outcome, without those who live beyond the data."""
    mapped = reach.mapped
    source, people = mapped.homes["source"].to_numpy(), mapped.homes["people"].to_numpy(float)
    outside, building = reach.outside, reach.in_building
    homes = pd.DataFrame(
        {
            "point": mapped.homes.geometry.to_numpy(),
            "district": mapped.homes["district"].to_numpy(),
            "class": mapped.homes["class"].to_numpy(),
            "outside": outside,
            "building": building,
            "caught": np.maximum(people - outside - building, 0),
        }
    )
    planned_for = source >= 0
    planned_for[~planned_for] = ~mapped.unplaced["reason"].isin(BEYOND_THE_DATA)
    return homes[planned_for]


def _totals(homes: pd.DataFrame) -> dict[str, float]:
    return {name: round(float(homes[name].sum()), 3) for name in OUTCOMES}


def _numbers(homes: pd.DataFrame) -> dict[str, Any]:
    totals = _totals(homes)
    return {
        "without_buildings": round(totals["building"] + totals["caught"], 3),
        "with_buildings": totals["caught"],
        "reach_outside": totals["outside"],
        "by_class": {name: _totals(part) for name, part in homes.groupby("class")},
    }


def _beside_the_plans(reach: OnFoot, difficult: float, answers: Answers) -> dict[str, Any]:
    """Return who more is lost to crowding, and the least of all these that the plan saves."""
    walking, crowding = WalkOnly().answer_in(answers), None
    if walking is not None and not walking.may_save_more:
        # Only the loss beyond the difficult area's, so that nobody is counted in both.
        in_time = float(reach.outside.sum() + reach.in_building.sum())
        crowding = round(in_time - walking.evacuated, 3)
        crowding = crowding if crowding >= SAME_PEOPLE else 0.0
    at_risk = difficult + (crowding or 0)
    saved = max(round(at_risk - answers.main.left_behind, 3), 0.0)
    return {"lost_to_crowding": crowding, "saved_by_plan": saved}


def _text(value: dict[str, Any], answers: Answers) -> list[str]:
    text = [
        tr(
            "On foot and on empty roads, {without} people cannot reach dry land before the water "
            "reaches their home, or by the deadline. With buildings and towers filled to their "
            "capacity, {remain} remain.",
            without=count(value["without_buildings"]),
            remain=count(value["with_buildings"]),
        )
    ]
    if value["before"] is not None:
        before = count(value["before"]["with_buildings"])
        text.append(tr("Before the towers and the what-if, {count} remain.", count=before))
    if value["lost_to_crowding"]:
        more = count(value["lost_to_crowding"])
        text.append(
            tr(
                "Crowded roads would lose {count} more, even with the best plan on foot.",
                count=more,
            )
        )
    if value["with_buildings"] or value["lost_to_crowding"]:
        parts = value["with_buildings"], value["lost_to_crowding"] or 0
        stranded = heads(answers.main).stranded
        # Rounding both parts up and the stranded only once would save someone who is not there.
        at_risk = whole(sum(parts)) if stranded else sum(map(whole, parts))
        saved = count(max(at_risk - stranded, 0))
        text.append(tr("Of all these, this plan saves at least {count}.", count=saved))
    text.append(
        tr("The map of the least walking speed leads to the nearest site, however small it is.")
    )
    if unplanned := answers.main.mapped.people_unplanned:
        text.append(
            tr("The {count} who live beyond the data are not counted here.", count=count(unplanned))
        )
    return text


def _headings() -> list[str]:
    return [tr("People"), tr("Reach the outside"), tr("Reach a building"), tr("Caught")]


def _class_rows(homes: pd.DataFrame) -> list[list[str]]:
    return [
        [tr("Everyone") if code is None else class_name(code), *cells]
        for code, cells in _cells_by_class(homes).items()
    ]


def _cells_by_class(homes: pd.DataFrame) -> dict[str | None, list[str]]:
    """Return the whole people of all `homes` under `None`, and of each class if there are several.

    Those in difficulty are rounded up as in the sentences, and shared among the classes as far as
    each has whole people.
    """
    classes = {code: _nested(part) for code, part in homes.groupby("class")}
    totals = [whole(people) for people in _nested(homes)]
    rows: dict[str | None, Sequence[int]] = {None: totals}
    if len(classes) > 1:
        columns: list[list[int]] = []
        for parts, total in zip(zip(*classes.values()), totals):
            most = columns[-1] if columns else None
            columns.append(whole_parts(parts, total, most=most, at_risk=True))
        rows.update(zip(classes, zip(*columns)))
    return {
        code: [count(n) for n in (everyone, everyone - difficult, difficult - caught, caught)]
        for code, (everyone, difficult, caught) in rows.items()
    }


def _nested(homes: pd.DataFrame) -> tuple[float, float, float]:
    """Return everyone, those of them who do not reach the outside, and the caught among those."""
    outside, building, caught = _totals(homes).values()
    return outside + building + caught, round(building + caught, 3), caught


def _by_district(homes: pd.DataFrame, before: pd.DataFrame | None) -> Finding:
    """Give every district in the summary, and in the table those with anyone in difficulty."""
    earlier = {} if before is None else before.groupby("district")["caught"].sum().to_dict()
    value = []
    rows: list[list[str]] = []
    parts = sorted(homes.groupby("district"), key=lambda each: -each[1]["caught"].sum())
    for name, part in parts:
        numbers = _numbers(part)
        was = None if before is None else round(earlier.get(name, 0.0), 3)
        value.append({"district": name, **numbers, "with_buildings_before": was})
        if numbers["without_buildings"] or was:
            rows += _district_rows(str(name), part, before)
    return Finding(
        "difficult_districts",
        value,
        tr("The difficult area by district"),
        [tr("Districts from which everyone reaches the outside are not listed.")],
        [tr("District"), *_headings(), *([] if before is None else [tr("Caught before")])],
        rows,
    )


def _district_rows(
    name: str, homes: pd.DataFrame, before: pd.DataFrame | None
) -> Iterator[list[str]]:
    """Yield the row of a district and, if it has several, those of its classes."""
    earlier = None if before is None else _cells_by_class(before[before["district"] == name])
    for code, cells in _cells_by_class(homes).items():
        label = name if code is None else tr("{plan}: {group}", plan=name, group=class_name(code))
        caught_before = [] if earlier is None else earlier.get(code, [NOTHING])[-1:]
        yield [label, *cells, *caught_before]


def _area(homes: pd.DataFrame, reach: OnFoot) -> FindingLayer:
    points = homes["point"].to_numpy()
    cells = homes.assign(x=shapely.get_x(points) // CELL_M, y=shapely.get_y(points) // CELL_M)
    by_class = {"able_remain": ABLE, "slow_remain": SLOW_WALKER}
    for name, code in by_class.items():
        cells[name] = cells["caught"] * (cells["class"] == code)
    summed = ["building", "caught", *by_class]
    cells = cells.groupby(["x", "y"], as_index=False)[summed].sum().round(6)
    cells = cells[cells["building"] + cells["caught"] > 0]
    x, y = (cells[axis].to_numpy() * CELL_M for axis in "xy")
    table = layer(
        reach.mapped,
        shapely.box(x, y, x + CELL_M, y + CELL_M),
        people=cells["building"] + cells["caught"],
        remain=cells["caught"],
        **{name: cells[name] for name in by_class},
    )
    return FindingLayer("difficult", "Polygon", table)


def _least_speed(answers: Answers) -> FindingLayer:
    mapped, settings = answers.main.mapped, answers.scenario.settings
    streets = streets_of(mapped, settings)
    factor = Footways(streets).least_speed_factor(np.flatnonzero(streets.sites.capacity > 0))
    speed = np.ceil(np.round(100 * factor * settings.walk_speed, 4)) / 100
    table = layer(mapped, streets.lines, road=np.arange(len(speed)), speed_m_s=finite(speed))
    takes_walkers = np.isfinite(streets.seconds[:, WALK]).any(axis=1)
    return FindingLayer("least_speed", "LineString", table[takes_walkers])
