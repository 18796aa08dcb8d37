"""The stress test in words. Each function takes its part of the summary."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...language import tr
from ..caveat import Caveat, Remedy
from ..network.demand.classes import class_name
from ..planning.finding import Finding
from ..planning.stressed import MEASURES
from ..text.wording import NOTHING, count, duration

Numbers = Mapping[str, Any]
ENOUGH_RUNS = 20
"""With fewer, the worst day seen is likely to be better than the worst in twenty."""


def _causes() -> dict[str, str]:
    return {
        "plan": tr("Refuges out of reach, even undisturbed"),
        "late": tr("Setting out late"),
        "slow": tr("Uneven walking speeds"),
        "rubble": tr("Roads blocked by fallen buildings"),
        "driving": tr("Driving although told to walk"),
        "outside": tr("Drivers from outside the zone"),
    }


def _measure_names() -> dict[str, str]:
    return {
        "drills": tr("Drills"),
        "walls": tr("Walls"),
        "towers": tr("Towers"),
        "traffic_control": tr("Traffic control"),
    }


def _advice() -> dict[str, str]:
    return {
        "drills": tr("Spend on drills, so that people leave at once and drive only if told to."),
        "walls": tr(
            "Spend on walls: strengthen the houses and walls along the routes. Rubble stops "
            "cars, so also try a plan with fewer of them."
        ),
        "towers": tr("Spend on towers or other refuges nearer home, and on help for slow walkers."),
        "traffic_control": tr(
            "Spend on keeping outside traffic off the routes, and on telling who need not go."
        ),
    }


def verdict(numbers: Numbers) -> list[str]:
    """Return the sentences for the headline."""
    lost, time_s, text = numbers["not_safe"], numbers["time_s"], []
    if not numbers["has_water"]:
        text.append(tr("With no wave or deadline, the stress test can catch nobody."))
    if lost["worst"]:
        message = tr(
            "In the stress test, {median} people are not safe on a median day and {bad} on a bad "
            "one.",
            median=count(lost["median"]),
            bad=count(lost["bad"]),
        )
        text.append(message)
    elif numbers["has_water"]:
        text.append(tr("In the stress test nobody is caught on any day."))
    if numbers["people"] and not (numbers["has_water"] and lost["worst"]):
        message = tr(
            "Time under stress: {median} on a median day, {bad} on a bad one.",
            median=_time(time_s["median"]),
            bad=_time(time_s["bad"]),
        )
        text.append(message)
    if numbers["runs"] < numbers["runs_asked"]:
        message = tr(
            "It was stopped after {runs} of {asked} days.",
            runs=numbers["runs"],
            asked=numbers["runs_asked"],
        )
        text.append(message)
    return text


def advice(numbers: Numbers) -> list[str]:
    """Return what does the most harm, and what to spend on."""
    return [*_blame(numbers), *(_advice()[measure] for measure in numbers["spend_on"])]


def caveats(numbers: Numbers) -> list[Caveat]:
    """Return a caveat if a disturbed day loses people whom the plan counts as safe."""
    more = numbers["not_safe"]["bad"] - numbers["stranded"]
    if more < 1 - 1e-6 or not numbers["spend_on"]:
        return []
    remedy = Remedy(" ".join(_advice()[measure] for measure in numbers["spend_on"]))
    return [Caveat("stress", " ".join(_blame(numbers)), more, remedy)]


def explanation(numbers: Numbers) -> list[str]:
    """Return how to read the figures."""
    text = [
        tr(
            "The plan was kept fixed and rehearsed on days that go wrong by chance. Days played: "
            "{runs}. It is a simulation, and rests on the assumptions listed for it.",
            runs=numbers["runs"],
        )
    ]
    if numbers["runs"] < ENOUGH_RUNS:
        text.append(tr("With fewer than 20 days, the bad day is only the worst that was seen."))
    else:
        text.append(tr("At most one day in twenty was worse than the bad one."))
    if numbers["has_water"] and numbers["caught"]["worst"]:
        text.append(
            tr("Caught by the water or the deadline: {days}.", days=_days(numbers["caught"]))
        )
    if numbers["stranded"]:
        message = tr(
            "“Not safe” includes the {count} whom the plan strands, on every day.",
            count=count(numbers["stranded"]),
        )
        text.append(message)
    if numbers["gridlock_runs"]:
        message = tr(
            "The traffic locks solid on {runs} of the days. Those in it stay there and "
            "count as not safe: {days}.",
            runs=numbers["gridlock_runs"],
            days=_days(numbers["in_gridlock"]),
        )
        text.append(message)
    if numbers["walkers_with_no_drive"]:
        message = tr(
            "{count} walkers have no way by car to a site that takes cars, so they never drive.",
            count=count(numbers["walkers_with_no_drive"]),
        )
        text.append(message)
    if cars := numbers["outside_cars"]:
        text.append(tr("Cars from outside the zone: {count}.", count=count(cars)))
    else:
        text.append(tr("No cars from outside the zone were played."))
    text.append(
        tr(
            "The table gives what each cause adds on an average day. A negative figure means "
            "that it helps, as late starters do by thinning a queue."
        )
    )
    if any(added["time_s"] is None for added in numbers["causes"].values()):
        text.append(tr("It gives no times, because on some days people never arrive."))
    return text


def table(numbers: Numbers) -> tuple[list[str], list[list[str]]]:
    """Return the headings, and a row for the undisturbed plan and for each disturbance."""
    calm = numbers["undisturbed"]
    rows = [
        [
            tr("The plan, undisturbed"),
            count(calm["not_safe"]),
            duration(calm["time_s"]),
            _measure_names()[MEASURES["plan"]] if calm["not_safe"] else NOTHING,
        ]
    ]
    ranked = sorted(
        numbers["causes"].items(),
        key=lambda each: (-each[1]["not_safe"], -(each[1]["time_s"] or 0)),
    )
    for key, added in ranked:
        name, measure = _causes()[key], _measure_names()[MEASURES[key]]
        people, time_s = added["not_safe"], added["time_s"]
        time = NOTHING if time_s is None else _sign(time_s) + duration(abs(time_s))
        rows.append([name, _sign(people) + count(abs(people)), time, measure])
    return [tr("Cause"), tr("Not safe"), tr("Time"), tr("Spend on")], rows


def class_finding(by_class: Numbers) -> Finding:
    """Return the section with a row for each class of people."""
    rows = []
    for code, numbers in by_class.items():
        sets_out = numbers["stranded"] < numbers["people"]
        people = [numbers["people"], *(numbers["not_safe"][day] for day in ("median", "bad"))]
        times = [
            _time(numbers["time_s"][day]) if sets_out else NOTHING for day in ("median", "bad")
        ]
        rows.append([class_name(code), *map(count, people), *times])
    text = tr("Each class has its own median day and bad day, so the rows need not add up.")
    columns = [tr("Who"), tr("People"), tr("Not safe, median day"), tr("Not safe, bad day")]
    columns += [tr("Time, median day"), tr("Time, bad day")]
    return Finding("stress_classes", by_class, tr("Stress test by class"), [text], columns, rows)


def _blame(numbers: Numbers) -> list[str]:
    worst = numbers["loses_most"] or numbers["delays_most"]
    names = [_causes()[key] for key in worst]
    if not names:
        return []
    if numbers["loses_most"]:
        text = [tr("What costs the most people in the stress test: {cause}.", cause=names[0])]
    else:
        text = [tr("What costs the most time in the stress test: {cause}.", cause=names[0])]
    if names[1:]:
        text.append(tr("Too close to tell from it: {causes}.", causes="; ".join(names[1:])))
    if numbers["spend_on"] and numbers["spend_on"][0] != MEASURES[worst[0]]:
        text.append(tr("But other causes, which one measure answers, together cost more."))
    return text


def _days(people: Numbers) -> str:
    return tr(
        "{median} on a median day, {bad} on a bad one",
        median=count(people["median"]),
        bad=count(people["bad"]),
    )


def _time(time_s: float | None) -> str:
    return tr("never finished") if time_s is None else duration(time_s)


def _sign(value: float) -> str:
    return "+" if value > 0 else "−" if value < 0 else ""
