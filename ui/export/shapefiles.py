"""A shapefile for each map layer, with its style."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from ..results.fields import SHORT_NAMES
from ..results.layers import looks
from ..results.run import Run, open_table
from .staging import cannot_write

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qml", ".qix")


def shapefile_names(path: Path) -> list[Path]:
    """Return every file that an export to `path` can consist of."""
    tables = sorted({look.table for look in looks()})
    return [path.with_name(f"{path.stem}_{table}{part}") for table in tables for part in PARTS]


def write_shapefiles(run: Run, path: Path) -> None:
    """Write `NAME_roads.shp`, `NAME_sites.shp` and so on for the path `NAME.shp`."""
    for look in looks():
        if look.key != look.table or look.table not in run.summary["layers"]:
            continue
        table = open_table(run.package, look.table)
        if not look.suits(table):
            continue
        target = path.with_name(f"{path.stem}_{look.table}.shp")
        # Styled in memory: QGIS keeps a shapefile open once read, and Windows could not move it.
        layer = _with_short_names(table)
        look.apply(layer)
        layer.temporalProperties().setIsActive(False)  # A shapefile has no times of day.
        style = QDomDocument()
        layer.exportNamedStyle(style)
        # Styles pick the features to label by their ids, which a shapefile counts from 0.
        qml = style.toString().replace("$id in (", "$id + 1 in (")
        target.with_suffix(".qml").write_text(qml, encoding="utf-8")
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "ESRI Shapefile", "UTF-8"
        status, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
            layer, str(target), QgsCoordinateTransformContext(), options
        )
        if status != QgsVectorFileWriter.WriterError.NoError:
            raise cannot_write(target, message)


def _with_short_names(table: QgsVectorLayer) -> QgsVectorLayer:
    layer = table.materialize(QgsFeatureRequest())
    provider = layer.dataProvider()
    renamed = {
        at: SHORT_NAMES[name]
        for at, name in enumerate(layer.fields().names())
        if name in SHORT_NAMES
    }
    done = provider.renameAttributes(renamed) and provider.deleteAttributes(
        [layer.fields().indexOf("fid")]
    )
    if not done or layer.featureCount() != table.featureCount():
        raise cannot_write(Path(table.name()), str(provider.errors()))
    layer.updateFields()
    return layer
