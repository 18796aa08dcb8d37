"""The plan beside others: the base case, today's practice, other shares of drivers."""

from __future__ import annotations

import numpy as np
from geopandas import GeoDataFrame

from ...language import tr
from ..model import Floats, Ints
from ..planning.answers import SAME_PEOPLE, Answers, Case
from ..text.wording import NOTHING, count, duration, percent
from .finding import Finding, proof_caveat, rule_caveat
from .journeys import Journeys, column, finite, greatest, total
from .outcomes import difference, difference_text, outcome, outcome_cells, outcome_columns
from .places import layer, ratio, texts


def what_if(now: Journeys, base: Case) -> Finding:
    """Compare the what-if with the base case, in all and place by place."""
    before = Journeys(base, now.settings)
    affected = _affected_layer(now, before)
    value = {
        "base": {**outcome(base), "curve": before.curve()},
        **difference(now.case, base),
        "affected": round(float(affected["people"].sum()), 6),
    }
    text = [
        difference_text(tr("What-if"), now.case, base),
        tr(
            "{count} people start where someone is stranded, loses their route or arrives later.",
            count=count(value["affected"]),
        ),
        *proof_caveat(value["proven"]),
    ]
    rows = [
        [tr("Base case"), *outcome_cells(base, cars=True)],
        [tr("What-if"), *outcome_cells(now.case, cars=True)],
    ]
    columns = [tr("Plan"), *outcome_columns(cars=True)]
    return Finding("what_if", value, tr("What-if"), text, columns, rows, {"affected": affected})


def _affected_layer(now: Journeys, before: Journeys) -> GeoDataFrame:
    """Compare home by home, since a closure regroups the sources; show it at the base's vertex."""
    mapped, size = now.mapped, now.network.vertex_count
    placed = before.mapped.homes["source"].to_numpy() >= 0
    was, is_now = (each.mapped.homes["source"].to_numpy()[placed] for each in (before, now))
    people, vertex = column(before.mapped.homes, "people")[placed], before.source_home[was]

    def headcount(journeys: Journeys, source: Ints, on_routes: Floats) -> Floats:
        everyone = journeys.network.sources.people
        share = ratio(total(journeys.source, on_routes, len(everyone)), everyone)
        # A source of -1 takes the appended value; one that rounding has emptied strands nobody.
        return total(vertex, people * np.append(np.nan_to_num(share, nan=1), 0)[source], size)

    def safe_s(journeys: Journeys, source: Ints) -> Floats:
        last_s = greatest(journeys.source, journeys.arrive_s, len(journeys.network.sources.people))
        return greatest(vertex, np.append(last_s, np.nan)[source], size)

    changed = column(mapped.roads, "changed")[before.leg_road]
    hit = total(before.leg_route, changed, len(before.people)) > 0
    hit |= now.network.sites.capacity[before.site] == 0
    rerouted = total(before.home, before.people * hit, size)
    fewer = headcount(before, was, before.people) - headcount(now, is_now, now.people)
    later_s = safe_s(now, is_now) - safe_s(before, was)
    effect = np.select(
        [fewer > SAME_PEOPLE / 5, rerouted > 0, later_s > now.network.step_s],
        ["stranded", "rerouted", "later"],
        "",
    )
    return layer(
        mapped,
        mapped.vertices.geometry,
        people=total(vertex, people, size),
        fewer_saved=fewer.round(6),
        later_s=later_s,
        rerouted=rerouted,
        effect=texts(effect),
    )[effect != ""]


def today(answers: Answers, case: Case) -> Finding:
    """Compare with everyone walking to the nearest site, and map the minutes of that walk."""
    journeys, mapped = Journeys(case, answers.scenario.settings), case.mapped
    walk_s, roads = column(mapped.vertices, "walk_s"), mapped.network.roads
    # The farthest point of a road is where the ways out through its two ends meet.
    ends_s, along_s = walk_s[[roads.tail, roads.head]], column(mapped.roads, "walk_s")
    farthest_s = np.maximum((ends_s.sum(axis=0) + along_s) / 2, ends_s.max(axis=0))
    farthest_s[roads.width == 0] = np.nan
    minutes = layer(
        mapped, mapped.roads.geometry, road=np.arange(len(along_s)), minutes=finite(farthest_s) / 60
    )
    home_s = walk_s[journeys.source_home] + column(mapped.sources, "walk_access_s")
    home_s = home_s[np.isfinite(home_s) & (mapped.network.sources.people > 0)]
    longest_s = round(float(home_s.max()), 1) if len(home_s) else None

    name = tr("Everyone walks to the nearest site with room")
    text = [difference_text(name, case, answers.main)]
    if longest_s is not None:
        text.append(tr("With no crowding, the longest walk is {time}.", time=duration(longest_s)))
    return Finding(
        "today",
        {**outcome(case), "curve": journeys.curve(), "longest_walk_s": longest_s},
        tr("Against today's practice"),
        text,
        [tr("Plan"), *outcome_columns(cars=True)],
        [
            [name, *outcome_cells(case, cars=True)[:-1], NOTHING],
            [tr("This plan"), *outcome_cells(answers.main, cars=True)],
        ],
        {"walk_minutes": minutes},
    )


def cars_needed(answers: Answers, cases: list[Case]) -> Finding:
    """List the fewest who must drive for each evacuation time."""
    proven = [
        case.plan.proven and (case.plan.fewest_cars or not case.plan.by_car) for case in cases
    ]
    text = [tr("The fewest who must drive to finish by each time, if the town chooses who does.")]
    return Finding(
        "cars_needed",
        # A bound on the time means nothing where the time is given.
        [{**outcome(c), "lower_bound_s": None, "proven": p} for c, p in zip(cases, proven)],
        tr("How many should drive"),
        [*text, *proof_caveat(all(proven)), *rule_caveat(answers)],
        outcome_columns(cars=True),
        [outcome_cells(case, cars=True, proven=each) for case, each in zip(cases, proven)],
    )


def car_tradeoff(answers: Answers, points: list[tuple[float, Case]]) -> Finding:
    """List the evacuation time against the share allowed to drive."""
    (_, fewest), (_, most) = points[0], points[-1]
    subject = tr(
        "If {low} may drive instead of {high}",
        low=percent(points[0][0]),
        high=percent(points[-1][0]),
    )
    text = [difference_text(subject, fewest, most)] if len(points) > 1 else []
    text.append(
        tr("This limit holds in every street, so the farthest walker can set the time for all.")
    )
    text += [*proof_caveat(all(case.plan.proven for _, case in points)), *rule_caveat(answers)]
    return Finding(
        "car_tradeoff",
        [{"allowed_share": share, **outcome(case)} for share, case in points],
        tr("If only some have a car"),
        text,
        [tr("Share who may drive"), *outcome_columns()],
        [[percent(share), *outcome_cells(case)] for share, case in points],
    )
