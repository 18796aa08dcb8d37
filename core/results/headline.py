"""The main plan in a few sentences, and what is proven about it."""

from __future__ import annotations

from collections.abc import Sequence

from ...language import tr
from ..planning.case import SAME_PEOPLE, Case
from ..planning.outcomes import (
    outcome,
)
from ..text.wording import count, duration, percent

OFF_THE_MAP = ("far_from_road", "no_location")
"""Nothing is proven about these people: better data might save them."""


def headline(main: Case, further: Sequence[str]) -> str:
    """Describe the plan `main`, the stranded first, and end with the `further` sentences."""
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
    return " ".join([*sentences, proof_text(main), *further])


def proof_text(case: Case) -> str:
    """Say what is proven about the plan `case`, and no more."""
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
        time=duration(numbers["lower_bound_s"], round_down=True),
    )
