"""What does it cost to keep the cars for those who need them?"""

from __future__ import annotations

from ...language import tr
from ..planning.case import Case
from ..planning.finding import Contribution, Finding, Layers, proof_caveat, rule_caveat
from ..planning.outcomes import (
    difference,
    difference_text,
    outcome,
    outcome_cells,
    outcome_columns,
)
from ..planning.question import Answers, Question
from ..planning.schedule import Slot
from ..planning.study import Study, no_worse_than
from ..scenario import Scenario


class WhoDrives(Question[Case]):
    """Its answer is the quickest plan in which anyone may drive."""

    key = "who_drives"
    weight = 4

    def progress_text(self) -> str:
        return tr("Planning with cars for anyone")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.settings.cars_only_in_need

    def solve(self, study: Study, answers: Answers, slot: Slot) -> Case:
        anyone = study.solve(study.vary(cars_only_in_need=False), slot)
        return no_worse_than(anyone, answers.unrestricted)

    def report(self, answer: Case, answers: Answers, layers: Layers) -> Contribution:
        limited, name = answers.unrestricted, tr("Cars only for those in need")
        value = {"anyone": outcome(answer), **difference(limited, answer)}
        text = [
            tr("Only slow walkers, and those who cannot walk out in time, may drive."),
            difference_text(name, limited, answer),
            *proof_caveat(value["proven"]),
            *rule_caveat(answers.scenario),
        ]
        cars = limited is answers.main  # Otherwise it was solved for its time alone.
        rows = [
            [tr("Anyone may drive"), *outcome_cells(answer, cars=cars)],
            [name, *outcome_cells(limited, cars=cars)],
        ]
        title = tr("What it costs to keep cars for those in need")
        columns = [tr("Plan"), *outcome_columns(cars=cars)]
        return Contribution([Finding("who_drives", value, title, text, columns, rows)])
