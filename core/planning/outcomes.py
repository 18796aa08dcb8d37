"""A plan in a few numbers and a few words, and how two plans compare."""

from __future__ import annotations

import math
from typing import Any

from ...language import tr
from ..scenario.catalogue import describe
from ..text.summaries import HeadCount, head_count, stranded_text
from ..text.wording import count, duration, percent, yes_no
from .case import Case
from .journeys import Journeys

SAME_TIME_S = 0.05
"""A route that ends less than this after its plan does so only by the scale of the map."""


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
        **({"least_margin_s": finite_or_none(case.margin.least_s)} if case.margin else {}),
    }


def heads(case: Case) -> HeadCount:
    """Return a plan's people as they are printed: whole, and adding up."""
    return head_count(case.evacuated, case.stranded, case.mapped.people_unplanned)


def finite_or_none(seconds: float) -> float | None:
    """Return a time as the summary stores it, with null for unlimited."""
    return seconds if math.isfinite(seconds) else None


def overrun_text(journeys: Journeys) -> list[str]:
    """Return the sentence owed after a plan's time, if some of its `journeys` really end later."""
    late = journeys.arrive_s > journeys.case.time_s + SAME_TIME_S
    message = tr(
        "By exact route lengths, {count} people need up to {time}.",
        count=count(journeys.people[late].sum()),
        time=duration(journeys.last_arrival_s),
    )
    return [message] if late.any() else []


def margin_text(margin_s: float) -> str:
    """Return a margin in words, rounded down. It may be negative or infinite."""
    if margin_s == math.inf:
        return tr("unlimited")
    return duration(margin_s, round_down=True) if margin_s >= 0 else f"-{duration(-margin_s)}"


def stranded_heading(*cases: Case) -> str:
    """Return the heading of a column that counts everyone whom the plans `cases` do not save."""
    in_doubt = any(case.mapped.people_unplanned or case.may_save_more for case in cases)
    return tr("Stranded or not planned for") if in_doubt else tr("Stranded")


def outcome_columns(*, cars: bool = False) -> list[str]:
    """Return the headings of `outcome_cells`."""
    return [tr("Time"), tr("Saved"), tr("Stranded"), *[tr("By car")] * cars, tr("Proven")]


def outcome_cells(case: Case, *, cars: bool = False, proven: bool | None = None) -> list[str]:
    """Return a plan as a row of a table. `proven`, if given, replaces the plan's own claim.

    Leave `cars` off for a plan solved for its time alone: its share of drivers is arbitrary.
    """
    time = duration(case.time_s if case.evacuated else None)
    if case.margin and case.evacuated:
        time = tr("{time} (margin: {margin})", time=time, margin=margin_text(case.margin.least_s))
    return [
        time,
        count(heads(case).saved),
        stranded_text(
            case.stranded, unplanned=case.mapped.people_unplanned, unfinished=case.may_save_more
        ),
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
    # As in the table beside this sentence.
    people = count(abs(heads(reference).saved - heads(case).saved) or abs(fewer))
    if fewer > 0:
        return tr("{subject}: {count} fewer people are saved.", subject=subject, count=people)
    if fewer < 0:
        return tr("{subject}: {count} more people are saved.", subject=subject, count=people)
    if case.margin and reference.margin and case.margin.kept_s != reference.margin.kept_s:
        return tr(
            "{subject}: the narrowest margin goes from {before} to {after}.",
            subject=subject,
            before=margin_text(reference.margin.least_s),
            after=margin_text(case.margin.least_s),
        )
    if added_s > 0:
        return tr("{subject}: it takes {time} longer.", subject=subject, time=duration(added_s))
    if added_s < 0:
        return tr(
            "{subject}: it ends {time} sooner.",
            subject=subject,
            time=duration(-added_s, round_down=True),
        )
    return tr("{subject}: as many are saved, in the same time.", subject=subject)


def rule_name(rule: str) -> str:
    """Return a rule in a planner's words."""
    return describe("settings.rule", rule)
