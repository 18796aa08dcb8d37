"""The panel that installs the worker's packages. It is shown until they are there."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError, MixevacError
from ...language import tr
from ..dock_context import DockContext
from ..widgets import dialogs
from ..widgets.basics import MessageLabel, button, column, row
from ..worker import installer, profile
from ..worker.client import Report, Worker
from ..worker.process import Cancelled
from ..worker.proxy import proxy_variables


class SetupPanel(QWidget):
    """Installs the packages, or takes a Python that has them."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        need = tr(
            "One step before the first plan: the calculation needs OR-Tools and some map "
            "libraries, a download of about {download} MB ({disk} MB on disk). They go into the "
            "plugin's own folder; QGIS is not changed.",
            download=installer.DOWNLOAD_MB,
            disk=installer.DISK_MB,
        )
        self._python = MessageLabel()
        self._own = button(
            tr("Go back to QGIS's Python"), "own_python", context.guarded(self._choose, ("", False))
        )
        offline = button(
            tr("Install from a folder…"),
            "install_folder",
            context.guarded(self._install_from_folder),
            tr("For a computer with no internet: a folder of .whl files made on another one."),
        )
        other = button(
            tr("Use this Python…"),
            "use_python",
            context.guarded(self._ask_python),
            tr("Calculate with another Python, version 3.9 or later, in place of QGIS's own."),
        )
        install = button(tr("Install"), "install", context.guarded(self._install, None))
        self.setLayout(
            column(
                MessageLabel(need, "note"), self._python, install, row(offline, other), self._own
            )
        )
        self.layout().setContentsMargins(0, 0, 0, 12)
        context.activity.busy_changed.connect(self.setDisabled)

    def refresh(self, *, even_if_ready: bool = False) -> None:
        """Show the panel if it is needed."""
        chosen = profile.chosen_python()
        self._python.say(f"Python: {chosen}" if chosen else "")
        self._own.setVisible(bool(chosen))
        self.setVisible(even_if_ready or not profile.is_ready())

    def _install_from_folder(self) -> None:
        if folder := dialogs.ask_folder(self, tr("Install from a folder…")):
            self._install(folder)

    def _install(self, wheels: Path | None) -> None:
        worker, folder = profile.bare_worker(), profile.packages_folder()
        self._context.activity.start(
            tr("Installing the calculation packages"),
            lambda *heard: installer.install(worker, folder, wheels, *heard),
            lambda _: self._choose((profile.chosen_python(), False)),
        )

    def _ask_python(self) -> None:
        path = dialogs.ask_open(self, tr("Use this Python…"), "Python (python*)")
        if path is None:
            return
        if not path.name.lower().startswith("python"):
            raise InputError(
                tr("“{path}” is not Python. Choose python.exe, or python3.", path=path)
            )
        worker = Worker(path, proxy=proxy_variables())

        def has_packages(report: Report, cancelled: Cancelled) -> tuple[str, bool]:
            try:
                worker.run(["doctor"], report, cancelled)
            except InputError:
                raise
            except MixevacError:
                return str(path), False
            return str(path), True

        self._context.activity.start(tr("Testing the packages"), has_packages, self._choose)

    def _choose(self, python: tuple[str, bool]) -> None:
        profile.choose_python(python[0], has_packages=python[1])
        self.refresh()
        if profile.is_ready():
            self._context.said.emit(tr("Ready. Try “Load the example”, then “Run”."), "good")
        else:
            self._context.said.emit(tr("This Python lacks the packages. Click “Install”."), "note")
