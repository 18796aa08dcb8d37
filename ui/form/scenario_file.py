"""Fills the form from a scenario file, adding its layers to the project."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayer, QgsProject, QgsVectorLayer

from ...core.errors import InputError
from ...core.scenario import Input, load_scenario, scenario_to_dict
from ...core.scenario.catalogue import all_sources
from ...core.scenario.entries import Source
from ...language import tr
from ..results.input_styles import style_input
from .encodings import qt_encoding
from .files import WORKER_ONLY, open_layers, plain_file, source_parts
from .values import Values, flatten

DRAWING_ORDER = (
    *("hazard", "wave", "population", "workplaces", "visitors", "schools"),
    *("buildings", "roads", "candidates", "sites"),
)
"""From the bottom up. Any other input is drawn under these."""


def read_scenario_file(path: Path, project: QgsProject) -> Values:
    """Return the form's values. The project is changed only once every file has been found."""
    scenario = load_scenario(path)
    values = flatten(scenario_to_dict(scenario))
    del values["format"]
    sources = all_sources()
    order = [*(key for key in sources if key not in DRAWING_ORDER), *DRAWING_ORDER]
    given = {key: getattr(scenario, key) for key in order if getattr(scenario, key)}
    opened = {key: _open(file, sources[key]) for key, file in given.items()}
    for key, layer in opened.items():
        if layer is None:
            continue
        same = (other for other in project.mapLayers().values() if _is_same(other, layer))
        if (present := next(same, None)) is None:
            style_input(layer, key)
            project.addMapLayer(layer, False)
            project.layerTreeRoot().insertLayer(0, layer)
        for name in ("path", "layer", "label", *(["crs"] if layer.isSpatial() else [])):
            values.pop(f"{key}.{name}", None)
        values[f"{key}.layer_id"] = (layer if present is None else present).id()
    return values


def _open(file: Input, source: Source) -> QgsMapLayer | None:
    """Return the file as a layer, or None if it is best left for the worker to read."""
    if not file.path.exists():
        raise InputError(
            tr(
                "The scenario's file for “{input}” is missing: {path}. Put it back, or correct "
                "the scenario.",
                input=source.label,
                path=file.path,
            )
        )
    if file.path.is_dir() or file.path.suffix.lower() in (*WORKER_ONLY, ".zip"):
        return None
    try:
        found = open_layers(file.path, source)
    except InputError:
        return None
    layers = [
        layer
        for layer in found
        if file.layer in (None, source_parts(layer).get("layerName", file.layer))
    ]
    if len(layers) != 1:
        return None
    layer = layers[0]
    is_raster = not isinstance(layer, QgsVectorLayer)
    if is_raster and file.layer and "layerName" not in source_parts(layer):
        return None  # It names a band, which a layer cannot remember.
    layer.setName(file.label or layer.name())
    if file.encoding and isinstance(layer, QgsVectorLayer) and layer.isSpatial():
        layer.setProviderEncoding(qt_encoding(file.encoding))
    if file.crs and layer.isSpatial():
        crs = QgsCoordinateReferenceSystem()
        if not crs.createFromUserInput(f"EPSG:{file.crs}" if file.crs.isdigit() else file.crs):
            return None
        layer.setCrs(crs)
    return layer


def _is_same(present: QgsMapLayer, layer: QgsMapLayer) -> bool:
    return bool(
        type(present) is type(layer)
        and present.source() == layer.source()
        and present.isValid()
        and present.crs() == layer.crs()
        and plain_file(present)
    )
