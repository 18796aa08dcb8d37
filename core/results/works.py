"""What to build: wider roads, larger sites, and towers."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..network.mapped import MappedNetwork
from ..planning.answers import Answers, Case, Relief, TowerOption
from ..text.wording import NOTHING, amount, count, duration, yes_no
from .finding import Finding, proof_caveat, rule_caveat
from .journeys import Journeys, column, finite, total
from .outcomes import difference, difference_text, outcome, outcome_cells, outcome_columns
from .places import layer, texts


def bottlenecks(answers: Answers, found: list[Relief]) -> Finding:
    """Rank the places where a little more room helps."""
    main = answers.unrestricted
    mapped = main.mapped
    rows = [_bottleneck_row(rank, each, main) for rank, each in enumerate(found, 1)]
    text = [
        difference_text(f"{row['name']} ({_extra_text(row)})", each.case, main)
        for row, each in list(zip(rows, found))[:3]
    ]
    text = text or [tr("No road or site was found where more room would help.")]
    text += [*proof_caveat(all(each.proven for each in found)), *rule_caveat(answers)]
    lines = mapped.roads.geometry.to_numpy()
    roads = [
        (row, shapely.multilinestrings(lines[list(each.roads)]))
        for row, each in zip(rows, found)
        if each.site is None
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
                duration(row["saved_s"]),
                count(row["people_saved"]),
                yes_no(row["proven"]),
            ]
            for row in rows
        ],
        {
            "bottleneck_roads": _bottleneck_layer(mapped, roads),
            "bottleneck_sites": _bottleneck_layer(mapped, sites),
        },
    )


def _bottleneck_row(rank: int, relief: Relief, main: Case) -> dict[str, Any]:
    if relief.site is None:
        names = main.mapped.roads["name"].iloc[list(relief.roads)].dropna()
        number = tr("Road {number}", number=relief.roads[0])
        name = next((f"{name} / {number}" for name in names if name), number)
    else:
        name = str(main.mapped.sites["name"].iloc[relief.site])
    gain = difference(main, relief.case)
    return {
        "rank": rank,
        "kind": "road" if relief.site is None else "site",
        "name": name,
        "extra": float(relief.extra),
        "saved_s": gain["added_s"],
        "people_saved": gain["fewer_saved"],
        "proven": bool(relief.proven),
    }


def _extra_text(row: dict[str, Any]) -> str:
    if row["kind"] == "road":
        return tr("{extra} m wider", extra=amount(row["extra"]))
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


def towers(answers: Answers, options: list[TowerOption], journeys: Journeys) -> Finding:
    """Name the towers to build, and give the benefit against the budget."""
    mapped, best = answers.candidates or journeys.mapped, options[-1]
    asked = answers.scenario.questions.towers
    by_count = asked is not None and asked.budget is None
    names, size = mapped.sites["name"].astype(str).tolist(), len(mapped.sites)
    costs = np.ones(size) if by_count else column(mapped.sites, "cost")
    curve = [
        {
            **outcome(option.case),
            "lower_bound_s": round(option.lower_bound * mapped.network.step_s, 6),
            "most_saved": max(round(float(option.most_saved), 6), option.case.evacuated),
            "proven": bool(option.proven),
            "budget": option.budget,
            "cost": float(costs[list(option.chosen)].sum()),
            "chosen": [names[site] for site in option.chosen],
        }
        for option in options
    ]
    if best.chosen:
        subject = tr("Building {names}", names=", ".join(curve[-1]["chosen"]))
        text = [difference_text(subject, best.case, options[0].case)]
    else:
        text = [tr("No tower within the budget was found to help.")]
    if not best.proven:
        text.append(
            tr(
                "The choice is not proven. None within the budget saves more than {count} people, "
                "or as many as this one before {time}.",
                count=count(curve[-1]["most_saved"]),
                time=duration(curve[-1]["lower_bound_s"]),
            )
        )
    table = layer(
        mapped,
        mapped.sites.geometry,
        name=texts(names),
        capacity=finite(mapped.network.sites.capacity),
        cost=column(mapped.sites, "cost"),
        chosen=np.isin(np.arange(size), best.chosen),
        arrivals=total(journeys.site, journeys.people, size),
    )
    return Finding(
        "towers",
        {**{key: curve[-1][key] for key in ("chosen", "cost", "budget", "proven")}, "curve": curve},
        tr("Where to build"),
        [*text, *rule_caveat(answers)],
        [tr("Towers allowed") if by_count else tr("Budget"), tr("Build"), *outcome_columns()],
        [
            [
                amount(option.budget),
                ", ".join(point["chosen"]) or NOTHING,
                *outcome_cells(option.case, proven=option.proven),
            ]
            for option, point in zip(options, curve)
        ],
        {"towers": table[(mapped.sites["kind"] == "candidate").to_numpy()]},
    )
