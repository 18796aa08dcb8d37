"""Puts the sheets into a project as print layouts, and prints them with their workbook."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.PyQt import sip

from ....core.errors import InputError
from ....language import current_language, tr
from ...folders import make_folder
from ...form.files import source_parts
from ...results.groups import GROUP_PROPERTY, find_groups, layers_of
from ...results.layers import LOOK_PROPERTY
from ...results.run import Run, open_table, read_run
from ...steps import Steps
from ...text import layout_text
from ...worker.client import Progress
from ..background import background_credits, background_layers
from ..layout_items import add_under_free_name
from ..printing import print_pdf
from ..staging import staged
from ..workbook import write_workbook
from .atlas import TABLE, build_atlas, write_words
from .facts import Facts
from .page import CREDITS_ID, WIDTH, Box, fitted
from .styles import sheet_layers
from .tables import worksheets
from .town_pages import build_index, build_police_sheet

GROUP = "mixevac-sheets/1"
KEY_PROPERTY, PART_PROPERTY = "mixevac/sheets", "mixevac/part"
BACKGROUND_PROPERTY = "mixevac/background"
BUILDERS = {"index": build_index, "districts": build_atlas, "police": build_police_sheet}
"""The layouts, in the order in which they are printed."""


def sheet_files(path: Path) -> list[Path]:
    """Return the PDF and its workbook."""
    return [path, path.with_suffix(".xlsx")]


def sheet_layouts(project: QgsProject, facts: Facts, folder: Path) -> dict[str, QgsPrintLayout]:
    """Return a run's layouts in the project's manager, with the planner's edits if there are any.

    Those that are missing are added. The table of their words is kept in `folder`.
    """
    summary = json.dumps([facts.run.summary, current_language()], sort_keys=True)
    key, manager = hashlib.sha256(summary.encode()).hexdigest()[:8], project.layoutManager()
    own = [each for each in manager.printLayouts() if each.customProperty(KEY_PROPERTY) == key]
    fresh = sheet_layers(facts.run)
    groups = (g for g in find_groups(project, GROUP) if g.customProperty(KEY_PROPERTY) == key)
    layers = next((layers_of(group) for group in groups if _shows(group, facts.run)), {})
    if {name for name, layer in layers.items() if layer.isValid()} != {*fresh, TABLE}:
        # Without one of its layers a sheet would still print, and look complete.
        for each in (*own, *find_groups(project, GROUP)):
            if each.customProperty(KEY_PROPERTY) == key:
                each.removeCustomProperty(KEY_PROPERTY)
        own, layers = [], {TABLE: _words(facts, folder / f"sheets-{key}.gpkg"), **fresh}
        _add_group(project, facts.run, key, list(layers.values()))
    # Of a layout and its copies, the one that was made first.
    layouts = {str(each.customProperty(PART_PROPERTY)): each for each in reversed(own)}
    background = background_layers(project)
    for part, build in BUILDERS.items():
        if part not in layouts:
            layouts[part] = layout = build(project, facts, layers)
            layout.setCustomProperty(KEY_PROPERTY, key)
            layout.setCustomProperty(PART_PROPERTY, part)
            layout.undoStack().stack().clear()  # Or Undo in the designer would take it apart.
            add_under_free_name(manager, layout)
        _set_background(layouts[part], background, facts.run)
    return {part: layouts[part] for part in BUILDERS}


def print_sheets(run: Run, path: Path, project: QgsProject | None = None) -> Steps:
    """Write the PDF and the workbook, both or neither. The layouts stay in `project`, if given."""
    yield Progress(tr("Laying out the sheets"), 0)
    facts = Facts(run)
    with ExitStack() as cleanup:
        folder, words = cleanup.enter_context(staged(path.parent)), run.package.parent
        if project is None:
            # QGIS closes the file of words only in its event loop, and Windows cannot remove it
            # before that. So it goes into the folder that QGIS empties when it ends.
            words = make_folder(Path(QgsProcessingUtils.tempFolder()), "mixevac-sheets")
            project = QgsProject()
            cleanup.callback(project.clear)
        copies = [each.clone() for each in sheet_layouts(project, facts, words).values()]
        for copy in copies:
            cleanup.callback(sip.delete, copy)  # A layout must not outlive its project.
        write_workbook(sheet_files(folder / path.name)[1], worksheets(facts))
        yield from print_pdf(copies, folder / path.name)


def _shows(group: QgsLayerTreeGroup, run: Run) -> bool:
    """Whether a group's maps are still of `run`. Another plan may have been written over them."""
    maps = (layer for key, layer in layers_of(group).items() if key != TABLE)
    packages = {Path(source_parts(layer).get("path", "")) for layer in maps}
    try:
        return all(
            path == run.package or read_run(path).summary == run.summary for path in packages
        )
    except InputError:
        return False


def _words(facts: Facts, path: Path) -> QgsMapLayer:
    if not path.exists():
        with staged(path.parent) as folder:
            write_words(facts, folder / path.name)
    layer = open_table(path, TABLE, tr("Words on the sheets"))
    layer.setCustomProperty(LOOK_PROPERTY, TABLE)
    return layer


def _add_group(project: QgsProject, run: Run, key: str, layers: Sequence[QgsMapLayer]) -> None:
    """Add the layers at the foot of the Layers panel, unticked: they are only for the layouts."""
    group = QgsLayerTreeGroup(tr("District sheets: {name}", name=run.name), False)
    group.setCustomProperty(GROUP_PROPERTY, GROUP)
    group.setCustomProperty(KEY_PROPERTY, key)
    group.setExpanded(False)
    project.addMapLayers(list(layers), False)
    for layer in layers:
        group.addLayer(layer).setExpanded(False)
    project.layerTreeRoot().addChildNode(group)


def _set_background(layout: QgsPrintLayout, background: list[QgsMapLayer], run: Run) -> None:
    """Put the project's present background under each map, in place of the last one."""
    earlier = str(layout.customProperty(BACKGROUND_PROPERTY) or "").split("\n")
    layout.setCustomProperty(BACKGROUND_PROPERTY, "\n".join(each.id() for each in background))
    credits = " ".join([*run.summary["credits"], *background_credits(background)])
    for item in layout.items():
        if isinstance(item, QgsLayoutItemMap) and item.keepLayerSet():
            kept = [layer for layer in item.layers() if layer.id() not in earlier]
            item.setLayers([*kept, *(layer for layer in background if layer not in kept)])
        elif isinstance(item, QgsLayoutItemLabel) and item.id() == CREDITS_ID:
            item.setText(layout_text(fitted(credits, Box(0, 0, WIDTH, 6), [5.5])[0]))
