"""Fills the form from Processing parameters."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import (
    NULL,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProperty,
)

from ...core.errors import InputError
from ...core.scenario.cases import CaseList
from ...core.scenario.catalogue import all_entries
from ...core.scenario.entries import Choice, Column, Entry, Flag, Number, Source
from ...core.scenario.meanings import Meanings
from ...core.scenario.presets import PRESET_KEY, preset_values
from ...language import tr
from ..coordinates import in_lon_lat
from ..form.draft import ScenarioDraft
from ..form.values import Values
from ..form.what_if import change_from, change_width, road_change
from .base import Algorithm, Parameters
from .cases import cases_from_text
from .choices import ARROWS, DISTRICTS, arrow_choices, district_choices
from .form_parameters import parameter_name


class FormReader:
    """Keep it until the draft is saved: it owns the layers that it had to make."""

    def __init__(
        self, algorithm: Algorithm, parameters: Parameters, context: QgsProcessingContext
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._layers: dict[str, QgsMapLayer] = {}
        values: Values = {}
        for item in all_entries().values():
            if isinstance(item, Source):
                self._read_layer(item)
            else:
                values[item.key] = self._value(item)
        values.update(self._drawn_things())
        values.update(self._choices())
        self.warnings: list[str] = []
        self._give_way_to_preset(values)
        given = {key: value for key, value in values.items() if value not in (None, [], "")}
        self.draft = ScenarioDraft(given, self._layers)

    def _give_way_to_preset(self, values: Values) -> None:
        """Processing fills in every default, and one that was typed looks just the same."""
        for key, figure in preset_values(values[PRESET_KEY]).items():
            item = all_entries()[key]
            if values[key] != item.default:
                continue
            del values[key]
            if item.default not in (None, figure):
                message = tr(
                    "“{setting}” stood at its default, {default}, so the preset's {figure} is "
                    "used. To keep the default, choose no preset.",
                    setting=item.label,
                    default=item.describe(item.default),
                    figure=item.describe(figure),
                )
                self.warnings.append(message)

    def _read(self, method: str, name: str) -> Any:
        """Return a parameter through one of the algorithm's `parameterAs…`, or None if unset."""
        value = self._parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self._context.expressionContext())[0]
        if value is None or (isinstance(value, (str, type(NULL))) and not value):
            return None
        return getattr(self._algorithm, method)(self._parameters, name, self._context)

    def _read_layer(self, item: Source) -> None:
        name = parameter_name(item)
        if self._read("parameterAsString", name) is None:
            return
        if isinstance(self._parameters[name], QgsProcessingFeatureSourceDefinition):
            source = self._read("parameterAsSource", name)  # A selection, a filter or a limit.
            layer = None if source is None else source.materialize(QgsFeatureRequest())
        else:
            layer = self._read("parameterAsLayer", name)
        if layer is None:
            raise InputError(
                tr("The layer given for “{input}” cannot be opened.", input=item.label)
            )
        self._layers[item.key] = layer

    def _value(self, item: Entry) -> object:
        name = parameter_name(item)
        if isinstance(item, Number):
            return self._number(item)
        if isinstance(item, Flag):
            return self._read("parameterAsBoolean", name)
        if isinstance(item, Choice):
            return item.options[self._read("parameterAsEnum", name) or 0].value
        text = self._read("parameterAsString", name)
        if isinstance(item, CaseList):
            return cases_from_text(text or "")
        if isinstance(item, Meanings):
            return _meanings(item, text or "") or None
        if not isinstance(item, Column) or not item.constant:
            return text
        constant = self._read(
            "parameterAsEnum" if item.constant == "flag" else "parameterAsDouble", f"{name}_ALL"
        )
        if constant is None:
            return text
        if text:
            raise InputError(
                tr("For “{entry}”, give a field or one value for all, not both.", entry=item.label)
            )
        return bool(constant) if item.constant == "flag" else constant

    def _number(self, item: Number) -> float | None:
        shown = self._read("parameterAsDouble", parameter_name(item))
        return None if shown is None else item.stored(shown)

    def _drawn_things(self) -> Values:
        width_m, from_s = self._number(change_width()), self._number(change_from())
        sites = (self._read("parameterAsString", "WHAT_IF_SITES") or "").splitlines()
        values = {
            "name": self._read("parameterAsString", "NAME"),
            "wave.path": self._read("parameterAsFile", "WAVE_FOLDER"),
            "what_if.roads": [
                road_change(shape, width_m, from_s) for shape in self._shapes("WHAT_IF_ROADS")
            ],
            "what_if.closed_sites": [site.strip() for site in sites if site.strip()],
        }
        if values["wave.path"] and "wave" in self._layers:
            raise InputError(
                tr("For the arrival of the water, give a layer or a folder, not both.")
            )
        paths = (self._read("parameterAsFile", f"ELEVATION_{kind}") for kind in ("FOLDER", "FILE"))
        tiles = [path for path in paths if path]
        if len(tiles) + ("elevation" in self._layers) > 1:
            raise InputError(
                tr("For the elevation, give only one of a layer, a folder and a file.")
            )
        values["elevation.path"] = tiles[0] if tiles else None
        for key in ("exits.add", "exits.remove"):
            points = (
                point
                for shape in self._shapes(key.replace(".", "_").upper())
                for point in shape.vertices()
            )
            values[key] = [[point.x(), point.y()] for point in points]
        return values

    def _choices(self) -> Values:
        texts = {name: self._read("parameterAsString", name) or "" for name in DISTRICTS}
        return {
            "choices.arrows": [
                choice
                for name, mode in ARROWS.items()
                for choice in arrow_choices(self._shapes(name), mode)
            ],
            "choices.districts": [
                choice
                for name, drives in DISTRICTS.items()
                for choice in district_choices(texts[name], drives=drives)
            ],
            "choices.earlier": self._read("parameterAsFile", "EARLIER_PLAN"),
            "choices.plan_again": self._read("parameterAsBoolean", "PLAN_AGAIN"),
        }

    def _shapes(self, name: str) -> list[QgsGeometry]:
        if self._read("parameterAsString", name) is None:
            return []
        source = self._read("parameterAsSource", name)
        if source is None:
            label = self._algorithm.parameterDefinition(name).description()
            raise InputError(tr("The layer given for “{input}” cannot be opened.", input=label))
        return [
            in_lon_lat(row.geometry(), source.sourceCrs())
            for row in source.getFeatures()
            if row.hasGeometry()
        ]


def _meanings(item: Meanings, text: str) -> dict[str, str]:
    """Read lines such as `2=bridge`. On a command line, semicolons may stand between them."""
    meanings = {}
    for line in filter(str.strip, re.split("[;\n]", text)):
        value, equals, meaning = line.replace("＝", "=").rpartition("=")
        if not equals:
            raise InputError(
                tr("For “{entry}”, write value=meaning, not “{text}”.", entry=item.label, text=line)
            )
        meanings[value.strip()] = meaning.strip()
    return meanings
