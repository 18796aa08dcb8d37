"""Where a rehearsal goes wrong: the junctions that cost the most, and who is caught."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ...language import tr
from ..planning.columns import finite, layer, texts
from ..planning.finding import Finding, FindingLayer
from ..planning.rehearsed import Rehearsed
from ..street import CONFLICTS
from ..text.conflicts import conflict_names
from ..text.wording import NOTHING, count, percent

ON_THE_MAP, IN_THE_TABLE = 20, 10
LEAST_DELAY_S = 60.0
"""A junction at which everyone together loses less than this is not worth naming."""


def costly_junctions(rehearsed: Rehearsed) -> Finding:
    """Rank the junctions by the time lost at them and in the queues behind them."""
    delay_s, mapped = rehearsed.outcome.delay_s, rehearsed.mapped
    at_each_s = delay_s.sum(axis=1)
    worst = np.argsort(-at_each_s, kind="stable")[:ON_THE_MAP]
    worst = worst[at_each_s[worst] >= LEAST_DELAY_S]
    conflicts = [CONFLICTS[kind] for kind in delay_s[worst].argmax(axis=1)]
    names = [_road_names(rehearsed, vertex) for vertex in worst]
    columns = {
        "rank": np.arange(1, len(worst) + 1),
        "vertex": worst,
        "name": texts(names),
        "conflict": texts(conflicts),
        "lost_min": (at_each_s[worst] / 60).round(1),
        "lost_share": (at_each_s[worst] / max(at_each_s.sum(), 1)).round(4),
    }
    entries = pd.DataFrame(columns).to_dict("records")
    rows = [
        [
            str(entry["rank"]),
            entry["name"] or NOTHING,
            conflict_names()[entry["conflict"]],
            count(entry["lost_min"]),
            percent(entry["lost_share"]),
        ]
        for entry in entries[:IN_THE_TABLE]
    ]
    text = tr(
        "The rehearsal loses the most time at these places. A queue that backs up is charged to "
        "the place that causes it. Where streams meet, consider a marshal or another route."
    )
    table = layer(mapped, mapped.vertices.geometry.to_numpy()[worst], **columns)
    return Finding(
        "street_junctions",
        entries,
        tr("Junctions that cost the most"),
        [text if rows else tr("In the rehearsal no junction holds people up.")],
        [tr("Rank"), tr("Roads"), tr("Conflict"), tr("Lost (person-minutes)"), tr("Of all delay")],
        rows,
        [FindingLayer("street_junctions", "Point", table)],
    )


def caught_layer(rehearsed: Rehearsed) -> list[FindingLayer]:
    """Return those who set out but are not safe, at the middle of their road or at a vertex."""
    outcome, streets = rehearsed.outcome, rehearsed.script.streets
    fate = np.select([outcome.is_caught, outcome.in_gridlock], ["caught", "gridlock"], "no_site")
    rows = pd.DataFrame(
        {
            "fate": fate,
            "road": outcome.road,
            "vertex": np.where(outcome.road < 0, outcome.vertex, -1),
            "people": outcome.people,
            "time_s": np.maximum(finite(outcome.caught_s), 0).round(1),
            "margin_s": finite(outcome.margin_s).round(1),
        }
    )[~outcome.is_safe]
    places = rows.groupby(["fate", "road", "vertex"], as_index=False).agg(
        {"people": "sum", "time_s": "min", "margin_s": "min"}
    )
    road, vertex = places["road"].to_numpy(np.int64), places["vertex"].to_numpy(np.int64)
    points = shapely.points(streets.xy[vertex])
    middles = shapely.line_interpolate_point(streets.lines[road[road >= 0]], 0.5, normalized=True)
    points[road >= 0] = middles
    table = layer(
        rehearsed.mapped,
        points,
        fate=texts(places["fate"]),
        people=places["people"],
        road=pd.Series(road, dtype="Int64").mask(road < 0),
        time_s=places["time_s"],
        margin_s=places["margin_s"],
    )
    return [FindingLayer("street_caught", "Point", table)]


def _road_names(rehearsed: Rehearsed, vertex: int) -> str:
    meets = (rehearsed.script.streets.ends == vertex).any(axis=1)
    names = rehearsed.mapped.roads["name"][meets].dropna()
    return " / ".join(dict.fromkeys(str(name) for name in names if name))
