"""The comparison of cases in words. `planned` holds the answers of each case, by name."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...language import tr
from ..caveat import EVERYONE, Caveat, Remedy
from ..planning.case import Case
from ..planning.outcomes import heads, outcome_cells, outcome_columns
from ..planning.question import Answers
from ..text.wording import NOTHING, count, duration
from .street import OnTheStreet


def verdict(planned: dict[str, Answers], shown: str, worst: str, *, is_complete: bool) -> list[str]:
    """Return the sentences for the headline."""
    text = [tr("These figures and the maps are for the case “{name}”.", name=shown)]
    if worst != shown:
        text.append(_worst_text(worst, planned[worst], is_complete=is_complete))
    elif len(planned) > 1 and is_complete:
        text.append(tr("No other case is worse."))
    if len(planned) > 1 and not all(each.main.plan.proven for each in planned.values()):
        text.append(tr("Not every case's plan is proven, so their order may differ."))
    return text


def lost_in_rehearsal(answers: Answers) -> int:
    """Return how many whom a case's plan counts as safe are not so on the street."""
    street = OnTheStreet().answer_in(answers)
    return 0 if street is None else street.plan.outcome.lost


def _worst_text(name: str, answers: Answers, *, is_complete: bool) -> str:
    if is_complete:
        first = tr("The worst case is “{name}”.", name=name)
    else:
        first = tr("The worst of the cases that were planned is “{name}”.", name=name)
    all_safe = tr(
        "Its {people} people are safe {time} after setting out.",
        people=count(heads(answers.main).everyone),
        time=duration(answers.main.time_s),
    )
    return " ".join([first, *(_losses(answers) or [all_safe])])


def _losses(answers: Answers) -> list[str]:
    """Return the sentences on those who are not safe in a case, if anyone is not."""
    people, text = heads(answers.main), []
    if people.not_saved:
        message = tr(
            "Its plan leaves {count} of {people} people not safe.",
            count=count(people.not_saved),
            people=count(people.everyone),
        )
        text.append(message)
    if lost := lost_in_rehearsal(answers):
        message = tr(
            "{count} people whom the plan counts as safe are not so when it is rehearsed.",
            count=count(lost),
        )
        text.append(message)
    return text


def explanation(planned: dict[str, Answers]) -> list[str]:
    """Return how to read the table."""
    if len(planned) < 2:
        return []
    return [
        tr(
            "The worst case leaves the most people not safe, in its plan and its rehearsal "
            "together; or else it has the narrowest margin, under the goal “safest”; or else it "
            "ends latest after the earthquake."
        ),
        tr(
            "Each case has a plan of its own, with the same roads, sites and towers. Its routes, "
            "arrows and instructions may differ from those on the maps."
        ),
    ]


def table(
    rows: list[dict[str, Any]], planned: dict[str, Answers], shown: str
) -> tuple[list[str], list[list[str]]]:
    """Return the headings and the rows. Cases are few and figures many, so a case is a column."""
    labels = [tr("People"), tr("Set out after"), *outcome_columns(cars=True)]
    labels += [tr("On foot only: time"), tr("On foot only: not safe")]
    labels += [tr("On the street: time"), tr("On the street: not safe")]
    labels += [tr("In the difficult area, with buildings")]
    columns = [
        _cells(row, planned[row["name"]].main)
        if row["name"] in planned
        else [NOTHING] * len(labels)
        for row in rows
    ]
    headings = [
        tr("{name} (on the maps)", name=row["name"]) if row["name"] == shown else row["name"]
        for row in rows
    ]
    table = [list(cells) for cells in zip(labels, *columns) if set(cells[1:]) != {NOTHING}]
    return [tr("Case"), *headings], table


def _cells(row: dict[str, Any], main: Case) -> list[str]:
    def people(number: float | None) -> str:
        return NOTHING if number is None else count(number)

    walking = row["walk_only"] or {}
    return [
        count(heads(main).everyone),
        duration(row["delay_s"]),
        *outcome_cells(main, cars=True),
        duration(walking["time_s"] if walking.get("evacuated") else None),
        people(walking.get("stranded")),
        duration(row["street_time_s"] if row["evacuated"] else None),
        people(row["street_not_safe"]),
        people(row["difficult"]),
    ]


def caveats(
    planned: dict[str, Answers], missing: dict[str, str], shown: str, worst: str
) -> list[Caveat]:
    """Return what keeps the `shown` case from being the whole story."""

    def showing(name: str) -> Remedy:
        text = tr("To see its maps, choose it under “Case on the maps” (“shown_case”).")
        return Remedy(text, tr("Show that case"), {"shown_case": name})

    caveats = [
        Caveat(
            "case_not_planned",
            tr("The case “{name}” has no plan, and may be worse. {reason}", name=name, reason=why),
            EVERYONE,
            showing(name),
        )
        for name, why in missing.items()
    ]
    if worst != shown:
        text = tr("The case “{name}” is worse than the one on the maps.", name=worst)
        caveats.append(Caveat("worse_case", text, EVERYONE, showing(worst)))
    # The headline gives the losses of only two cases.
    for name, answers in planned.items():
        if name not in (shown, worst) and (losses := _losses(answers)):
            people = answers.main.stranded + lost_in_rehearsal(answers)
            text = about_case(name, " ".join(losses))
            caveats.append(Caveat("case_not_safe", text, people, showing(name)))
    # People whom another case leaves out would otherwise go unmentioned.
    said = {note.message for note in planned[shown].main.mapped.notes}
    for name, answers in planned.items():
        caveats += [
            replace(note.caveat, text=about_case(name, note.caveat.text))
            for note in answers.main.mapped.notes
            if note.caveat is not None and note.message not in said
        ]
    return caveats


def about_case(name: str, text: str) -> str:
    """Return a caveat's `text` as one about the case of this `name`."""
    return tr("In the case “{name}”: {text}", name=name, text=text)
