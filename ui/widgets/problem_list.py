"""The warnings of a check or a run. Clicking one zooms to it and hides the others."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsLayerTreeGroup, QgsRuleBasedRenderer

from ...language import tr
from ..dock_context import DockContext
from ..results.groups import layers_of
from ..results.point_styles import problem_filter
from ..results.tables import Table
from .table_view import TableView

MARGIN_M = 80
"""How much of its surroundings is shown when the map zooms to a problem."""


class ProblemList(TableView):
    """One row for each warning."""

    def __init__(self, context: DockContext, name: str) -> None:
        super().__init__(name)
        self._context = context
        self._ids: list[int | None] = []
        self._layer_id = ""
        self.cellClicked.connect(lambda at, _: context.guarded(self._zoom, at)())

    def show_problems(self, findings: dict[str, Any], group: QgsLayerTreeGroup) -> None:
        """List the warnings of a summary whose layers are in `group`."""
        ids = {problem["message"]: problem["problem"] for problem in findings["problems"]}
        self._ids = [ids.get(warning) for warning in findings["warnings"]]
        layer = layers_of(group).get("problems")
        self._layer_id = "" if layer is None else layer.id()
        self.fill(Table([""], [[warning] for warning in findings["warnings"]]))
        if self.parent() is not None:
            self.setVisible(bool(self._ids))

    def _zoom(self, at: int) -> None:
        project = self._context.project
        layer, problem = project.mapLayer(self._layer_id), self._ids[at]
        where = "false" if problem is None else problem_filter(problem)
        places = [] if layer is None else [row.geometry() for row in layer.getFeatures(where)]
        if not places:
            self._context.said.emit(tr("This warning has no place on the map."), "note")
            return
        renderer = layer.renderer()
        if isinstance(renderer, QgsRuleBasedRenderer):
            for rule in renderer.rootRule().children():
                rule.setActive(rule.filterExpression() == where)
            layer.emitStyleChanged()
            layer.triggerRepaint()
        project.layerTreeRoot().findLayer(layer).setItemVisibilityCheckedParentRecursive(True)
        extent = QgsGeometry.collectGeometry(places).boundingBox()
        self._context.zoom(extent.buffered(MARGIN_M), layer.crs())
