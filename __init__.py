"""Mixed Evacuation Planner: the quickest tsunami evacuation on foot and by car."""

from __future__ import annotations

from typing import Any

__version__ = "0.1.0"


def classFactory(iface: Any) -> Any:  # noqa: N802 - QGIS calls it by this name
    """Return the plugin. The import is late so that the worker never loads QGIS."""
    from .plugin import MixedEvacuationPlugin

    return MixedEvacuationPlugin(iface)
