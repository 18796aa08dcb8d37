"""What was understood from a scenario's layers, before any solving."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...language import tr
from ..model import CLOSED
from ..network.mapped import MappedNetwork
from ..planning.columns import column
from ..planning.finding import Layers
from ..planning.workload import Workload
from ..scenario import Scenario
from ..text.wording import amount, count
from . import places
from .caveats import ranked_caveats, site_caveats
from .effort import effort_facts
from .roads import plain_roads_layer
from .summary import input_summary
from .tally import require_town_adds_up
from .water import water_layer

FORMAT = "mixevac-check/1"


def check_result(
    mapped: MappedNetwork, *, scenario: Scenario | None = None
) -> tuple[dict[str, Any], Layers]:
    """Return the contents of check.json and check.gpkg for the town `mapped`.

    With its `scenario`, caveats also say which keys to change.
    """
    require_town_adds_up(mapped)
    sites = places.sites_layer(mapped)
    is_exit = sites["kind"] == "exit"
    own = sites[~is_exit & (sites["kind"] != "candidate") & ~sites["closed"]]
    workload = Workload.of(mapped)
    summary = {
        "format": FORMAT,
        **input_summary(mapped),
        "people_off_network": round(float(mapped.unplaced["people"].sum()), 6),
        "people_cut_off": round(_cut_off(mapped), 6),
        "roads": len(mapped.roads),
        "vertices": len(mapped.vertices),
        "road_length_m": round(float(mapped.roads["length_m"].sum()), 1),
        "sites": len(own),
        "exits": int(is_exit.sum()),
        "site_capacity": float(own["capacity"].sum()),
        "unlimited_sites": int(own["capacity"].isna().sum()),
        "caveats": ranked_caveats(
            mapped, [*filter(None, [workload.shortage()]), *site_caveats(mapped, scenario)]
        ),
        "memory_bytes": round(workload.process_bytes),
        "warnings": [note.message for note in mapped.notes],
    }
    facts = {
        tr("People who must leave"): count(summary["people"]),
        tr("Of them, unable to reach a road"): count(summary["people_off_network"]),
        tr("Of them, with no way to a site"): count(summary["people_cut_off"]),
        tr("People outside the hazard area"): count(summary["people_outside"]),
        tr("Length of roads"): f"{summary['road_length_m'] / 1000:,.1f} km",
        tr("Exits to dry land"): count(summary["exits"]),
        tr("Sites in use"): count(summary["sites"]),
        tr("Of them, with no limit"): count(summary["unlimited_sites"]),
        tr("Places at the others"): count(summary["site_capacity"], round_down=True),
        tr("Time step"): tr("{s} s", s=amount(summary["step_s"])),
        tr("Coordinate system"): mapped.crs.name,
        **({} if scenario is None else effort_facts(workload, scenario)),
    }
    summary["facts"] = [{"label": label, "text": text} for label, text in facts.items()]
    maybe = {
        "problems": places.problems_layer(mapped),
        "sites": sites,
        "roads": plain_roads_layer(mapped),
        "hazard": places.hazard_layer(mapped),
        "water": water_layer(mapped, scenario.settings.delay_s if scenario else 0),
    }
    layers = {name: table for name, table in maybe.items() if table is not None}
    summary["layers"] = [*layers, "about"]
    return summary, layers


def _cut_off(mapped: MappedNetwork) -> float:
    sources = mapped.network.sources
    seconds = np.stack([column(mapped.vertices, "walk_s"), column(mapped.vertices, "car_s")])
    has_way = np.isfinite(seconds[[0, 1], sources.vertex]) & (sources.start != CLOSED)
    return float(sources.people[~has_way.any(axis=1)].sum())
