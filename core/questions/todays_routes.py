"""What do the routes or catchments that the town has today cost against the plan?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...language import tr
from ..model import CAR, CLOSED, WALK
from ..planning.finding import Contribution, Finding, Layers
from ..planning.question import Answers, Question, Turn
from ..planning.rehearsed import Rehearsed
from ..planning.schedule import Slot
from ..planning.study import Study, without_towers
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
    walk_instead: float
    """Those whom they tell to drive, but who have no car or no road for one."""
    any_for_cars: bool
    remarks: tuple[str, ...]


class TodaysRoutesComparison(Question[RehearsedRoutes]):
    """Rehearses everyone following the town's own routes, with no tower built."""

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
        mapped = without_towers(study.mapped)
        scene, sources = Scene(streets_of(mapped, settings)), mapped.network.sources
        on_foot, by_car = (routes.ways(mapped, scene.streets, mode) for mode in (WALK, CAR))
        rows, people = np.arange(len(sources.people)), sources.people
        with_car = people if sources.car_limit is None else np.minimum(sources.car_limit, people)
        has_way = np.isin(rows, list(by_car)) & (sources.start[:, CAR] != CLOSED)
        told = routes.told_to_drive(mapped)
        drivers = with_car * (told & has_way)
        script = nearest_site_script(
            mapped,
            settings,
            scene,
            driving_share=np.divide(drivers, people, out=np.zeros(len(rows)), where=people > 0),
            largest_group=group_size(mapped),
            ways_on_foot=on_foot,
            ways_by_car=by_car,
        )
        try:
            rehearsed = Rehearsed.of(mapped, script, scene=scene, stop=slot.stop)
        except RehearsalStoppedError:
            return None
        walkers = (people - drivers) * np.delete(sources.start != CLOSED, CAR, axis=1).any(axis=1)
        return RehearsedRoutes(
            rehearsed,
            unguided=round(float(np.delete(walkers, list(on_foot)).sum()), 2),
            walk_instead=round(float(walkers[told].sum()), 2),
            any_for_cars=bool((routes.mode == CAR).any()),
            remarks=routes.remarks,
        )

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
        if answer.any_for_cars:
            text[1] = tr(
                "Those whom today's routes tell to drive do so, on their own side of the road. "
                "Of them, {count} have no car or no road for one, and walk.",
                count=count(answer.walk_instead),
            )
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
        value = {**today, "unguided": answer.unguided, "walk_instead": answer.walk_instead}
        finding = Finding(
            "todays_routes", value, tr("Against today's routes"), text, street_columns(), rows
        )
        return Contribution([finding], headline=[sentence], warnings=answer.remarks)
