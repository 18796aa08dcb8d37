"""Where would a wider road, a larger site, more parking or more drivers help most?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from .. import solver
from ..network.mapped import MappedNetwork
from ..planning.case import Case
from ..planning.columns import layer, texts
from ..planning.finding import (
    Contribution,
    Finding,
    FindingLayer,
    Layers,
    proof_caveat,
    rule_caveat,
)
from ..planning.outcomes import (
    difference,
    difference_text,
)
from ..planning.question import Answers, Question
from ..planning.schedule import Slot
from ..planning.study import Study, checked
from ..scenario import Scenario
from ..text.wording import amount, count, duration, yes_no

MAX_SENTENCES = 3
"""The text words only the first few; the table lists them all."""


@dataclass(frozen=True)
class Relief:
    """A bottleneck, and the plan with a little more room there."""

    kind: str
    """As for `solver.Bottleneck`."""
    roads: tuple[int, ...]
    site: int | None
    extra: float
    """Metres of width, places, parking spaces, or people who may drive."""
    case: Case
    proven: bool


class Bottlenecks(Question[list[Relief]]):
    """Its answer is the places in order of gain, each confirmed by a checked plan."""

    key = "bottlenecks"
    weight = 6

    def progress_text(self) -> str:
        return tr("Finding bottlenecks")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.bottlenecks > 0

    def solve(self, study: Study, answers: Answers, slot: Slot) -> list[Relief]:
        main, wanted = answers.unrestricted, study.scenario.questions.bottlenecks
        found = solver.find_bottlenecks(
            main.mapped.network,
            main.plan,
            count=wanted,
            people_per_car=study.scenario.settings.people_per_car,
            stop=slot.stop,
        )
        return [
            Relief(
                kind=each.kind,
                roads=each.roads,
                site=each.site,
                extra=each.extra,
                case=checked(main.mapped, each.plan, network=each.network),
                proven=each.proven and main.plan.proven,
            )
            for each in found
        ]

    def report(self, answer: list[Relief], answers: Answers, layers: Layers) -> Contribution:
        return Contribution([_ranking(answers, answer)])


def _ranking(answers: Answers, found: list[Relief]) -> Finding:
    """Rank the places where a little more room helps."""
    main = answers.unrestricted
    mapped = main.mapped
    rows = [_bottleneck_row(rank, each, main) for rank, each in enumerate(found, 1)]
    text = [
        difference_text(f"{row['name']} ({_extra_text(row)})", each.case, main)
        for row, each in list(zip(rows, found))[:MAX_SENTENCES]
    ]
    text = text or [tr("No road or site was found where more room would help.")]
    text += [*proof_caveat(all(each.proven for each in found)), *rule_caveat(answers.scenario)]
    lines = mapped.roads.geometry.to_numpy()
    roads = [
        (row, shapely.multilinestrings(lines[list(each.roads)]))
        for row, each in zip(rows, found)
        if each.roads
    ]
    sites = [
        (row, mapped.sites.geometry.iloc[each.site])
        for row, each in zip(rows, found)
        if each.site is not None
    ]
    return Finding(
        "bottlenecks",
        rows,
        tr("Bottlenecks"),
        text,
        [tr("Rank"), tr("Place"), tr("Change"), tr("Time saved"), tr("More saved"), tr("Proven")],
        [
            [
                str(row["rank"]),
                row["name"],
                _extra_text(row),
                duration(row["saved_s"], round_down=True),
                count(row["people_saved"], round_down=True),
                yes_no(row["proven"]),
            ]
            for row in rows
        ],
        [
            FindingLayer("bottleneck_roads", "MultiLineString", _bottleneck_layer(mapped, roads)),
            FindingLayer("bottleneck_sites", "Point", _bottleneck_layer(mapped, sites)),
        ],
    )


def _bottleneck_row(rank: int, relief: Relief, main: Case) -> dict[str, Any]:
    if relief.roads:
        names = main.mapped.roads["name"].iloc[list(relief.roads)].dropna()
        number = tr("Road {number}", number=relief.roads[0])
        name = next((f"{name} / {number}" for name in names if name), number)
    elif relief.site is None:
        name = tr("The limit on who may drive")
    else:
        name = str(main.mapped.sites["name"].iloc[relief.site])
    gain = difference(main, relief.case)
    return {
        "rank": rank,
        "kind": relief.kind,
        "name": name,
        "extra": float(relief.extra),
        "saved_s": gain["added_s"],
        "people_saved": gain["fewer_saved"],
        "proven": bool(relief.proven),
    }


def _extra_text(row: dict[str, Any]) -> str:
    if row["kind"] == "road":
        return tr("{extra} m wider", extra=amount(row["extra"]))
    if row["kind"] == "parking":
        return tr("parking spaces: {extra} more", extra=count(row["extra"]))
    if row["kind"] == "car_limit":
        return tr("people by car: {extra} more", extra=amount(row["extra"]))
    return tr("{extra} more places", extra=count(row["extra"]))


def _bottleneck_layer(
    mapped: MappedNetwork, found: list[tuple[dict[str, Any], Any]]
) -> GeoDataFrame:
    kinds = {"rank": int, "extra": float, "saved_s": float, "people_saved": float, "proven": bool}
    return layer(
        mapped,
        [geometry for _, geometry in found],
        **{key: texts(row[key] for row, _ in found) for key in ("kind", "name")},
        **{key: np.array([row[key] for row, _ in found], kind) for key, kind in kinds.items()},
    )
