"""The warnings of a check or a run. Clicking one zooms to it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsLayerTreeGroup

from ...language import tr
from ..desk import Desk
from ..results.groups import layers_of
from ..results.tables import Table
from .table_view import TableView

MARGIN_M = 80


class ProblemList(TableView):
    """One row for each warning."""

    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__(name)
        self._desk = desk
        self._ids: list[int | None] = []
        self._layer_id = ""
        self.cellClicked.connect(lambda at, _: desk.guarded(self._zoom, at)())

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
        project = self._desk.project
        layer, problem = project.mapLayer(self._layer_id), self._ids[at]
        if layer is not None:
            layer.selectByExpression("false" if problem is None else f'"problem" = {int(problem)}')
        if layer is None or not layer.selectedFeatureCount():
            self._desk.said.emit(tr("This warning has no place on the map."), "note")
            return
        project.layerTreeRoot().findLayer(layer).setItemVisibilityCheckedParentRecursive(True)
        self._desk.zoom(layer.boundingBoxOfSelected().buffered(MARGIN_M), layer.crs())
