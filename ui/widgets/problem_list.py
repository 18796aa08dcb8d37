"""The warnings of a check or a run. Clicking one zooms to it and hides the others."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsLayerTreeGroup

from ...core.text.summaries import warnings_at
from ...language import tr
from ..dock_context import DockContext
from ..results.groups import layers_of
from ..results.point_styles import problem_filter, show_problem
from ..results.tables import Table
from .table_view import TableView

MARGIN_M = 80
"""How much of its surroundings is shown when the map zooms to a problem."""


class ProblemList(TableView):
    """One row for each warning of one `level`: `warning` or `routine`."""

    def __init__(self, context: DockContext, name: str, level: str = "warning") -> None:
        super().__init__(name)
        self._context, self._level = context, level
        self._ids: list[int | None] = []
        self._layer_id = ""
        self.cellClicked.connect(lambda at, _: context.guarded(self._zoom, at)())

    def show_problems(self, findings: dict[str, Any], group: QgsLayerTreeGroup) -> None:
        """List the warnings of a summary whose layers are in `group`."""
        ids = {problem["message"]: problem["problem"] for problem in findings["problems"]}
        warnings = warnings_at(findings, self._level)
        self._ids = [ids.get(warning) for warning in warnings]
        self._layer_id = problems_layer_id(group)
        self.fill(Table([""], [[warning] for warning in warnings]))
        if self.parent() is not None:
            self.setVisible(bool(self._ids))

    def _zoom(self, at: int) -> None:
        zoom_to_problem(self._context, self._layer_id, self._ids[at])


def problems_layer_id(group: QgsLayerTreeGroup) -> str:
    """Return the id of the layer of problems in `group`; empty if no problem has a place."""
    layer = layers_of(group).get("problems")
    return "" if layer is None else str(layer.id())


def zoom_to_problem(context: DockContext, layer_id: str, problem: int | None) -> None:
    """Show the places of one problem on the map, and hide those of the others."""
    project = context.project
    layer = project.mapLayer(layer_id)
    where = "false" if problem is None else problem_filter(problem)
    places = [] if layer is None else [row.geometry() for row in layer.getFeatures(where)]
    if problem is None or not places:
        context.said.emit(tr("This warning has no place on the map."), "note")
        return
    show_problem(layer, problem)
    project.layerTreeRoot().findLayer(layer).setItemVisibilityCheckedParentRecursive(True)
    extent = QgsGeometry.collectGeometry(places).boundingBox()
    context.zoom(extent.buffered(MARGIN_M), layer.crs())
