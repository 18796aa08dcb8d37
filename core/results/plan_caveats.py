"""The caveats that only a plan shows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from ...language import tr
from ..caveat import EVERYONE, Caveat, Remedy
from ..inputs.notes import examples
from ..model import Bools, Floats
from ..network.mapped import MappedNetwork
from ..network.terrain.levels import least_depth_m
from ..planning.columns import total
from ..planning.journeys import Journeys
from ..planning.question import Answers
from ..planning.study import candidate_sites
from ..questions.day_and_night import DayAndNight
from ..questions.day_and_night_words import about_case
from ..text.wording import amount, count, duration
from .caveats import site_caveats

MOST_PERCENT = 95
"""The rest are “a few”."""
TAIL_FACTOR, LEAST_TAIL_S = 1.5, 180
"""A few set the time if they take this many times as long as the others, and this much longer."""
PLACES_NAMED = 3


def plan_caveats(answers: Answers) -> Iterator[Caveat]:
    """Yield what the main plan of `answers` rests on."""
    journeys, limit = answers.journeys, answers.limit
    if limit is not None:
        text = tr("A better plan may exist. {limit}", limit=limit.text())
        yield Caveat("unfinished", text, EVERYONE, limit.remedy())
    arrivals = total(journeys.site, journeys.people, len(journeys.mapped.sites))
    yield from site_caveats(journeys.mapped, answers.scenario, arrivals)
    yield from _low_towers(journeys.mapped, arrivals)
    yield from _slow_few(journeys)
    yield from _behind_the_water(journeys)
    yield from _other_cases(answers, arrivals)


def _other_cases(answers: Answers, arrivals: Floats) -> Iterator[Caveat]:
    """Say why those whom another case's plan counts as safe may not be, if that is news."""
    others = DayAndNight().answer_in(answers)
    if others is None:
        return
    said = {caveat.code for caveat in _doubts(answers, arrivals)}
    for name, other in others.planned.items():
        own = total(other.journeys.site, other.journeys.people, len(other.main.mapped.sites))
        for caveat in _doubts(other, own):
            if caveat.code not in said:
                yield replace(caveat, text=about_case(name, caveat.text))


def _doubts(answers: Answers, arrivals: Floats) -> Iterator[Caveat]:
    yield from site_caveats(answers.main.mapped, answers.scenario, arrivals)
    yield from _low_towers(answers.main.mapped, arrivals)
    yield from _behind_the_water(answers.journeys)


def _low_towers(mapped: MappedNetwork, arrivals: Floats) -> Iterator[Caveat]:
    """Hold the height of the chosen towers against the depth there, as for existing sites."""
    towers = mapped.sites.assign(people=arrivals).iloc[candidate_sites(mapped)]
    towers = towers[(towers["people"] > 0) & (towers["height_m"] > 0)]
    if towers.empty:
        return
    depth_m = least_depth_m(mapped.hazard, shapely.get_coordinates(towers.geometry.to_numpy()))
    low = towers[towers["height_m"].round(6) <= depth_m]
    if len(low):
        text = tr(
            "New towers of {height} m are not above the water, which is at least {depth} m deep "
            "({names}). The plan counts people there as safe.",
            height=amount(low["height_m"].max()),
            depth=amount(depth_m[towers.index.isin(low.index)].min()),
            names=examples(low["name"]),
        )
        remedy = Remedy(tr("Raise “Height of a tower”, and plan again."))
        yield Caveat("tower_under_water", text, float(low["people"].sum()), remedy)


def _behind_the_water(journeys: Journeys) -> Iterator[Caveat]:
    """Count those whom only the rounding to time steps has saved."""
    late = journeys.margin_s < 0
    if not late.any():
        return
    people = float(journeys.people[late].sum())
    text = tr(
        "{count} people are counted as saved, but by the exact lengths of their routes the water "
        "or the deadline may come up to {time} before them.",
        count=count(people),
        time=duration(-journeys.least_margin_s),
    )
    remedy = tr("Plan with a shorter “Time step”, or for a wider margin.")
    yield Caveat("negative_margin", text, people, Remedy(remedy))


def _slow_few(journeys: Journeys) -> Iterator[Caveat]:
    curve, time_s = journeys.curve(), journeys.case.time_s
    safe = np.round(curve["safe"], 3)
    most_s = curve["time_s"][np.argmax(100 * safe >= MOST_PERCENT * safe[-1])]
    if time_s < max(TAIL_FACTOR * most_s, most_s + LEAST_TAIL_S):
        return
    late = journeys.planned_s > most_s + journeys.network.step_s / 2
    people = float(journeys.people[late].sum())
    text = tr(
        "A few people set the time: {percent} % of those saved are safe in {most}, and the last "
        "{count} take up to {time}.",
        percent=MOST_PERCENT,
        most=duration(most_s),
        count=count(people),
        time=duration(time_s),
    )
    places = _slowest_places(journeys, late)
    if places:
        text += " " + tr("The slowest start in {places}.", places=examples(places[:PLACES_NAMED]))
    remedy = tr("Look for a nearer site or exit for them, or ask “Where to build towers”.")
    yield Caveat("slow_few", text, people, Remedy(remedy))


def _slowest_places(journeys: Journeys, late: Bools) -> list[str]:
    """Return the districts of the `late` routes, or else their first streets, the slowest first."""
    mapped = journeys.mapped
    streets = pd.Series(mapped.roads["name"].to_numpy()[journeys.leg_road], journeys.leg_route)
    first_street = streets[~streets.index.duplicated()].reindex(range(len(late)), fill_value="")
    district = mapped.sources["district"].to_numpy()[journeys.source]
    names = np.where(district != "", district, first_street)[late]
    order = np.lexsort((-journeys.people[late], -journeys.arrive_s[late]))
    return [str(name) for name in dict.fromkeys(names[order]) if name]
