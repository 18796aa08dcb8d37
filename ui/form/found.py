"""The fields that the worker found for itself.

The dock never guesses a field: it could guess differently from the worker. It shows what the last
check or run reported, for as long as that still holds, and stores none of it.
"""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProject, QgsVectorLayer

from ...core.scenario.meanings import SUFFIX
from .values import Values


class FoundFields:
    """What was found, and for which layers and choices."""

    def __init__(self, project: QgsProject) -> None:
        self._project = project
        self._fields: Mapping[str, str] = {}
        self._basis: dict[str, object] = {}

    def remember(self, values: Values, fields: Mapping[str, str]) -> None:
        """Keep `fields`, by key, as found for a form with these `values`."""
        self._fields = fields
        self._basis = {key: self._basis_of(values, key) for key in fields}

    def field(self, values: Values, key: str) -> str | None:
        """Return the field found for `key`, unless its layer or that layer's keys have changed."""
        if key in self._fields and self._basis[key] == self._basis_of(values, key):
            return self._fields[key]
        return None

    def _basis_of(self, values: Values, key: str) -> object:
        source = key.partition(".")[0]
        layer = self._project.mapLayer(values.get(f"{source}.layer_id", ""))
        choices = {
            name: value
            for name, value in values.items()
            if name.startswith(f"{source}.")
            and not name.endswith(SUFFIX)
            and value != self._fields.get(name)
        }
        return choices, layer.fields().names() if isinstance(layer, QgsVectorLayer) else None
