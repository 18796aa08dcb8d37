"""A shapefile for each map layer, with its style."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..compat import TEXT
from ..results.fields import SHORT_NAMES
from ..results.layers import looks
from ..results.run import Run, open_table
from .staging import cannot_write

LONGEST_TEXT = 254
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
        _copy(table, target)
        layer = QgsVectorLayer(str(target), look.title, "ogr")
        look.apply(layer)
        message, saved = layer.saveNamedStyle(str(target.with_suffix(".qml")))
        if not saved or layer.featureCount() != table.featureCount():
            raise cannot_write(target, message)


def _copy(table: QgsVectorLayer, target: Path) -> None:
    names = [name for name in table.fields().names() if name != "fid"]
    fields = QgsFields()
    for name in names:
        field = QgsField(table.fields().field(name))
        field.setName(SHORT_NAMES.get(name, name))
        if field.type() == TEXT:
            field.setLength(LONGEST_TEXT)
        fields.append(field)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "ESRI Shapefile", "UTF-8"
    kind = next(table.getFeatures()).geometry().wkbType()
    context = QgsCoordinateTransformContext()
    writer = QgsVectorFileWriter.create(str(target), fields, kind, table.crs(), context, options)
    try:
        for row in table.getFeatures():
            copy = QgsFeature(fields)
            copy.setGeometry(row.geometry())
            copy.setAttributes([row[name] for name in names])
            if (
                writer.hasError() != QgsVectorFileWriter.WriterError.NoError
                or not writer.addFeature(copy)
            ):
                raise cannot_write(target, writer.errorMessage())
    finally:
        del writer  # Closes the file.
