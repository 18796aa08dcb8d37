"""The dock: four layers and Run, the five steps, and the results, from top to bottom."""

from __future__ import annotations

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QPoint, QTimer
from qgis.PyQt.QtWidgets import QFrame, QScrollArea, QWidget
from qgis.utils import iface

from ..language import tr
from .dock_context import TITLE, DockContext
from .panels.data import DataPanel
from .panels.export import ExportButton
from .panels.findings import FindingsPanel
from .panels.marks import MarksPanel
from .panels.results import ResultsPanel
from .panels.run import RunPanel
from .panels.scenario_bar import ScenarioBar
from .panels.setup import SetupPanel
from .panels.status import StatusPanel
from .panels.steps import StepsPanel
from .results.animation import stop_animation
from .widgets.basics import add_action, column

WIDTH_PX = 400
SCROLL_DELAY_MS = 100
"""A panel that has just been filled must be laid out before it can be scrolled to."""


class PlannerDock(QgsDockWidget):
    """Puts the panels together and ties them to the project."""

    def __init__(self) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("MixedEvacuationDock")
        context = self.context = DockContext(self)
        self._setup, bar, self._results = (
            SetupPanel(context),
            ScenarioBar(context),
            ResultsPanel(context),
        )
        bar.menu.addSeparator()
        add_action(
            bar.menu,
            tr("Set up the calculation again"),
            "setup",
            lambda: self._setup.refresh(even_if_ready=True),
        )
        page = QWidget()
        first_screen = self._setup, bar, DataPanel(context), RunPanel(context)
        steps = StepsPanel(context, ExportButton(context, self._results.for_export))
        page.setLayout(column(*first_screen, steps, FindingsPanel(context), self._results))
        page.layout().setContentsMargins(6, 4, 6, 4)
        page.layout().addStretch()
        page.setStyleSheet("QGroupBox { font-weight: normal; }")
        self._scroller = QScrollArea()
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setWidgetResizable(True)
        self._scroller.setWidget(page)
        self._scroller.setMinimumWidth(WIDTH_PX)
        whole = QWidget()
        whole.setLayout(column(self._scroller, StatusPanel(context)))
        self.setWidget(whole)

        self._revealed = page
        self._later = QTimer(self)  # A panel's place is known only once it has been laid out.
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._scroll)
        context.revealed.connect(self._reveal)
        context.project.cleared.connect(self._follow_project)
        context.project.readProject.connect(self._follow_project)
        self._setup.refresh()
        self._follow_project()

    def release(self) -> None:
        """End any work and take everything of the dock's off the map canvas."""
        self.context.activity.close()
        self._results.remove_early()
        stop_animation()
        for panel in self.findChildren(MarksPanel):
            panel.leave_canvas()

    def _follow_project(self) -> None:
        self.context.guarded(self.context.form.read_project)()
        self._results.refresh()

    def _reveal(self, panel: QWidget) -> None:
        self._revealed = panel
        self._later.start(SCROLL_DELAY_MS)

    def _scroll(self) -> None:
        top = self._revealed.mapTo(self._scroller.widget(), QPoint(0, 0)).y()
        self._scroller.verticalScrollBar().setValue(top - 4)
