"""Tells stretches of dry road that lead inland from those that may be piers or bridges."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...inputs.notes import Notes
from ...inputs.town import Town
from ...model import Bools, Floats, Ints
from ..topology.graph import Graph, first_of_each
from .zone import Zone

# "Depth" is how far a stretch gets from the hazard. Each limit is a metre under its round number,
# so that reprojection cannot tip a case that is exactly on it.
STREETS_LENGTH_M, STREETS_DEPTH_M = 499, 99
"""Streets of this length and depth, with a junction, are inland."""
INLAND_DEPTH_M = 399
"""Any stretch this deep is inland."""
CROSSING_DEPTH_M = 999
"""The same for a straight road from hazard to hazard, which may be a bridge."""
LEAST_DEPTH_M = 39
"""A shallower stretch is not accepted for having a site, or land in sight."""
PIER_DEPTH_M = 151
"""A lone spur no deeper than this may be a pier, and is taken only as a last resort."""
SIGHT_M = 301
"""A spur is on land if its tip is this close to accepted land, with no hazard between."""
SITE_M = 60
"""A site on open ground this close to a stretch shows that it is on land."""


def describe_stretches(
    graph: Graph, dry: Bools, stretch: Ints, depth: Floats, by_site: Bools
) -> pd.DataFrame:
    """Return one row per stretch. `stretch`, `depth` and `by_site` are by vertex."""
    count = int(stretch.max()) + 1
    deepest = first_of_each(stretch, -depth)
    degree = np.bincount(graph.ends[dry].ravel(), minlength=len(graph.xy))
    contact = graph.touched_by(~dry) & (degree > 0)
    spread = pd.DataFrame(graph.xy[contact]).groupby(stretch[contact])
    span = np.hypot(*(spread.max() - spread.min()).reindex(range(count), fill_value=0).to_numpy().T)
    length = np.bincount(stretch[graph.tail], graph.length * dry, count)
    return pd.DataFrame(
        {
            "depth": depth[deepest],
            "tip": shapely.points(graph.xy[deepest]),
            "touches": np.bincount(stretch, contact, count) > 0,
            "streets": (np.bincount(stretch, degree > 2, count) > 0) & (length >= STREETS_LENGTH_M),
            "crossing": length < 1.3 * span,
            "site": np.bincount(stretch, by_site & (depth > 0), count) > 0,
        }
    )


def accept_stretches(
    graph: Graph, facts: pd.DataFrame, stretch: Ints, zone: Zone, town: Town, notes: Notes
) -> Bools:
    """Return the stretches that are plainly inland, and the spurs within sight of those.

    Heights overrule the shape of a stretch where `facts` says that it is `high` or `low`.
    """
    depth, streets, crossing = (facts[name].to_numpy() for name in ("depth", "streets", "crossing"))
    inland: Bools = depth >= np.where(crossing & ~streets, CROSSING_DEPTH_M, INLAND_DEPTH_M)
    inland |= streets & (depth >= STREETS_DEPTH_M)
    inland |= facts["site"].to_numpy() & (depth >= LEAST_DEPTH_M)
    high = facts["high"].to_numpy()
    low = facts["low"].to_numpy() & (depth < CROSSING_DEPTH_M) & ~facts["site"].to_numpy()
    if town.marked_exits:
        return np.asarray(inland & ~low | high)
    spur = ~inland & (streets | ~crossing) & facts["touches"].to_numpy() & (depth > 0)

    # Where the roads stop soon after the hazard, the spurs that go farthest are the best guess.
    network = np.zeros(len(facts), dtype=np.int64)
    network[stretch] = graph.components()
    farthest = pd.Series(depth * spur).groupby(network).transform("max").to_numpy()
    guessed = spur & ~np.isin(network, network[inland]) & (depth >= 0.74 * farthest)
    if len(town.sites) or inland.any():
        guessed &= streets | (depth > PIER_DEPTH_M)
    guessed &= ~high & ~low
    message = tr(
        "The roads end soon after the hazard, so short dry stretches were taken as exits: "
        "{count}. Check that none is a pier, or give roads that reach farther inland.",
        count=guessed.sum(),
    )
    notes.add("exit_doubtful", message, guessed.sum(), facts["tip"][guessed])

    accepted: Bools = inland & ~low | high | guessed
    others = np.flatnonzero(spur & ~accepted & ~low & (depth >= LEAST_DEPTH_M))
    tips, land = facts["tip"].to_numpy()[others], shapely.points(graph.xy[accepted[stretch]])
    which, seen = shapely.STRtree(land).query(tips, predicate="dwithin", distance=SIGHT_M)
    sight = shapely.shortest_line(tips[which], land[seen])
    accepted[others[which[~shapely.intersects(zone.danger, sight)]]] = True
    return accepted
