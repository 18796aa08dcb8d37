"""One finished run: its GeoPackage and the summary stored inside it."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...core.errors import InputError
from ...language import tr

FORMAT = "mixevac-summary/1"
Summary = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """A finished run. Its summary comes from its GeoPackage, so numbers and maps always agree."""

    package: Path
    summary: Summary
    name: str

    @property
    def is_early(self) -> bool:
        """Whether answers were still to come when it was written."""
        return "pending" in self.summary

    def require_final(self) -> None:
        """Raise `InputError` if it is early, since nothing may be published from that."""
        if self.is_early:
            raise InputError(
                tr("This is an early result. Use the final one, once the run has ended.")
            )


def open_table(package: Path, table: str, title: str = "") -> QgsVectorLayer:
    """Return a table of a GeoPackage as a layer with no style."""
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    uri = QgsProviderRegistry.instance().encodeUri(
        "ogr", {"path": str(package), "layerName": table}
    )
    layer = QgsVectorLayer(uri, title or table, "ogr", options)
    if not layer.isValid():
        raise InputError(_unreadable(package), details=table)
    return layer


def read_run(path: Path, name: str = "", *, even_if_early: bool = False) -> Run:
    """Read a result, given its GeoPackage or its folder."""
    package = path / "result.gpkg" if path.is_dir() else path
    try:
        about = {row["key"]: row["value"] for row in open_table(package, "about").getFeatures()}
        summary = json.loads(about["summary"])
        known = summary["format"] == FORMAT
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(_unreadable(package), details=repr(error)) from error
    if not known:
        raise InputError(_unreadable(package), details=str(summary["format"]))
    run = Run(package, summary, name or summary["name"] or tr("Plan"))
    if not even_if_early:
        run.require_final()
    return run


def _unreadable(package: Path) -> str:
    return tr(
        "“{path}” is missing or is not a result of this version of the plugin. Run the plan again.",
        path=package,
    )
