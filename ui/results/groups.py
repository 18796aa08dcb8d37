"""Runs in the project. Each is a layer group; removing the group is all it takes to forget one."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsVectorLayer

from ..form.files import source_parts
from .layers import LOOK_PROPERTY
from .views import View

GROUP_PROPERTY = "mixevac/format"
RUN, CHECK = "mixevac-run/1", "mixevac-check/1"
NEED_NO_LEGEND = ("network", "flooded", "wave_area")


def add_group(
    project: QgsProject, name: str, kind: str, layers: Mapping[str, QgsVectorLayer]
) -> QgsLayerTreeGroup:
    """Add layers as a group on top of the map."""
    group = QgsLayerTreeGroup(name)
    group.setCustomProperty(GROUP_PROPERTY, kind)
    project.addMapLayers(list(layers.values()), False)
    for layer in layers.values():
        group.addLayer(layer)
    project.layerTreeRoot().insertChildNode(0, group)
    return group


def find_groups(project: QgsProject, *kinds: str) -> list[QgsLayerTreeGroup]:
    """Return the plugin's groups that still have layers, the topmost (newest) first."""
    groups = project.layerTreeRoot().findGroups(True)
    return [
        group
        for group in groups
        if group.customProperty(GROUP_PROPERTY) in kinds and layers_of(group)
    ]


def look_of(layer: QgsMapLayer | None) -> str:
    """Return the key of the `Look` that a layer was drawn with, or "" if it is not ours."""
    return "" if layer is None else str(layer.customProperty(LOOK_PROPERTY, ""))


def layers_of(group: QgsLayerTreeGroup) -> dict[str, QgsVectorLayer]:
    """Return a group's own layers by look."""
    layers = (node.layer() for node in group.findLayers())
    return {look_of(layer): layer for layer in layers if look_of(layer)}


def package_of(group: QgsLayerTreeGroup) -> Path:
    """Return the GeoPackage behind a group. QGIS keeps this path right when a project moves."""
    return Path(source_parts(next(iter(layers_of(group).values()))).get("path", ""))


def show_only(project: QgsProject, group: QgsLayerTreeGroup, view: View | None = None) -> None:
    """Show one of the plugin's groups and hide the others; within it, the layers of `view`."""
    for other in find_groups(project, RUN, CHECK):
        other.setItemVisibilityChecked(other is group)
        other.setExpanded(False)  # The Layers panel follows only a change.
    group.setExpanded(True)
    if view is not None:
        for node in group.findLayers():
            if look := look_of(node.layer()):
                node.setItemVisibilityChecked(view.shows(look))
                node.setExpanded(True)  # As above. QGIS folds a long legend without telling it.
                node.setExpanded(view.shows(look) and look not in NEED_NO_LEGEND)


def is_on_display(group: QgsLayerTreeGroup, view: View) -> bool:
    """Whether the map shows the layers of `view` from this group, and no others of it."""
    ours = [(node, look_of(node.layer())) for node in group.findLayers()]
    return all(node.isVisible() == view.shows(look) for node, look in ours if look)


def remove_group(project: QgsProject, group: QgsLayerTreeGroup) -> None:
    """Take a group off the map. Its files stay."""
    project.removeMapLayers([layer.id() for layer in layers_of(group).values()])
    if not group.children():
        group.parent().removeChildNode(group)
