"""The form's further questions."""

from __future__ import annotations

from ...language import tr
from .spec import Choice, Column, Flag, Group, Item, Number, Source


def questions() -> tuple[Group, ...]:
    """Return one group for each question."""
    return (
        Group(tr("A plan that can be announced"), _rules()),
        Group(tr("Race the water"), _wave()),
        Group(tr("Who can drive"), _cars()),
        Group(tr("Bottlenecks and today's practice"), _diagnosis()),
        Group(tr("Where to build towers"), _towers()),
    )


def _rules() -> tuple[Item, ...]:
    own = tr("For “Use my road split”. The roads layer of an earlier result has this field.")
    return (
        Choice(
            "settings.rule",
            tr("Rule"),
            tr(
                "A stricter rule is easier to signpost but can take longer; the result says how "
                "much. These plans are hard to prove, so set a time limit or use “Stop”."
            ),
            (
                (tr("None (quickest)"), "continuous"),
                (tr("Whole lanes and whole people"), "whole-lanes"),
                (tr("Use my road split"), "own-split"),
                (tr("Each district walks or drives"), "districts"),
                (tr("Each district walks or drives to one site"), "district-sites"),
            ),
        ),
        Column("roads.walk_width", tr("Width for walkers"), own),
        Column("roads.car_width", tr("Width for cars"), own),
        Column("roads.car_direction", tr("Direction of cars"), own),
    )


def _wave() -> tuple[Item, ...]:
    return (
        Source(
            "wave",
            tr("Arrival of the water"),
            tr(
                "A raster or polygons of arrival times, or a folder of depth rasters that are "
                "named by time. Times count from the earthquake."
            ),
            ("polygon", "raster"),
        ),
        Column("wave.time", tr("Arrival time"), tr("When the water reaches each polygon.")),
        Choice(
            "wave.unit",
            tr("Times are in"),
            tr("The unit of arrival times that do not state their own."),
            (
                (tr("seconds, unless stated"), ""),
                (tr("seconds"), "s"),
                (tr("minutes"), "min"),
                (tr("hours"), "h"),
            ),
        ),
        Number(
            "settings.flood_depth_m",
            tr("Depth that closes a road"),
            tr("0.3 m is reported as the figure of Japan's Cabinet Office."),
            *("m", 0, 100, 2),
        ),
        Number(
            "settings.deadline_s",
            tr("Deadline"),
            tr("One time, from the earthquake, by which everyone must be safe."),
            *(tr("min"), 0, 16_000, 1, 1 / 60),
            unset=tr("none"),
        ),
        Flag(
            "questions.longest_delay",
            tr("Find the latest safe start"),
            tr("The longest delay before setting out at which everyone is still saved."),
        ),
    )


def _cars() -> tuple[Item, ...]:
    return (
        Number(
            "settings.car_share_limit",
            tr("May go by car"),
            tr("The largest share of the people of any place who may go by car."),
            *("%", 0, 100, 1, 100),
        ),
        Column(
            "population.car_share",
            tr("… by area"),
            tr("The share who may go by car, from 0 to 1, in each population feature."),
            "share",
        ),
        Number(
            "settings.must_drive_share",
            tr("Cannot walk"),
            tr("The share of people who must be driven."),
            *("%", 0, 100, 1, 100),
        ),
        Column(
            "population.must_drive",
            tr("… by area"),
            tr("The number of people who must be driven, in each population feature."),
        ),
        Column(
            "sites.parking", tr("Parking spaces"), tr("How many cars each site takes."), "number"
        ),
        Flag(
            "questions.car_tradeoff",
            tr("Chart time against the share who may drive"),
            tr("Plans again for several shares, so it takes several times as long."),
        ),
    )


def _diagnosis() -> tuple[Item, ...]:
    return (
        Number(
            "questions.bottlenecks",
            tr("Bottlenecks to find"),
            tr("Ranks the roads and sites that hold people back, and what enlarging each gains."),
            *("", 0, 100),
        ),
        Flag(
            "questions.today",
            tr("Compare with walking to the nearest site"),
            tr("Today's practice, with the same roads and sites, and a map of walking minutes."),
        ),
    )


def _towers() -> tuple[Item, ...]:
    return (
        Number(
            "questions.towers.count",
            tr("Towers to build"),
            tr("Chooses the towers that save the most people, and then the most time."),
            *("", 0, 1000),
            unset=tr("not asked"),
        ),
        Number(
            "questions.towers.budget",
            tr("Or a budget"),
            tr("In the unit of the candidates' cost."),
            *("", 0, 10**15, 1),
            unset=tr("not asked"),
        ),
        Source(
            "candidates",
            tr("Candidate places"),
            tr("Where a tower could stand. Without a layer, places are proposed."),
            ("point", "polygon", "table"),
        ),
        Column(
            "candidates.capacity", tr("Capacity"), tr("How many people each site takes."), "number"
        ),
        Column("candidates.cost", tr("Cost"), tr("What the tower would cost."), "number"),
        Column("candidates.name", tr("Name"), tr("The name shown in the results.")),
        Number(
            "questions.towers.capacity",
            tr("Size of a tower"),
            tr("For candidates that have no capacity of their own."),
            *(tr("people"), 0, 10**9),
        ),
        Number(
            "questions.towers.propose",
            tr("Places to propose"),
            tr("Used when there is no layer of candidates."),
            *("", 1, 200),
        ),
    )
