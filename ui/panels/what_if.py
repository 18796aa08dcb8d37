"""Closing or narrowing roads, and taking sites out of use."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry
from qgis.utils import iface

from ...core.errors import InputError
from ...core.text.wording import amount, duration
from ...language import tr
from ..coordinates import in_lon_lat
from ..dock_context import DockContext
from ..form.files import shape_of
from ..form.what_if import change_from, change_width, road_change
from ..results.site_finder import clicked_site, sites_on_map
from ..widgets.basics import MessageLabel, button, column, row
from ..widgets.editors import entered, number_box
from ..widgets.form_rows import FormRows
from .marks import Mark, MarksPanel

ROADS, SITES = "what_if.roads", "what_if.closed_sites"


class WhatIfPanel(MarksPanel):
    """Collects changes to roads and sites. The next run compares the town with and without them."""

    def __init__(self, context: DockContext) -> None:
        super().__init__(context, "what_if")
        rows = FormRows(context)
        self._boxes = [(item, number_box(item)) for item in (change_width(), change_from())]
        for item, box in self._boxes:
            rows.add(item.label, box, item.help)
        selected = button(
            tr("Selected roads"),
            "what_if.selected",
            context.guarded(self._take_selected),
            tr("First select roads with QGIS's selection tool."),
        )
        area = button(tr("Draw an area"), "what_if.area", context.guarded(self._ask_area))
        site = button(tr("Take a site out of use"), "what_if.site", context.guarded(self._ask_site))
        about = MessageLabel(tr("The result is compared with the same town without these changes."))
        self.setLayout(column(about, rows, row(selected, area), site, self.list, self.undo))

    def marks(self) -> list[Mark]:
        """Return the changed roads and the closed sites."""
        values = self.context.form.values
        roads = [
            Mark(ROADS, at, _describe(at, change), QgsGeometry.fromWkt(change["geometry"]))
            for at, change in enumerate(values.get(ROADS, ()))
        ]
        sites = [
            Mark(SITES, at, tr("Out of use: {site}", site=site))
            for at, site in enumerate(values.get(SITES, ()))
        ]
        return roads + sites

    def _take_selected(self) -> None:
        for layer in (iface.activeLayer(), self.context.form.layer("roads")):
            if layer is not None and shape_of(layer) == "line" and layer.selectedFeatureCount():
                lines = [
                    feature.geometry()
                    for feature in layer.selectedFeatures()
                    if feature.hasGeometry()
                ]
                self._change(in_lon_lat(QgsGeometry.collectGeometry(lines), layer.crs()))
                return
        raise InputError(tr("First select roads with QGIS's selection tool."))

    def _ask_area(self) -> None:
        hint = tr("Click the corners of the area, then right-click to finish.")
        self.sketcher.ask(hint, self._change, area=True)

    def _change(self, geometry: QgsGeometry) -> None:
        self.append(
            ROADS, road_change(geometry, *(entered(item, box) for item, box in self._boxes))
        )

    def _ask_site(self) -> None:
        sites_on_map(self.context.project)
        self.sketcher.ask(tr("Click the site or exit on the map."), self._close_site)

    def _close_site(self, click: QgsGeometry) -> None:
        site = clicked_site(self.context.project, self.context.canvas.scale(), click).reference
        if site not in self.context.form.values.get(SITES, ()):
            self.append(SITES, site)


def _describe(at: int, change: dict[str, Any]) -> str:
    what = tr("Roads {number}: closed", number=at + 1)
    if change.get("width_m"):
        what = tr(
            "Roads {number}: narrowed to {width} m", number=at + 1, width=amount(change["width_m"])
        )
    if change.get("from_s") is None:
        return what
    return tr(
        "{change}, from {time} after the earthquake",
        change=what,
        time=duration(change["from_s"], round_down=True),
    )
