"""The planner's corrections to the exits."""

from __future__ import annotations

from qgis.core import QgsGeometry, QgsPointXY

from ...language import tr
from ..dock_context import DockContext
from ..results.site_finder import clicked_site, sites_on_map
from ..results.symbols import SAFE, WALK
from ..widgets.basics import MessageLabel, button, column, heading, row
from .marks import Mark, MarksPanel


class ExitsPanel(MarksPanel):
    """Adds and removes exits by clicking the map."""

    def __init__(self, context: DockContext) -> None:
        super().__init__(context, "exits")
        about = tr(
            "Exits are where roads reach dry land. “Check” shows them as yellow circles; make "
            "sure that each really leads to safety."
        )
        add = button(tr("Add an exit"), "exits.add", context.guarded(self._ask_add))
        remove = button(tr("Remove an exit"), "exits.remove", context.guarded(self._ask_remove))
        self.setLayout(
            column(
                heading(tr("Exits")), MessageLabel(about), row(add, remove), self.list, self.undo
            )
        )

    def marks(self) -> list[Mark]:
        """Return the added and the removed exits."""
        kinds = (("exits.add", tr("Added exit"), SAFE), ("exits.remove", tr("Removed exit"), WALK))
        return [
            Mark(
                key,
                at,
                f"{text}: {y:.5f}, {x:.5f}",
                QgsGeometry.fromPointXY(QgsPointXY(x, y)),
                colour,
                key == "exits.remove",
            )
            for key, text, colour in kinds
            for at, (x, y) in enumerate(self.context.form.values.get(key, ()))
        ]

    def _ask_add(self) -> None:
        self.sketcher.ask(
            tr("Click the road where it is safe."), lambda point: self._note("exits.add", point)
        )

    def _ask_remove(self) -> None:
        sites_on_map(self.context.project)
        self.sketcher.ask(tr("Click the exit on the map."), self._remove)

    def _remove(self, point: QgsGeometry) -> None:
        self._note(
            "exits.remove",
            clicked_site(
                self.context.project, self.context.canvas.scale(), point, exits_only=True
            ).place,
        )

    def _note(self, key: str, point: QgsGeometry) -> None:
        self.append(key, [round(point.asPoint().x(), 7), round(point.asPoint().y(), 7)])
        self.context.said.emit(tr("Click “Check” to see the exits as they now are."), "note")
