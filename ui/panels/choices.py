"""The planner's own arrows, and instructions to districts, in a plan to announce."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtWidgets import QComboBox

from ...core.scenario.choices import ArrowChoice, DistrictChoice
from ...language import tr
from ..dock_context import DockContext
from ..results.groups import package_of
from ..results.plan_finder import announced_on_map, clicked_district, clicked_junction
from ..results.site_finder import clicked_site
from ..results.symbols import INK
from ..widgets.basics import MessageLabel, button, calm, column, heading, row
from .marks import Mark, MarksPanel

ARROWS, DISTRICTS = "choices.arrows", "choices.districts"
EARLIER, PLAN_AGAIN = "choices.earlier", "choices.plan_again"
SLOW_QUESTIONS = ("today", "longest_delay", "car_tradeoff")
HEAD_SHARE, HEAD_DEGREES = 0.3, 25
"""The head of a drawn arrow: its length beside the shaft's, and its angle to it."""


class ChoicesPanel(MarksPanel):
    """Collects choices by clicks on the plan that is shown, and runs that plan with them."""

    def __init__(self, context: DockContext) -> None:
        super().__init__(context, "choices")
        self._mode = calm(QComboBox())
        self._mode.setObjectName("choices.mode")
        self._mode.addItem(tr("On foot"), "walk")
        self._mode.addItem(tr("By car"), "car")
        self._mode.setToolTip(tr("Whose arrow is turned, and how a district goes to its site."))
        guarded = context.guarded
        turn = button(tr("Turn an arrow"), "choices.turn", guarded(self._ask_junction))
        send = button(tr("Send a district to a site"), "choices.send", guarded(self._ask_sent))
        forbid = button(tr("Forbid it to drive"), "choices.forbid", guarded(self._ask_forbidden))
        rehearse = button(
            tr("Rehearse my changes"),
            "choices.rehearse",
            guarded(self._rehearse),
            tr("Plays the plan on the map with your choices, and changes nothing else."),
        )
        again = button(
            tr("Plan the rest again"),
            "choices.plan_again",
            guarded(self._plan_again),
            tr("Searches on from the plan on the map, and keeps your choices."),
        )
        self.setLayout(
            column(
                heading(tr("Your own choices")),
                MessageLabel(tr("Change the plan to announce by clicking the map.")),
                row(self._mode, turn),
                row(send, forbid),
                self.list,
                self.undo,
                row(rehearse, again),
            )
        )
        context.activity.busy_changed.connect(self.setDisabled)

    def marks(self) -> list[Mark]:
        """Return any earlier plan, the turned arrows, and the districts that are told something."""
        values = self.context.form.values
        arrows = [
            Mark(ARROWS, at, ArrowChoice(**each).describe(), _arrow(each), INK)
            for at, each in enumerate(values.get(ARROWS, ()))
        ]
        districts = [
            Mark(DISTRICTS, at, DistrictChoice(**each).describe(), _point(each.get("at")), INK)
            for at, each in enumerate(values.get(DISTRICTS, ()))
        ]
        return [*self._earlier_plan(), *arrows, *districts]

    def _earlier_plan(self) -> list[Mark]:
        """Show the result that an opened scenario starts from, since it decides what Run does."""
        values = self.context.form.values
        if EARLIER not in values:
            return []
        if values.get(PLAN_AGAIN):
            text = tr("“Run” searches on from an earlier plan: {path}", path=values[EARLIER])
        else:
            text = tr("“Run” only rehearses an earlier plan: {path}", path=values[EARLIER])
        return [Mark(EARLIER, None, text)]

    def _ask_junction(self) -> None:
        announced_on_map(self.context.project)
        self.sketcher.ask(tr("Click the junction."), self._ask_road)

    def _ask_road(self, click: QgsGeometry) -> None:
        at = _lon_lat(clicked_junction(self.context.project, self.context.canvas.scale(), click))

        def turn(towards: QgsGeometry) -> None:
            choice = {"at": at, "towards": _lon_lat(towards), "mode": self._mode.currentData()}
            self._choose(ARROWS, choice, "at", "mode")

        self.sketcher.ask(tr("Now click the road to take, near the junction."), turn)

    def _ask_sent(self) -> None:
        announced_on_map(self.context.project)
        self.sketcher.ask(tr("Click the district."), self._ask_site)

    def _ask_site(self, click: QgsGeometry) -> None:
        district, context = self._district(click), self.context

        def send(point: QgsGeometry) -> None:
            site = clicked_site(context.project, context.canvas.scale(), point).reference
            drives = self._mode.currentData() == "car"
            self._choose(DISTRICTS, {**district, "site": site, "drives": drives}, "name")

        self.sketcher.ask(tr("Now click the site for “{name}”.", name=district["name"]), send)

    def _ask_forbidden(self) -> None:
        announced_on_map(self.context.project)
        self.sketcher.ask(
            tr("Click the district."),
            lambda click: self._choose(DISTRICTS, self._district(click), "name"),
        )

    def _district(self, click: QgsGeometry) -> dict[str, Any]:
        name, place = clicked_district(self.context.project, self.context.canvas.scale(), click)
        return {"name": name, "at": _lon_lat(place)}

    def _choose(self, key: str, choice: dict[str, Any], *subject: str) -> None:
        """Add a choice in place of any that has the same values for `subject`."""
        kept = [
            other
            for other in self.context.form.values.get(key, ())
            if any({"mode": "walk", **other}[name] != choice[name] for name in subject)
        ]
        self.context.form.update({key: [*kept, choice]})
        self.context.said.emit(tr("Click “Rehearse my changes” to see what it does."), "note")

    def _rehearse(self) -> None:
        unasked: dict[str, object] = {f"questions.{name}": False for name in SLOW_QUESTIONS}
        unasked |= {"questions.bottlenecks": 0, "questions.stress.runs": 0}
        self._run({**unasked, "questions.street": True, PLAN_AGAIN: False})

    def _plan_again(self) -> None:
        self._run({PLAN_AGAIN: True})

    def _run(self, changes: dict[str, object]) -> None:
        earlier = str(package_of(announced_on_map(self.context.project)))
        self.context.variation_asked.emit(
            {**changes, "settings.rule": "signposts", EARLIER: earlier}
        )


def _lon_lat(point: QgsGeometry) -> list[float]:
    return [round(point.asPoint().x(), 7), round(point.asPoint().y(), 7)]


def _point(lon_lat: list[float] | None) -> QgsGeometry | None:
    return None if lon_lat is None else QgsGeometry.fromPointXY(QgsPointXY(*lon_lat))


def _arrow(choice: dict[str, Any]) -> QgsGeometry:
    tail, tip = QgsPointXY(*choice["at"]), QgsPointXY(*choice["towards"])
    left, right = (
        tip.project(HEAD_SHARE * tip.distance(tail), tip.azimuth(tail) + side * HEAD_DEGREES)
        for side in (-1, 1)
    )
    return QgsGeometry.fromMultiPolylineXY([[tail, tip], [left, tip, right]])
