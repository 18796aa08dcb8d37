"""The list of a run's maps. It puts one on display, and always names the one that is."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsLayerTreeGroup
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox

from ...language import tr
from ..dock_context import DockContext
from ..results.animation import start_animation, stop_animation
from ..results.groups import is_on_display, layers_of, show_only
from ..results.views import views
from .basics import calm

OTHER = "other"
"""The key of the entry that stands for anything else, such as a check or layers ticked by hand."""


class MapList(QComboBox):
    """Follows the Layers panel, and ends the animation once that is no longer on the map.

    `chosen_group` returns the layers of the run whose maps are listed, if there is one.
    """

    def __init__(
        self, context: DockContext, chosen_group: Callable[[], QgsLayerTreeGroup | None]
    ) -> None:
        super().__init__()
        calm(self)
        self.setObjectName("view")
        self.setMaxVisibleItems(25)
        self._context = context
        self._chosen_group = chosen_group
        self._wanted = ""
        self.activated.connect(context.guarded(self._pick))
        self._later = QTimer(self)  # A change of map ticks its layers one by one.
        self._later.setSingleShot(True)
        self._later.timeout.connect(self.refresh)
        root = context.project.layerTreeRoot()
        for signal in (root.visibilityChanged, root.removedChildren):
            signal.connect(self._follow_later)

    def refresh(self) -> None:
        """List the run's maps and select the one on display, without touching the map."""
        group = self._chosen_group()
        layers = {} if group is None else layers_of(group)
        offered = views(layers)
        entries = {view.key: view.title for view in offered}
        shown = [view.key for view in offered if is_on_display(group, view)]
        if not shown:
            entries[OTHER] = tr("(other layers are on the map)")
        self.clear()
        for key, title in entries.items():
            self.addItem(title, key)
        key = self._wanted if self._wanted in shown else next(iter(shown), OTHER)
        self.setCurrentIndex(self.findData(key))
        if (
            group is None
            or "flows" not in layers
            or not group.findLayer(layers["flows"]).isVisible()
        ):
            stop_animation()

    def display(self, key: str | None = None) -> None:
        """Show the map `key`, by default the last shown. A run that lacks it shows its first."""
        group = self._chosen_group()
        layers = {} if group is None else layers_of(group)
        offered = views(layers)
        self._wanted = self._wanted if key is None else key
        view = next(
            (each for each in offered if each.key == self._wanted), next(iter(offered), None)
        )
        if view is not None:
            show_only(self._context.project, group, view)
        self.refresh()
        if view is not None and view.key == "animation":
            start_animation(layers["flows"], layers.get("moving_water"))
            self._context.said.emit(
                tr("Press ▶ in the Temporal Controller. Its clock starts when people set out."),
                "note",
            )

    def _pick(self) -> None:
        if self.currentData() != OTHER:
            self.display(self.currentData())

    def _follow_later(self) -> None:
        self._later.start(0)
