"""Turns a filled-in form into a scenario file, copying the layers that are not plain files."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsVectorLayer

from ...core.errors import InputError
from ...core.scenario import save_scenario, scenario_from_dict
from ...core.scenario.catalogue import all_sources, columns_of
from ...core.scenario.entries import Source
from ...language import tr
from ..folders import new_folder
from ..worker.process import Cancelled
from .encodings import better_encoding
from .files import plain_file
from .snapshot import RasterSnapshot, VectorSnapshot
from .values import Values, nest

OWN_ENCODINGS = ("", "utf-8", "system")
"""What QGIS reports when nobody has chosen an encoding; the worker then detects it."""


class ScenarioDraft:
    """Made in the main thread, which also refuses what is plainly wrong; `save` runs in any."""

    def __init__(self, values: Values, layers: Mapping[str, QgsMapLayer]) -> None:
        self._data = nest(values)
        self._snapshots: dict[str, VectorSnapshot | RasterSnapshot] = {}
        for key, source in all_sources().items():
            keys = self._data.pop(key, {})
            if key in layers:
                _check_fields(layers[key], key, values)
                self._data[key] = self._describe(source, layers[key], keys)
            elif "layer_id" in keys:
                raise InputError(
                    tr(
                        "The layer chosen for “{input}” is no longer in the project. Choose "
                        "another, or the blank entry.",
                        input=source.label,
                    )
                )
            elif "path" in keys:
                self._data[key] = keys
            elif source.required:
                raise InputError(tr("Choose a layer for “{input}”.", input=source.label))
        if len(self._data.get("sites", {}).get("filter", {})) == 1:
            raise InputError(
                tr("To keep only some sites, fill in both “Only where” and “contains”.")
            )
        if not {"sites", "hazard"} & set(self._data) and not values.get("exits.add"):
            raise InputError(tr("Choose an inundation area, evacuation sites, or both."))
        towers = {"questions.towers.count", "questions.towers.budget"} & set(values)
        if len(towers) == 2 or ("candidates" in self._data and not towers):
            raise InputError(
                tr("To choose towers, fill in either “Towers to build” or “Or a budget”.")
            )
        if not towers:
            self._data.get("questions", {}).pop("towers", None)

    def save(self, path: Path, cancelled: Cancelled) -> None:
        """Write the scenario file, and any copies into a new folder beside it."""
        copies = (
            new_folder(path.parent, f"{path.stem}-layers")
            if self._snapshots
            else nullcontext(path.parent)
        )
        with copies as folder:
            for key, snapshot in self._snapshots.items():
                self._data[key]["path"] = str(folder / f"{key}{snapshot.suffix}")
                snapshot.write(Path(self._data[key]["path"]), cancelled)
            unfinished = path.with_name(f"{path.name}.part")
            save_scenario(scenario_from_dict(self._data, path.parent), unfinished)
            unfinished.replace(path)

    def _describe(self, source: Source, layer: QgsMapLayer, keys: dict[str, Any]) -> dict[str, Any]:
        if not layer.isValid():
            raise InputError(
                tr(
                    "The data of “{layer}” cannot be found. Repair its source in the Layers panel.",
                    layer=layer.name(),
                )
            )
        keys.pop("layer_id", None)
        selected_only = keys.pop("selected_only", False)
        if selected_only and not layer.selectedFeatureCount():
            raise InputError(
                tr(
                    "Nothing is selected in “{layer}”. Select features, or turn off “Selected "
                    "features only”.",
                    layer=layer.name(),
                )
            )
        keys["label"] = layer.name()
        file = None if selected_only else plain_file(layer)
        if file is None:
            keys.pop("encoding", None)
            self._snapshots[source.key] = _snapshot(layer, selected_only)
            return keys
        crs = layer.crs()
        if crs.isValid() and crs != layer.dataProvider().crs():
            keys["crs"] = crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()
        if file["path"].lower().endswith(".shp") and not better_encoding(layer):
            encoding = layer.dataProvider().encoding()
            if encoding.lower() not in OWN_ENCODINGS:
                # Qt's Shift_JIS has Windows's extra characters, such as ① and 髙; Python's has not.
                keys["encoding"] = "cp932" if encoding.lower() == "shift_jis" else encoding
        return {**keys, **file}


def _snapshot(layer: QgsMapLayer, selected_only: bool) -> VectorSnapshot | RasterSnapshot:
    if not isinstance(layer, QgsVectorLayer):
        return RasterSnapshot(layer)
    if encoding := better_encoding(layer):
        raise InputError(
            tr(
                "The text of “{layer}” is garbled. In its properties, under Source, set the "
                "encoding to {encoding}.",
                layer=layer.name(),
                encoding=encoding,
            )
        )
    return VectorSnapshot(layer, selected_only=selected_only)


def _check_fields(layer: QgsMapLayer, source: str, values: Values) -> None:
    fields = list(layer.fields()) if isinstance(layer, QgsVectorLayer) else []
    names = [field.name() for field in fields]
    if plain_file(layer):  # The worker reads the file itself, and knows the longer headings.
        names += [field.alias() for field in fields]
    for item in columns_of(source):
        field = values.get(item.key)
        if isinstance(field, str) and field and field not in names:
            raise InputError(
                tr(
                    "“{layer}” has no field “{field}”. Choose another for “{entry}”.",
                    layer=layer.name(),
                    field=field,
                    entry=item.label,
                )
            )
