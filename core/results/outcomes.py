"""A plan in a few numbers and a few words, and how two plans compare."""

from __future__ import annotations

from typing import Any

from ...language import tr
from ..planning.answers import SAME_PEOPLE, Answers, Case
from ..text.wording import count, duration, percent, yes_no

OFF_THE_MAP = ("far_from_road", "no_location")
"""Nothing is proven about these people: better data might save them."""


def outcome(case: Case) -> dict[str, Any]:
    """Return the numbers by which plans are compared."""
    plan, saved = case.plan, case.evacuated
    by_car = min(round(plan.by_car, 6), saved)
    return {
        "time_s": case.time_s,
        "evacuated": saved,
        "stranded": case.stranded,
        "by_car": by_car,
        "car_share": round(by_car / saved, 6) if saved else 0.0,
        "lower_bound_s": round(plan.lower_bound * case.mapped.network.step_s, 6),
        "most_saved": max(round(float(plan.most_saved), 6), saved),
        "proven": bool(plan.proven),
        "fewest_cars": bool(plan.fewest_cars),
    }


def outcome_columns(*, cars: bool = False) -> list[str]:
    """Return the headings of `outcome_cells`."""
    return [tr("Time"), tr("Saved"), tr("Stranded"), *[tr("By car")] * cars, tr("Proven")]


def outcome_cells(case: Case, *, cars: bool = False, proven: bool | None = None) -> list[str]:
    """Return a plan as a row of a table. A plan solved for its time alone has no telling `cars`."""
    return [
        duration(case.time_s if case.evacuated else None),
        count(case.evacuated),
        count(case.stranded),
        *[percent(outcome(case)["car_share"])] * cars,
        yes_no(case.plan.proven if proven is None else proven),
    ]


def difference(case: Case, reference: Case) -> dict[str, Any]:
    """Return how much worse `case` is. Times compare only between plans that save as many."""
    same = case.saves_as_many_as(reference)
    return {
        "added_s": round(case.time_s - reference.time_s, 6) if same else None,
        "fewer_saved": 0.0 if same else round(reference.evacuated - case.evacuated, 6),
        "proven": bool(case.plan.proven and reference.plan.proven),
    }


def difference_text(subject: str, case: Case, reference: Case) -> str:
    """Say what `subject`, which turned `reference` into `case`, costs."""
    change = difference(case, reference)
    added_s, fewer = change["added_s"], change["fewer_saved"]
    if fewer > 0:
        return tr("{subject}: {count} fewer people are saved.", subject=subject, count=count(fewer))
    if fewer < 0:
        return tr("{subject}: {count} more people are saved.", subject=subject, count=count(-fewer))
    if added_s > 0:
        return tr("{subject}: it takes {time} longer.", subject=subject, time=duration(added_s))
    if added_s < 0:
        return tr("{subject}: it ends {time} sooner.", subject=subject, time=duration(-added_s))
    return tr("{subject}: as many are saved, in the same time.", subject=subject)


def rule_name(rule: str) -> str:
    """Return a rule in a planner's words."""
    return {
        "continuous": tr("No restriction"),
        "whole-lanes": tr("Whole lanes and whole people"),
        "own-split": tr("Your own road split"),
        "districts": tr("One instruction per district"),
        "district-sites": tr("One instruction and one site per district"),
    }[rule]


def proof_text(case: Case) -> str:
    """Say what is proven about a plan, and no more."""
    numbers = outcome(case)
    if case.plan.proven and case.mapped.unplaced["reason"].isin(OFF_THE_MAP).any():
        return tr("For those who can reach a road, this is proven to be the best plan.")
    if case.plan.proven and case.stranded:
        return tr("It is proven that no plan saves more, or as many sooner.")
    if case.plan.proven:
        return tr("This is proven to be the quickest.")
    if numbers["most_saved"] - case.evacuated >= SAME_PEOPLE:
        return tr(
            "This is not proven to be the best: up to {count} people might be saved.",
            count=count(numbers["most_saved"]),
        )
    return tr(
        "This is not proven to be the quickest: no plan ends before {time}.",
        time=duration(numbers["lower_bound_s"]),
    )


def walking_text(main: Case, walking: Case) -> str:
    """Compare with walking only. Its time is not given if it leaves more people behind."""
    time, saved = duration(walking.time_s), count(walking.evacuated)
    if walking.saves_as_many_as(main):
        if walking.plan.proven:
            return tr("On foot only it takes {time}.", time=time)
        return tr("The best plan found on foot only takes {time}.", time=time)
    if walking.plan.proven:
        return tr("On foot only, {count} people are saved.", count=saved)
    return tr("The best plan found on foot only saves {count} people.", count=saved)


def headline(answers: Answers) -> str:
    """Return the result in a few sentences, the stranded first."""
    main, rule = answers.main, answers.scenario.settings.rule
    people, time = count(main.mapped.people), duration(main.time_s)
    cars = percent(outcome(main)["car_share"])
    if not main.mapped.people:
        return tr("Nobody has to leave. Check the population and hazard layers.")
    if not main.evacuated:
        sentences = [tr("All {people} people are stranded.", people=people)]
    elif main.stranded:
        sentences = [
            tr(
                "{stranded} of {people} people are stranded; the rest are safe {time} after "
                "setting out, {cars} of them by car.",
                stranded=count(main.stranded),
                people=people,
                time=time,
                cars=cars,
            )
        ]
    else:
        sentences = [
            tr(
                "All {people} people are safe {time} after setting out, {cars} of them by car, "
                "and nobody is stranded.",
                people=people,
                time=time,
                cars=cars,
            )
        ]
    sentences.append(proof_text(main))
    if answers.walk_only is not None and main.evacuated:
        sentences.append(walking_text(main, answers.walk_only))
    if rule != "continuous":
        sentences.append(tr("Rule: {rule}.", rule=rule_name(rule)))
    if answers.scenario.what_if:
        sentences.append(tr("This is a what-if."))
    if answers.towers and answers.towers[-1].chosen:
        built = len(answers.towers[-1].chosen)
        sentences.append(tr("It counts on towers not yet built: {count}.", count=built))
        if not answers.towers[-1].proven:
            sentences.append(tr("The choice of towers is not proven to be the best."))
    return " ".join(sentences)
