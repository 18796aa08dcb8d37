"""How the people of each source fare, on foot and by car, in the plan and in its rehearsal."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...model import CAR, WALK, Bools, Floats
from ...planning.columns import greatest, least, total
from ...planning.journeys import Journeys
from ...planning.rehearsed import Rehearsed
from ...signposts import Ground
from ...signposts.signs import NO_WAY
from .ways import Ways


def find_residents(
    ground: Ground, ways: Sequence[Ways], journeys: Journeys, rehearsed: Rehearsed, drives: Bools
) -> pd.DataFrame:
    """Return a row for each source and each `kind` (`WALK` or `CAR`) by which its people go.

    The columns are `source`, `row` (its district), `kind`, `vertex`, `site` (or `NO_WAY`),
    `people`, `cannot_walk`, `not_safe`, `in_danger`, `cars`, and three times: `time_s` (of the last
    in the rehearsal), `needed_s` (the same, or else on empty roads) and `margin_s`.

    A source whose fraction of a person was rounded away has a row too, since someone lives there.
    """
    mapped, count = ground.mapped, len(ground.people)
    source, carried = np.arange(count), journeys.by_mode(journeys.source, count)
    left = np.round(journeys.left)
    riders = ground.travellers(drives)[:, CAR]
    left_by_car = np.where(ground.can_walk, np.clip(riders - carried[CAR], 0, left), left)
    would_ride = drives[ground.district] & (ways[CAR].site[ground.vertex[:, CAR]] != NO_WAY)
    would_ride &= np.isfinite(mapped.source_times_s("access")[:, CAR])
    would_ride |= ~ground.can_walk
    tables = []
    for kind, stranded in ((WALK, left - left_by_car), (CAR, left_by_car)):
        way, vertex, mode = ways[kind], ground.vertex[:, kind], ground.modes[:, kind]
        people, played = carried[kind] + stranded, _played(ground, rehearsed, kind, carried[kind])
        access_s = mapped.source_times_s("access")[source, mode]
        at_door_s = mapped.source_times_s("latest")[source, mode] - ground.settings.delay_s
        with np.errstate(invalid="ignore"):
            spare_s = np.fmin(at_door_s, way.leave_by_s[vertex, mode] - access_s)
        empty_s = access_s + way.empty_s[vertex, mode]
        empty_s[np.isinf(empty_s)] = np.nan
        not_safe = np.minimum(stranded + played["lost"], people)
        columns = {
            "source": source,
            "row": ground.district,
            "kind": kind,
            "vertex": vertex,
            "site": way.site[vertex],
            "people": people,
            "cannot_walk": people * mapped.sources["must_drive"].to_numpy(bool),
            "not_safe": not_safe,
            "in_danger": (not_safe > 0) | ((people == 0) & ~(spare_s >= 0)),
            "cars": played["parties"] * (kind == CAR),
            "time_s": played["time_s"],
            "needed_s": np.where(np.isnan(played["time_s"]), empty_s, played["time_s"]),
            "margin_s": np.where(np.isnan(played["margin_s"]), spare_s, played["margin_s"]),
        }
        nobody = (ground.people == 0) & (would_ride == (kind == CAR))
        tables.append(pd.DataFrame(columns)[(people > 0) | nobody])
    return pd.concat(tables, ignore_index=True)


def _played(ground: Ground, rehearsed: Rehearsed, kind: int, planned: Floats) -> dict[str, Floats]:
    """Return the rehearsal by source. The time is `inf` if anyone never arrives."""
    parties, outcome, count = rehearsed.script.parties, rehearsed.outcome, len(planned)
    of_kind = (parties.mode == CAR) == (kind == CAR)
    rows = of_kind[outcome.party] & (outcome.people > 0)
    source, people = parties.source[outcome.party][rows], outcome.people[rows].astype(float)
    time_s = greatest(source, outcome.arrive_s[rows], count)
    margin_s = least(source, outcome.margin_s[rows], count)
    lost = total(source, people * ~outcome.is_safe[rows], count)
    # Neighbours who share a car are played under one source. The other takes the corner's worst.
    elsewhere = np.maximum(planned - total(source, people, count), 0)
    vertex, size = ground.vertex[:, kind], ground.safety
    return {
        "time_s": np.where(elsewhere > 0, greatest(vertex, time_s, size)[vertex], time_s),
        "margin_s": np.where(elsewhere > 0, least(vertex, margin_s, size)[vertex], margin_s),
        "lost": lost + np.minimum(elsewhere, total(vertex, lost, size)[vertex]),
        "parties": np.bincount(parties.source[of_kind], minlength=count).astype(float),
    }
