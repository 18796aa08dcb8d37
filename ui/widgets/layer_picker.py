"""Chooses the layer of one input, from the project or from a file."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsMapLayer, QgsMapLayerProxyModel, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QInputDialog, QToolButton, QWidget

from ...core.scenario.entries import Source
from ...language import tr
from ..compat import layer_filters
from ..dock_context import DockContext
from ..form.encodings import better_encoding
from ..form.files import WORKER_ONLY, open_layers
from ..results.groups import look_of
from ..results.input_styles import style_input
from . import dialogs
from .basics import MessageLabel, add_action, button, calm, column, menu_button, row

_KINDS = QgsMapLayerProxyModel.Filter
FILTERS = {
    "point": _KINDS.PointLayer,
    "line": _KINDS.LineLayer,
    "polygon": _KINDS.PolygonLayer,
    "raster": _KINDS.RasterLayer,
    "table": _KINDS.NoGeometry,
}
_UNOPENED = {"roads": WORKER_ONLY, "elevation": (".zip", ".xml")}
"""Files that go straight to the worker. QGIS does not show GSI's elevation tiles as a raster."""


class LayerPicker(QWidget):
    """QGIS's layer list, a menu to open a file, and a remark if the choice needs attention."""

    def __init__(self, item: Source, context: DockContext) -> None:
        super().__init__()
        self._item, self._context, self._form = item, context, context.form
        self._box = calm(QgsMapLayerComboBox())
        self._box.setObjectName(item.key)
        self._box.setAllowEmptyLayer(True, "" if item.required else tr("none"))
        self._box.setFilters(layer_filters(FILTERS[shape] for shape in item.shapes))
        self._box.activated.connect(context.guarded(self._picked))
        more = menu_button("/mActionFileOpen.svg", tr("Open a file, and other choices"))
        self.menu = more.menu()
        open_file = add_action(
            self.menu, tr("Open a file…"), f"{item.key}.open", context.guarded(self._open_file)
        )
        more.setObjectName(f"{item.key}.menu")
        folders = {
            "wave": tr("Open a folder of depth rasters…"),
            "elevation": tr("Open a folder of tiles…"),
        }
        if item.key in folders:
            add_action(
                self.menu,
                folders[item.key],
                f"{item.key}.folder",
                context.guarded(self._open_folder),
            )
        else:  # A file is nearly always meant, so the menu moves to an arrow beside the button.
            more.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
            more.clicked.connect(open_file.trigger)
        self._selected = add_action(
            self.menu, tr("Selected features only"), f"{item.key}.selected_only", self._select
        )
        self._selected.setCheckable(True)
        self._remark = MessageLabel(name=f"{item.key}.remark")
        self._recode = button(
            tr("Read it as Japanese"), f"{item.key}.recode", context.guarded(self._fix_encoding)
        )
        self._examined = ""
        self._garbled = False
        self.setLayout(column(row(self._box, more), self._remark, self._recode))
        self.setFocusProxy(self._box)
        # The list picks a neighbour when its layer goes. Put it right once the project has settled.
        self._later = QTimer(self)
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._refresh)
        context.project.layersAdded.connect(self._refresh_later)
        context.project.layersRemoved.connect(self._refresh_later)
        self._form.changed.connect(self._refresh)

    def _picked(self) -> None:
        layer = self._box.currentLayer()
        if layer is None and self._box.currentIndex() > 0:
            return  # The path that is already chosen.
        if layer is None or layer is not self._form.layer(self._item.key):
            self._form.choose(self._item.key, layer)

    def _open_file(self) -> None:
        path = dialogs.ask_open(self, self._item.label)
        if path is None:
            return
        if path.suffix.lower() in _UNOPENED.get(self._item.key, ()):
            self._form.choose(self._item.key, str(path))
            return
        layers = open_layers(path, self._item)
        names = [layer.name() for layer in layers]
        name, agreed = names[0], True
        if len(names) > 1:
            name, agreed = QInputDialog.getItem(
                self, self._item.label, tr("Layer"), names, 0, False
            )
        if agreed:
            use_layer(self._context, self._item.key, layers[names.index(name)])

    def _open_folder(self) -> None:
        if folder := dialogs.ask_folder(self, self._item.label):
            self._form.choose(self._item.key, str(folder))

    def _select(self, on: bool) -> None:
        self._form.update({f"{self._item.key}.selected_only": on or None})

    def _fix_encoding(self) -> None:
        layer = self._form.layer(self._item.key)
        if layer is not None and (encoding := better_encoding(layer)):
            layer.setProviderEncoding(encoding)
            layer.reload()
        self._examined = ""
        self._form.choose(self._item.key, layer)

    def _refresh_later(self) -> None:
        self._later.start(0)

    def _refresh(self) -> None:
        key, values = self._item.key, self._form.values
        layer, path = self._form.layer(key), values.get(f"{key}.path")
        # Of a result's layers only the roads make an input: a split to edit and plan for again.
        results = [
            other
            for other in self._context.project.mapLayers().values()
            if look_of(other) not in ("", "split")
        ]
        self._box.setExceptedLayerList(results)  # Never read it back: it can hold deleted layers.
        self._box.setAdditionalItems([Path(path).name] if path else [])
        self._box.setLayer(layer)
        if layer is None:
            self._box.setCurrentIndex(self._box.count() - 1 if path else 0)
        selected_only = values.get(f"{key}.selected_only", False)
        self._selected.setEnabled(isinstance(layer, QgsVectorLayer))
        self._selected.setChecked(selected_only)
        if self._examined != values.get(f"{key}.layer_id", ""):
            self._examined = "" if layer is None else layer.id()
            self._garbled = better_encoding(layer) is not None
        self._recode.setVisible(self._garbled)
        if self._garbled:
            self._remark.say(tr("Its text looks garbled."), "doubt")
        elif layer is None and f"{key}.layer_id" in values:
            self._remark.say(tr("Its layer was removed. Choose again."), "doubt")
        else:
            self._remark.say(tr("Selected features only") if selected_only else "", "note")


def use_layer(context: DockContext, source: str, layer: QgsMapLayer) -> None:
    """Add a layer to the project and choose it for an input."""
    style_input(layer, source)
    context.project.addMapLayer(layer, False)
    # Areas go under the other inputs, but over a base map.
    root = context.project.layerTreeRoot()
    inputs = [root.findLayer(other) for other in context.form.layers().values()]
    below = [root.children().index(node) + 1 for node in inputs if node in root.children()]
    root.insertLayer(
        max(below, default=0) if source not in ("roads", "sites", "candidates") else 0, layer
    )
    context.form.choose(source, layer)
