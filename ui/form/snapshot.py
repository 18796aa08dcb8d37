"""Copies a layer as QGIS shows it (filtered, joined, edited, selected) into a file."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterNuller,
    QgsRasterPipe,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...core.errors import InputError
from ...language import tr
from ..compat import TEXT, WHOLE, is_writable_type
from ..worker.process import Cancelled, CancelledError


class VectorSnapshot:
    """Made in the main thread, where the layer lives; `write` may run in any other."""

    def __init__(self, layer: QgsVectorLayer, *, selected_only: bool) -> None:
        self.suffix = ".gpkg" if layer.isSpatial() else ".csv"
        self._name, self._crs = layer.name(), layer.crs()
        self._features = QgsVectorLayerFeatureSource(layer)
        self._request = QgsFeatureRequest()
        # A source that fails half-way just runs out of features, so they are counted.
        is_estimate = "estimatedmetadata=true" in layer.source().lower()
        self._expected = 0 if is_estimate else layer.featureCount()
        if selected_only:
            self._expected = layer.selectedFeatureCount()
            self._request.setFilterFids(layer.selectedFeatureIds())
        # Any geometry: a shapefile mixes single and multiple parts, which GeoPackage would refuse.
        kinds = QgsWkbTypes.Type
        self._kind = kinds.Unknown if layer.isSpatial() else kinds.NoGeometry
        self._as_text = [not is_writable_type(field) for field in layer.fields()]
        self._fields = QgsFields()
        for field, as_text in zip(layer.fields(), self._as_text):
            name = field.name()
            while self._fields.lookupField(name) >= 0:  # GeoPackage ignores case.
                name += "_"
            self._fields.append(QgsField(name, TEXT if as_text else field.type()))
        self._id = "mixevac_fid"  # So that the worker's messages name features as QGIS does.
        while self._fields.lookupField(self._id) >= 0:
            self._id += "_"
        # Unless a GeoPackage's id comes first, QGIS 3.44.7 writes every value to the wrong field.
        self._id_at = 0 if layer.isSpatial() else len(self._fields)
        fields, self._fields = self._fields.toList(), QgsFields()
        fields.insert(self._id_at, QgsField(self._id, WHOLE))
        for field in fields:
            self._fields.append(field)

    def write(self, path: Path, cancelled: Cancelled) -> None:
        """Write every feature, or raise."""
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.fileEncoding = "UTF-8"
        options.driverName = "CSV"
        if self.suffix == ".gpkg":
            options.driverName = "GPKG"
            options.layerOptions = [
                f"FID={self._id}",
                "GEOMETRY_NAME=mixevac_geometry",
                "SPATIAL_INDEX=NO",
            ]
        context = QgsCoordinateTransformContext()
        writer = QgsVectorFileWriter.create(
            str(path), self._fields, self._kind, self._crs, context, options
        )
        try:
            if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
                raise _not_copied(self._name, writer.errorMessage())
            written = 0
            for row in self._features.getFeatures(self._request):
                if cancelled():
                    raise CancelledError
                if not writer.addFeature(self._plain(row)):
                    raise _not_copied(self._name, f"{row.id()}: {writer.errorMessage()}")
                written += 1
            if written < self._expected:
                raise _not_copied(self._name, f"{written} / {self._expected}")
        finally:
            del writer  # Closes the file.

    def _plain(self, row: QgsFeature) -> QgsFeature:
        copy = QgsFeature(self._fields)
        copy.setGeometry(row.geometry())
        pairs = zip(row.attributes(), self._as_text)
        values = [(str(value) if value else None) if as_text else value for value, as_text in pairs]
        values.insert(self._id_at, row.id())
        copy.setAttributes(values)
        return copy


class RasterSnapshot:
    """The same for a raster that is not simply a file, or has no-data values set in QGIS."""

    suffix = ".tif"

    def __init__(self, layer: QgsRasterLayer) -> None:
        if layer.providerType() == "wms" or not layer.width():
            raise InputError(
                tr(
                    "“{layer}” is a picture from a map service and has no numbers to read. Use "
                    "the raster or polygon file that it was drawn from.",
                    layer=layer.name(),
                )
            )
        self._name = layer.name()
        self._grid = layer.width(), layer.height(), layer.extent(), layer.crs()
        self._pipe = QgsRasterPipe()
        self._pipe.set(layer.dataProvider().clone())
        nuller = QgsRasterNuller()
        nuller.setNoData(1, layer.dataProvider().userNoDataValues(1))
        self._pipe.insert(1, nuller)

    def write(self, path: Path, cancelled: Cancelled) -> None:
        """Write every cell, or raise."""
        writer = QgsRasterFileWriter(str(path))
        status = writer.writeRaster(self._pipe, *self._grid, QgsCoordinateTransformContext())
        if status != QgsRasterFileWriter.WriterError.NoError:
            raise _not_copied(self._name, str(status))


def _not_copied(layer: str, details: str) -> InputError:
    return InputError(
        tr(
            "“{layer}” could not be copied whole for the calculation. Check that its source can "
            "be read and the disk has room, or export the layer as a GeoPackage and use that.",
            layer=layer,
        ),
        details=details,
    )
