"""The exports, for the dock and for Processing."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsProject

from ...core.errors import InputError
from ...language import tr
from ..form.files import source_parts
from ..results.run import Run
from ..steps import take_steps
from ..worker.process import Cancelled, CancelledError
from .geopackage import write_geopackage
from .report import print_report
from .report_workbook import write_report_workbook
from .shapefiles import shapefile_names, write_shapefiles
from .sheets.publish import print_sheets, sheet_files
from .spreadsheets import spreadsheet_names, write_spreadsheets
from .staging import staged

Writer = Callable[[Sequence[Run], Path], None]
"""Writes the first run; the others are there for comparison."""


@dataclass(frozen=True)
class Format:
    """One kind of export, such as the PDF report: its name in the menu, and how it is written."""

    suffix: str
    label: str
    write: Writer
    names: Callable[[Path], list[Path]]
    """Every file that an export to a path can consist of."""

    def existing(self, path: Path, project: QgsProject | None) -> list[Path]:
        """Return the files that an export would replace. It refuses to replace a layer's."""
        found = [name for name in self.names(path) if name.exists()]
        for layer in project.mapLayers().values() if project else ():
            source = Path(source_parts(layer).get("path", ""))
            if os.path.isfile(source) and any(source.samefile(name) for name in found):
                raise InputError(
                    tr(
                        "“{path}” is the data of the layer “{layer}”. Choose another name.",
                        path=source,
                        layer=layer.name(),
                    )
                )
        return found

    def export(
        self, runs: Sequence[Run], path: Path, *, cancelled: Cancelled = lambda: False
    ) -> None:
        """Write the files, whole or not at all."""
        with staged(path.parent, self.names(path)) as folder:
            self.write(runs, folder / path.name)
            if cancelled():
                raise CancelledError


def formats() -> tuple[Format, ...]:
    """Return the exports. Processing refers to them by position, so only add at the end."""
    return (
        Format(".pdf", tr("PDF report"), _write_report, lambda path: [path]),
        Format(
            ".gpkg",
            tr("GeoPackage with styles"),
            lambda runs, path: write_geopackage(runs[0], path),
            lambda path: [path.with_name(path.name + part) for part in ("", "-wal", "-shm")],
        ),
        Format(
            ".shp",
            tr("Shapefiles with styles"),
            lambda runs, path: write_shapefiles(runs[0], path),
            shapefile_names,
        ),
        Format(".csv", tr("CSV tables for Excel"), write_spreadsheets, spreadsheet_names),
        Format(".xlsx", tr("Excel workbook"), write_report_workbook, lambda path: [path]),
    )


def sheets_format() -> Format:
    """Return the district sheets. They are a PDF too, so no name's ending can choose them."""
    return Format(
        ".pdf",
        tr("District sheets (PDF and Excel)"),
        lambda runs, path: take_steps(print_sheets(runs[0], path)),
        sheet_files,
    )


def _write_report(runs: Sequence[Run], path: Path) -> None:
    take_steps(print_report(runs, path))
