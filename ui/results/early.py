"""The result so far, which is on the map while the further answers are worked out."""

from __future__ import annotations

import shutil
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsProcessingUtils, QgsProject
from qgis.PyQt.QtCore import QTimer

from ..folders import make_folder
from . import groups

EARLY_PROPERTY = "mixevac/early"
RETRY_AFTER_MS = (3000, 70_000)
"""Windows deletes no open file. A map that was being drawn keeps its files open a little longer,
and sometimes leaves one in QGIS's pool of connections, which closes it after a minute."""


def new_early_folder() -> Path:
    """Return a folder for a run's early results, in one that QGIS empties when it is closed."""
    return make_folder(Path(QgsProcessingUtils.tempFolder()), "mixevac-early")


def discard_early_folder(folder: Path) -> None:
    """Delete it, now or as soon as its files are closed."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        for wait_ms in RETRY_AFTER_MS:
            QTimer.singleShot(wait_ms, lambda: shutil.rmtree(folder, ignore_errors=True))


def mark_early(group: QgsLayerTreeGroup) -> None:
    """Note that a run's group is only early. The mark is saved with the project."""
    group.setCustomProperty(EARLY_PROPERTY, "yes")


def remove_early_groups(project: QgsProject) -> bool:
    """Take every early result off the map. Return whether there was one."""
    found = groups.find_groups(project, groups.RUN)
    early = [group for group in found if group.customProperty(EARLY_PROPERTY)]
    for group in early:
        groups.remove_group(project, group)
    return bool(early)
