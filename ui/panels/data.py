"""The four layers of the first screen."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError
from ...core.scenario.catalogue import entries_under
from ...core.scenario.entries import Source
from ...core.scenario.groups import Group
from ...language import tr
from ..dock_context import DockContext
from ..folders import new_folder
from ..jobs import WorkerJob
from ..osm import AROUND_M, download_box, download_time, downloaded_box, osm_layer, overpass_server
from ..widgets.basics import add_action, column
from ..widgets.cars_question import CarsQuestion
from ..widgets.form_rows import FormRows
from ..widgets.layer_picker import use_layer


class DataPanel(QWidget):
    """Chooses the four main layers, and asks whether cars can go to the sites."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        layers = [item for item in entries_under(Group.DATA) if isinstance(item, Source)]
        rows = FormRows(context, layers)
        menu = rows.editors["roads"].menu
        menu.addSeparator()
        add_action(
            menu,
            tr("Download from OpenStreetMap: the map view"),
            "osm_view",
            context.guarded(self._download_view),
        )
        add_action(
            menu,
            tr("Download from OpenStreetMap: around the inundation area"),
            "osm_hazard",
            context.guarded(self._download_around),
        )
        add_action(
            menu,
            tr("Download these roads again, with the latest corrections"),
            "osm_again",
            context.guarded(self._download_again),
        )
        self.setLayout(column(rows, CarsQuestion(context.form)))

    def _download_view(self) -> None:
        canvas = self._context.canvas
        self._download(download_box(canvas.extent(), canvas.mapSettings().destinationCrs()))

    def _download_around(self) -> None:
        hazard = self._context.form.layer("hazard")
        if hazard is None:
            raise InputError(tr("Choose a layer for “{input}”.", input=tr("Inundation area")))
        self._download(download_box(hazard.extent(), hazard.crs(), AROUND_M))

    def _download_again(self) -> None:
        self._download(downloaded_box(self._context.form.layer("roads")), refresh=True)

    def _download(self, box: tuple[float, ...], *, refresh: bool = False) -> None:
        context, server = self._context, overpass_server()
        parent = context.results_folder()

        def work(job: WorkerJob) -> Path:
            with new_folder(parent, "osm") as folder:
                return job.download_roads(box, folder / "roads.gpkg", server, refresh=refresh)

        def show(path: Path) -> None:
            layer = osm_layer(path, box)
            use_layer(context, "roads", layer)
            message = tr(
                "These roads were downloaded on {date}. For later corrections, choose “Download "
                "these roads again” in the same menu.",
                date=f"{download_time(layer):%Y-%m-%d %H:%M}",
            )
            context.said.emit(message, "note")

        context.start(tr("Downloading roads"), work, show)
