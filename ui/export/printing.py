"""Prints layouts and atlases into one PDF, a page at a step (see `steps.py`)."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path

from qgis.core import QgsLayoutExporter, QgsLayoutRenderContext, QgsPrintLayout, QgsUnitTypes
from qgis.PyQt.QtCore import QFile, QIODevice, QMarginsF, QSizeF
from qgis.PyQt.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from ...core.errors import InputError
from ...language import tr
from ..compat import write_text_as_text
from ..steps import Steps
from ..worker.client import Progress
from .staging import cannot_write, staged

PDF_DPI = 200
"""Of the parts that QGIS prints as pictures. Text stays text."""

_Page = tuple[QgsPrintLayout, int]


def print_pdf(layouts: Sequence[QgsPrintLayout], path: Path) -> Steps:
    """Print the layouts one after another; one whose atlas is on, once for each of its features.

    The file at `path` is replaced only after the last page, so Cancel leaves it whole. The user can
    go on working meanwhile, so pass a `clone()` of a layout that is in the project's manager.
    """
    with staged(path.parent) as folder:
        file = QFile(str(folder / path.name))
        if not file.open(QIODevice.OpenModeFlag.WriteOnly):
            raise cannot_write(path, file.errorString())
        try:
            yield from _print(layouts, file)
        finally:
            is_whole = file.flush() and file.error() == QFile.FileError.NoError
            file.close()
        if not is_whole:
            raise cannot_write(path, file.errorString())


def _print(layouts: Sequence[QgsPrintLayout], file: QFile) -> Steps:
    total = sum(_copies(layout) * layout.pageCollection().pageCount() for layout in layouts)
    writer, painter = QPdfWriter(file), QPainter()
    writer.setResolution(PDF_DPI)
    writer.setTitle(layouts[0].name())
    writer.setCreator("Mixed Evacuation Planner")
    try:
        with closing(_pages(layouts)) as pages:
            for done, (layout, page) in enumerate(pages):
                text = tr("Printing page {page} of {pages}", page=done + 1, pages=total)
                yield Progress(text, done / total)
                writer.setPageLayout(_paper(layout, page))
                if not (writer.newPage() if done else painter.begin(writer)):
                    raise cannot_write(Path(file.fileName()), file.errorString())
                QgsLayoutExporter(layout).renderPage(painter, page)
        if not painter.isActive():
            raise _nothing_to_print(layouts[0])
    finally:
        if painter.isActive():
            painter.end()


def _copies(layout: QgsPrintLayout) -> int:
    """Return how many times a layout is printed. An empty atlas must not be left out unsaid."""
    copies = int(layout.atlas().updateFeatures()) if layout.atlas().enabled() else 1
    if not copies:
        raise _nothing_to_print(layout)
    return copies


def _pages(layouts: Sequence[QgsPrintLayout]) -> Generator[_Page, None, None]:
    for layout in layouts:
        context, atlas = layout.renderContext(), layout.atlas()
        context.setDpi(PDF_DPI)
        context.setFlag(QgsLayoutRenderContext.Flag.FlagUseAdvancedEffects, True)
        write_text_as_text(context)
        if not atlas.enabled():
            yield from _shown_pages(layout)
            continue
        atlas.beginRender()
        try:
            for number in range(atlas.count()):
                if not atlas.seekTo(number):
                    raise _nothing_to_print(layout)
                yield from _shown_pages(layout)
        finally:
            atlas.endRender()


def _shown_pages(layout: QgsPrintLayout) -> list[_Page]:
    pages = layout.pageCollection()
    return [(layout, page) for page in range(pages.pageCount()) if pages.shouldExportPage(page)]


def _paper(layout: QgsPrintLayout, page: int) -> QPageLayout:
    size = (
        layout.renderContext()
        .measurementConverter()
        .convert(
            layout.pageCollection().page(page).pageSize(), QgsUnitTypes.LayoutUnit.LayoutMillimeters
        )
    )
    upright = QSizeF(*sorted((size.width(), size.height())))
    turned = QPageLayout.Orientation
    paper = QPageLayout(
        QPageSize(upright, QPageSize.Unit.Millimeter),
        turned.Landscape if size.width() > size.height() else turned.Portrait,
        QMarginsF(),
    )
    paper.setMode(QPageLayout.Mode.FullPageMode)
    return paper


def _nothing_to_print(layout: QgsPrintLayout) -> InputError:
    return InputError(
        tr(
            "The layout “{name}” has nothing to print. Check its pages, and its atlas's layer and "
            "filter.",
            name=layout.name(),
        )
    )
