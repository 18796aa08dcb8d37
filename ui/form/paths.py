"""Lets the inputs that are no layers, such as a wave's folder, move with the project."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt

from .values import Values


def portable_paths(project: QgsProject, values: Values) -> dict[str, Any]:
    """Return the form's paths as QGIS would store a layer's, while the project is being saved."""
    paths = {key: project.writePath(path) for key, path in _paths(values).items()}
    return {"paths": paths, "paths_saved": _last_saved(project)} if paths else {}


def followed_paths(project: QgsProject, values: Values, stored: Mapping[str, Any]) -> Values:
    """Return where the form's paths are now, given what `portable_paths` has `stored`.

    A copied project uses its own copy of the data. But one that was last saved without the dock
    may have been saved into another folder, where the same name can be another town's data. There
    the absolute path stands while it exists.
    """
    portable = stored.get("paths")
    if not isinstance(portable, dict):
        return {}
    is_current = stored.get("paths_saved") == _last_saved(project)
    followed = {}
    for key, absolute in _paths(values).items():
        beside = project.readPath(str(portable.get(key, absolute)))
        if os.path.exists(beside) and (is_current or not os.path.exists(absolute)):
            followed[key] = os.path.normpath(beside)
    return followed


def _paths(values: Values) -> dict[str, str]:
    return {key: str(path) for key, path in values.items() if key.partition(".")[2] == "path"}


def _last_saved(project: QgsProject) -> str:
    return str(project.lastSaveDateTime().toString(Qt.DateFormat.ISODate))
