"""Names what is wrong with an elevation layer, as seen from the roads."""

from __future__ import annotations

import numpy as np
import shapely

from ....language import tr
from ...caveat import EVERYONE, Remedy
from ...errors import InputError
from ...inputs.notes import Notes
from ...inputs.town import Town
from ...model import Floats
from ...text.wording import amount, percent
from ..topology.graph import Graph
from .profile import Parts, Profile

STEEPEST_GRADE = 0.6
"""About that of a flight of stairs. A steeper road is a flaw of the data."""
LARGE_GAP_SHARE = 0.1
"""With more of the roads' length than this in gaps, the times are in doubt."""
ROUGH_M, ROUGH_SHARE = 2.0, 0.1
"""Roofs and trees show as this share of the roads being this far from an even slope."""
HIGHEST_FLOOD_M = 25.0
"""A tsunami may run higher up a valley, but not over half of a town's flooded roads."""
STEEPEST_TOWN = 0.2
"""Even in a town on a hillside, half of the roads are gentler than this."""


def note_doubts(town: Town, graph: Graph, parts: Parts, profile: Profile, notes: Notes) -> None:
    """Note gaps, cliffs, and heights that cannot be those of the ground in metres."""
    known = ~np.isnan(profile.surveyed_m)
    if not known.any():
        raise InputError(
            tr(
                "{layer}: It has no height under any road. Check that it covers the town and has "
                "its true coordinate system (CRS).",
                layer=notes.layer,
            )
        )
    gap = parts.on_ground & ~known[parts.ends].all(axis=1)
    share = parts.length_m[gap].sum() / parts.length_m.sum()
    message = tr(
        "It has no heights for {length} m of the roads ({share}), which are taken to run straight "
        "between the heights around them, or level.",
        length=amount(round(parts.length_m[gap].sum())),
        share=percent(share),
    )
    where = graph.lines[np.unique(parts.link[gap])]
    if share > LARGE_GAP_SHARE:
        remedy = Remedy(tr("Add the missing tiles, since any hill there is not counted."))
        notes.caveat("elevation_gap", message, EVERYONE, where, remedy=remedy)
    else:
        notes.add("elevation_gap", message, len(where), where)

    cliffs = graph.lines[np.unique(parts.link[np.abs(profile.grade) > STEEPEST_GRADE])]
    message = tr(
        "Roads that it makes steeper than stairs, and so very slow: {count}. Check for bridges and "
        "tunnels that are not marked as such.",
        count=len(cliffs),
    )
    notes.add("elevation_cliff", message, len(cliffs), cliffs)

    measured = parts.on_ground & ~gap
    flooded = shapely.intersects_xy(town.hazard, *parts.xy[known].T)
    height_m = profile.surveyed_m[known]
    if (profile.roughness_m[known] > ROUGH_M).mean() > ROUGH_SHARE:
        message = tr(
            "Its heights jump up and down along the roads, so it seems to show roofs and trees, or "
            "something other than the ground."
        )
        remedy = Remedy(tr("Use a model of the bare ground (a DEM or DTM, not a DSM)."))
        notes.caveat("elevation_not_ground", message, EVERYONE, remedy=remedy)
    elif (
        _median(height_m[flooded]) > HIGHEST_FLOOD_M
        or _median(np.abs(profile.grade[measured])) > STEEPEST_TOWN
    ):
        message = tr(
            "It makes the town improbably high or steep. Check that it holds heights above sea "
            "level, and set “unit” to ft if they are in feet."
        )
        notes.add("elevation_improbable", message)


def _median(values: Floats) -> float:
    return float(np.median(values)) if len(values) else 0.0
