"""The dock's form: the one place its values live, kept in the QGIS project."""

from __future__ import annotations

import json
from typing import Any

from qgis.core import QgsMapLayer, QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.errors import InputError
from ...core.scenario.catalogue import all_sources
from ...core.scenario.entries import Entry
from ...core.scenario.presets import PRESET_KEY, preset_values
from ...language import tr
from .found import FoundFields
from .paths import followed_paths, portable_paths
from .values import Values

FORMAT = "mixevac-form/1"
SCOPE, ENTRY = "MixedEvacuation", "form"
NEW_FORM: Values = {"settings.goal": "safest"}
"""Where a new form differs from a scenario's defaults, which stored forms and files keep."""


class Form(QObject):
    """Widgets write here only when the user edits them, and redraw on `changed`."""

    changed = pyqtSignal()

    def __init__(self, project: QgsProject, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project
        self.values: Values = {**NEW_FORM}
        self._found = FoundFields(project)
        project.writeProject.connect(self._store_paths)

    def update(self, changes: Values) -> None:
        """Set some values. None returns a key to its default."""
        if PRESET_KEY in changes:  # Otherwise earlier figures would hide the preset's.
            old, new = (preset_values(each.get(PRESET_KEY)) for each in (self.values, changes))
            changes = {**dict.fromkeys([*old, *new]), **changes}
        merged = {**self.values, **changes}
        self.replace({key: value for key, value in merged.items() if value not in (None, [])})

    def default(self, item: Entry) -> Any:
        """Return what the worker assumes for an entry that is not set."""
        return preset_values(self.values.get(PRESET_KEY)).get(item.key, item.default)

    def replace(self, values: Values) -> None:
        """Set every value."""
        if values != self.values:
            self.values = values
            self._store()
        self.changed.emit()

    def clear(self) -> None:
        """Start a new form."""
        self.replace({**NEW_FORM})

    @property
    def is_blank(self) -> bool:
        """Whether nothing has been filled in."""
        return self.values in ({}, NEW_FORM)

    def read_project(self) -> None:
        """Take the values that were saved with the project."""
        self.values = {**NEW_FORM}
        try:
            text = self.project.readEntry(SCOPE, ENTRY, "")[0]
            if text:
                stored = _stored_form(text)
                values = stored["values"]
                self.values = {**values, **followed_paths(self.project, values, stored)}
        finally:
            self.changed.emit()

    def layer(self, source: str) -> QgsMapLayer | None:
        """Return the layer chosen for an input."""
        return self.project.mapLayer(self.values.get(f"{source}.layer_id", ""))

    def layers(self) -> dict[str, QgsMapLayer]:
        """Return the chosen layers by input."""
        found = {source: self.layer(source) for source in all_sources()}
        return {source: layer for source, layer in found.items() if layer is not None}

    def remember_found(self, values: Values, summary: dict[str, Any]) -> None:
        """Keep the fields that the worker found for itself when the form had these `values`."""
        self._found.remember(values, summary.get("found_fields", {}))
        self.changed.emit()

    def found_field(self, key: str) -> str | None:
        """Return the field that the worker uses for a key that names none, if that is known."""
        return self._found.field(self.values, key)

    def choose(self, source: str, choice: QgsMapLayer | str | None) -> None:
        """Use a layer, a path or nothing for an input. The worker finds its fields."""
        changes: Values = {key: None for key in self.values if key.startswith(f"{source}.")}
        if isinstance(choice, str):
            changes[f"{source}.path"] = choice
        elif choice is not None:
            changes[f"{source}.layer_id"] = choice.id()
        self.update(changes)

    def _store(self, **more: object) -> None:
        stored = {"format": FORMAT, "values": self.values, **more}
        self.project.writeEntry(SCOPE, ENTRY, json.dumps(stored))

    def _store_paths(self) -> None:
        """Only as the project is saved is it known where it will lie."""
        if paths := portable_paths(self.project, self.values):
            self._store(**paths)


def _stored_form(text: str) -> dict[str, Any]:
    try:
        stored = json.loads(text)
    except ValueError:
        stored = None
    if isinstance(stored, dict) and stored.get("format") == FORMAT:
        values = stored.get("values")
        if isinstance(values, dict):
            return stored
    raise InputError(
        tr(
            "The evacuation settings in this project are damaged or come from a newer version of "
            "the plugin, so the form is empty. Update the plugin, or fill the form in again."
        )
    )
