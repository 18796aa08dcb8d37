"""What do the routes or catchments that the town has today cost against the plan?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...language import tr
from ..model import CAR, CLOSED
from ..planning.finding import Contribution, Finding, Layers
from ..planning.question import Answers, Question, Turn
from ..planning.rehearsed import Rehearsed
from ..planning.schedule import Slot
from ..planning.study import Study, candidate_sites, without_sites
from ..scenario import Scenario
from ..street import RehearsalStoppedError, Scene, nearest_site_script, streets_of
from ..street.gathering import group_size
from ..text.wording import count
from .choices import street_cells, street_columns
from .street import OnTheStreet


@dataclass(frozen=True)
class RehearsedRoutes:
    """Today's routes on the street."""

    rehearsed: Rehearsed
    unguided: float
    """The walkers whom they lead to no open site, and who make for the nearest."""
    remarks: tuple[str, ...]


class TodaysRoutesComparison(Question[RehearsedRoutes]):
    """Rehearses everyone who can walk following the town's own routes, with no tower built."""

    key = "todays_routes"
    weight = 0.5
    turn = Turn.QUICK

    def progress_text(self) -> str:
        return tr("Rehearsing today's routes")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.todays_routes is not None

    def needs_plan(self, scenario: Scenario) -> bool:
        return False

    def solve_alone(self, study: Study, slot: Slot) -> RehearsedRoutes | None:
        routes, settings = study.todays_routes, study.scenario.settings
        if routes is None:
            return None
        mapped = without_sites(study.mapped, candidate_sites(study.mapped).tolist())
        scene, sources = Scene(streets_of(mapped, settings)), mapped.network.sources
        ways = routes.ways(mapped, scene.streets)
        script = nearest_site_script(
            mapped, settings, scene, largest_group=group_size(mapped), ways_on_foot=ways
        )
        try:
            rehearsed = Rehearsed.of(mapped, script, scene=scene, stop=slot.stop)
        except RehearsalStoppedError:
            return None
        walkers = sources.people * np.delete(sources.start != CLOSED, CAR, axis=1).any(axis=1)
        unguided = round(float(np.delete(walkers, list(ways)).sum()), 2)
        return RehearsedRoutes(rehearsed, unguided, routes.remarks)

    def report(self, answer: RehearsedRoutes, answers: Answers, layers: Layers) -> Contribution:
        today, street = answer.rehearsed.numbers(), OnTheStreet().answer_in(answers)
        rows = [[tr("Today's routes"), *street_cells(today)]]
        if street is not None:
            rows.append([tr("This plan"), *street_cells(street.plan.numbers())])
        sentence = tr(
            "By today's routes, on the street: {time}. Not safe: {count}.",
            time=rows[0][1],
            count=rows[0][2],
        )
        text = [sentence, tr("Everyone who can walk does, and follows today's routes.")]
        if today["sent_on"]:
            message = tr(
                "People who find their site full and must look for another: {count}.",
                count=count(today["sent_on"]),
            )
            text.append(message)
        if answer.unguided:
            message = tr(
                "People whom they lead to no open site, and who make for the nearest: {count}.",
                count=count(answer.unguided),
            )
            text.append(message)
        value = {**today, "unguided": answer.unguided}
        finding = Finding(
            "todays_routes", value, tr("Against today's routes"), text, street_columns(), rows
        )
        return Contribution([finding], headline=[sentence], warnings=answer.remarks)
