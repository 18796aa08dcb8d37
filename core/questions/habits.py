"""What happens on the street with no plan, if everyone makes for the nearest site?"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ...language import tr
from ..planning.question import Answers, Question, Turn
from ..planning.rehearsed import Rehearsed
from ..planning.schedule import Slot
from ..planning.study import Study, without_towers
from ..scenario import Scenario
from ..street import RehearsalStoppedError, Scene, nearest_site_script, streets_of
from ..street.gathering import group_size
from .street import HABITS, OnTheStreet


class TodaysHabits(Question[dict[str, Rehearsed]]):
    """Rehearses each of `HABITS`. They need no plan, but are reported beside its rehearsal."""

    key = "habits"
    weight = 0.5
    turn = Turn.QUICK
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Rehearsing without a plan")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.street

    def needs_plan(self, scenario: Scenario) -> bool:
        return False

    def solve_alone(self, study: Study, slot: Slot) -> dict[str, Rehearsed]:
        mapped = without_towers(study.mapped)
        settings, habits = study.scenario.settings, {}
        scene = Scene(streets_of(mapped, settings))
        with suppress(RehearsalStoppedError):
            for key, share in HABITS.items():
                script = nearest_site_script(
                    mapped, settings, scene, driving_share=share, largest_group=group_size(mapped)
                )
                habits[key] = Rehearsed.of(mapped, script, scene=scene, stop=slot.stop)
                slot.show(len(habits) / len(HABITS))
        return habits

    def record(self, answer: dict[str, Rehearsed], answers: Answers) -> Answers:
        """Add them to the plan's rehearsal, whose turn is earlier."""
        street = OnTheStreet()
        found = street.answer_in(answers)
        return answers if found is None else street.record(replace(found, habits=answer), answers)
