"""A result as one picture, or as a QGIS project of its own."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsLayoutExporter, QgsLayoutSize, QgsProject, QgsReferencedRectangle

from ...core.text.summaries import caveats_of
from ..results.groups import RUN, add_group, show_only
from ..results.layers import result_layers
from ..results.run import Run
from ..results.views import town_extent, views
from .map_figure import MapSources, add_map
from .pages import Pages
from .staging import cannot_write

A4_WIDTH_MM, FOOT_MM = 210, 10
"""The picture is as wide as the report's page, and ends this far below the legend."""
PICTURE_DPI = 150


def write_picture(run: Run, path: Path) -> None:
    """Write the headline over the overview map."""
    project, layers = QgsProject(), result_layers(run)
    project.addMapLayers(list(layers.values()))
    pages = Pages(project)
    pages.paragraph(run.name, 14, bold=True)
    pages.paragraph(run.summary["headline"], 10)
    for caveat in caveats_of(run.summary):
        pages.paragraph(caveat["text"], 8.5)
    pages.bottom = float("inf")
    pages.heading(views(layers)[0].title)
    add_map(pages, views(layers)[0], MapSources(layers, run.summary["credits"]))
    pages.layout.pageCollection().page(0).setPageSize(QgsLayoutSize(A4_WIDTH_MM, pages.y + FOOT_MM))
    if not QgsLayoutExporter(pages.layout).renderPageToImage(0, dpi=PICTURE_DPI).save(str(path)):
        raise cannot_write(path, "")
    del pages  # A layout must not outlive its project.


def write_project(run: Run, project: QgsProject, path: Path) -> None:
    """Fill an empty project with a run and save it. The plugin's dock lists the run."""
    layers = result_layers(run)
    crs = layers["network"].crs()
    project.setCrs(crs)
    show_only(project, add_group(project, run.name, RUN, layers), views(layers)[0])
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(town_extent(layers), crs))
    if not project.write(str(path)):
        raise cannot_write(path, project.error())
