"""The sentences that the report adds to those of the result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from ...core.scenario.catalogue import all_sources
from ...core.text.summaries import heads_of
from ...core.text.wording import count, duration, percent
from ...language import current_language, tr
from ..results.run import Run, Summary
from ..results.street import lost_on_the_street
from ..results.tables import Table
from ..text import closed_up

SHORT_VALUE = 24
"""Assumptions of up to this many letters are printed two to a row."""
MARSHALLED = 3
"""How many of the junctions that cost the most are named as the first to get a marshal."""
WORTH_A_MARSHAL = 1.05
"""Marshals are advised if the rehearsal loses anyone, or takes this many times the plan's time."""


def joined(sentences: Iterable[str]) -> str:
    """Return sentences as one paragraph."""
    return closed_up(" ".join(sentences))


def caveat_text(summary: Summary, caveat: Summary) -> str:
    """Return a caveat without the name of its file, which means nothing to the report's readers."""
    layers = {problem["problem"]: problem["layer"] for problem in summary["problems"]}
    return closed_up(caveat["text"].removeprefix(f"{layers.get(caveat.get('problem'))}: "))


def needs_marshals(summary: Summary) -> bool:
    """Whether the junctions cost lives or much time in the rehearsal."""
    return bool(summary.get("street_junctions")) and bool(
        lost_on_the_street(summary)
        or summary["street"]["time_s"] > WORTH_A_MARSHAL * summary["time_s"]
    )


def scenario_notes(runs: Sequence[Run]) -> Iterator[str]:
    """Yield the notes under the table of scenarios."""
    if any(run.summary.get("street") for run in runs):
        yield tr(
            "“Time” is a best case. “On the street” is the same plan in a simulation, with "
            "queues and giving way."
        )
    yield tr(
        "The time runs from setting out until the last person who is saved is safe. A plan "
        "that strands more people can end sooner, so compare times only when the stranded "
        "are equal."
    )


def no_difficult_area(summary: Summary) -> str:
    """Say why a report has no difficult area."""
    if summary.get("wave"):
        return tr("This result does not hold the difficult area. Run the plan again to get it.")
    return tr(
        "The difficult area is where people cannot walk to safety before the water comes. It "
        "could not be worked out, because neither the water's arrival nor a deadline was given."
    )


def measures(summary: Summary) -> Iterator[str]:
    """Yield what the town can do, the gravest first. Each follows from figures of this result."""
    heads, difficult = heads_of(summary), summary.get("difficult")
    if heads.stranded:
        yield tr(
            "Find a way out for the {count} people whom this plan does not save. The first page "
            "says why, and its map shows where.",
            count=count(heads.stranded),
        )
    if lost := lost_on_the_street(summary):
        yield tr(
            "Do not rely on this plan as it stands: with queues on the street, {count} people "
            "whom it counts as safe are not.",
            count=count(lost),
        )
    if heads.unplanned:
        yield tr(
            "Make a plan for the {count} people who live beyond the data.",
            count=count(heads.unplanned),
        )
    if difficult and difficult["with_buildings"]:
        yield tr(
            "Provide towers or evacuation buildings in the difficult area, where {count} people "
            "have no refuge within a walk.",
            count=count(difficult["with_buildings"]),
        )
    if not summary.get("wave") and not difficult:
        yield tr(
            "Obtain the water's arrival times, and plan again with them. In this plan the last "
            "are safe {time} after the earthquake.",
            time=duration(summary["delay_s"] + summary.get("last_arrival_s", summary["time_s"])),
        )
    if summary["evacuated"]:
        yield tr(
            "Practise setting out within {delay} of the earthquake. Every figure counts on it.",
            delay=duration(summary["delay_s"], round_down=True),
        )
        yield from _traffic(summary)
    if summary.get("rule") != "signposts":
        yield tr(
            "Before telling residents where to go, make a plan to announce, with one arrow at "
            "each junction. This plan may send neighbours different ways."
        )
    elif not lost:
        yield tr("Put up the signs, and give every district its sheet.")


def _traffic(summary: Summary) -> Iterator[str]:
    if summary["by_car"]:
        yield tr(
            "Agree beforehand who drives. The plan counts on {share} going by car, and on "
            "everyone else walking.",
            share=percent(summary["car_share"]),
        )
    if needs_marshals(summary):
        worst = summary["street_junctions"][:MARSHALLED]
        yield tr(
            "Post marshals at the junctions listed below. The first {count} cause {share} of all "
            "delay on the street.",
            count=len(worst),
            share=percent(sum(junction["lost_share"] for junction in worst)),
        )


def assumption_tables(summary: Summary) -> list[Table]:
    """Return the layers and whatever is long, and then the rest in two halves side by side."""
    columns = [tr("Assumption"), tr("Value")]
    long: list[list[str]] = []
    short: list[list[str]] = []
    for row in summary["assumptions"]:
        is_long = row["key"] in all_sources() or len(row["text"]) > SHORT_VALUE
        (long if is_long else short).append([row["label"], row["text"]])
    half = (len(short) + 1) // 2
    pairs = zip_longest(short[:half], short[half:], fillvalue=["", ""])
    return [Table(columns, long), Table(columns * 2, [left + right for left, right in pairs])]


def limits(summary: Summary) -> Iterator[str]:
    """Yield what the model leaves out, and what its words mean."""
    yield tr(
        "“Proven” means that no plan does better on this road network, with these assumptions "
        "and this time step. It does not vouch for the data."
    )
    if summary.get("wave"):
        yield tr(
            "A margin is how far ahead of the water someone stays. The safest plan saves the most "
            "people, then keeps the widest margin in whole time steps, and then ends soonest."
        )
    yield tr(
        "Everyone sets out at the same moment and keeps to one way of travelling. Each road "
        "is shared between walkers and cars in one way throughout. Speeds do not fall in "
        "crowds, and junctions cause no delay, except in the simulations on the street. Slopes "
        "count only if an elevation layer was given, as set under “Assumptions”."
    )
    yield tr(
        "Collapsed buildings, damaged bridges and accidents count only if they were entered "
        "as a what-if. The water stops people only if its arrival or a deadline was given."
    )
    yield tr(
        "A census is spread over the streets, which gives fractions of people. They are printed "
        "as whole people, and those who are not saved are rounded up."
    )
    if current_language() != "en":
        yield tr("The translation of this report is model-made.")
