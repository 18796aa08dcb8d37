"""The main plan in a few sentences, and what is proven about it."""

from __future__ import annotations

from collections.abc import Sequence

from ...language import tr
from ..model import CLOSED, SLOW, WALK
from ..planning.case import Case, Margin
from ..planning.journeys import Journeys
from ..planning.outcomes import heads, margin_text, outcome, overrun_text
from ..text.wording import count, duration, percent


def headline(journeys: Journeys, further: Sequence[str]) -> str:
    """Describe the plan of `journeys`, the stranded first, and end with the `further` sentences."""
    main = journeys.case
    if not main.mapped.people:
        return tr("Nobody has to leave. Check the population and hazard layers.")
    sentences = _unfinished(journeys) if main.may_save_more else [_who_is_safe(main)]
    sentences += [proof_text(main), *_strips(main), *overrun_text(journeys)]
    if main.margin and main.evacuated:
        least = margin_text(main.margin.least_s)
        sentences.append(tr("The narrowest margin of those saved is {time}.", time=least))
    if main.mapped.people_unplanned:
        sentences.append(
            tr(
                "Another {count} must leave but live beyond the data, and are not planned for.",
                count=count(main.mapped.people_unplanned),
            )
        )
    return " ".join([*sentences, *further])


def _strips(main: Case) -> list[str]:
    """Limit the proof, where taking turns on one footway might do better."""
    network = main.mapped.network
    walks = (network.sources.start != CLOSED).any(axis=0)
    if network.mode_count > SLOW and walks[WALK] and walks[SLOW]:
        return [tr("That is among plans that give slow walkers a strip of their own.")]
    return []


def _figures(main: Case) -> dict[str, str]:
    """Return the blanks of the first sentence, which is about those who were planned for."""
    share = outcome(main)["car_share"]
    return {
        "people": count(heads(main).planned),
        "stranded": count(heads(main).stranded),
        "time": duration(main.time_s),
        "how": tr("{cars} of them by car", cars=percent(share)) if share else tr("all on foot"),
    }


def _who_is_safe(main: Case) -> str:
    figures = _figures(main)
    if not main.evacuated:
        return tr("All {people} people are stranded.", **figures)
    if main.left_behind:
        return tr(
            "{stranded} of {people} people are stranded; the rest are safe {time} after "
            "setting out, {how}.",
            **figures,
        )
    if main.mapped.people_unplanned:
        return tr(
            "The {people} people within reach of the roads are safe {time} after setting out, "
            "{how}.",
            **figures,
        )
    return tr("All {people} people are safe {time} after setting out, {how}.", **figures)


def _unfinished(journeys: Journeys) -> list[str]:
    """Call stranded only those whom the search had shown that no plan saves."""
    main, figures = journeys.case, _figures(journeys.case)
    if journeys.settings.rule == "signposts":  # They may be the planner's own, with no search.
        sentences = [tr("These signs do not save {stranded} of {people} people.", **figures)]
    else:
        sentences = [
            tr("The search ended with no way found for {stranded} of {people} people.", **figures)
        ]
    surely = main.left_behind - (main.plan.most_saved - main.evacuated)
    if surely >= 1:
        sentences.append(tr("At least {count} are stranded in any plan.", count=count(surely // 1)))
    if main.evacuated:
        sentences.append(tr("The rest are safe {time} after setting out, {how}.", **figures))
    return sentences


def proof_text(case: Case) -> str:
    """Say what is proven about the plan `case`, and no more."""
    numbers = outcome(case)
    if case.margin and case.evacuated and not case.may_save_more:
        return _margin_proof(case, case.margin)
    if case.plan.proven and case.mapped.people_unplanned:
        return tr("For those who can reach a road, this is proven to be the best plan.")
    if case.plan.proven and case.stranded:
        return tr("It is proven that no plan saves more, or as many sooner.")
    if case.plan.proven:
        return tr("This is proven to be the quickest.")
    if case.may_save_more:
        return tr(
            "This is not proven to be the best: up to {count} people might be saved.",
            count=count(numbers["most_saved"]),
        )
    return tr(
        "This is not proven to be the quickest: no plan ends before {time}.",
        time=duration(numbers["lower_bound_s"], round_down=True),
    )


def _margin_proof(case: Case, margin: Margin) -> str:
    """Say what is proven about a plan that was made to be safest, and need not be the quickest."""
    if case.plan.proven and case.mapped.people_unplanned:
        return tr("For those who can reach a road, this is proven to be the safest plan.")
    if case.plan.proven:
        return tr("This is proven to be the safest plan.")
    if margin.proven:
        return tr(
            "No plan keeps a wider margin in whole time steps, but it is not proven that none is "
            "as safe and ends sooner."
        )
    return tr(
        "This is not proven to be the safest: the widest margin may be about {margin}.",
        margin=margin_text(margin.most_s),
    )
