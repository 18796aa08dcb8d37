"""The Export button."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from qgis.core import QgsLayerTreeGroup
from qgis.PyQt.QtWidgets import QMenu, QPushButton
from qgis.utils import iface

from ...language import tr
from ..dock_context import DockContext
from ..export.formats import Format, formats, sheets_format
from ..export.layout_items import add_under_free_name
from ..export.report import CouncilReport
from ..export.sheets.publish import print_sheets
from ..results.groups import layers_of
from ..results.run import Run
from ..widgets import dialogs
from ..widgets.basics import add_action
from .sheets import can_have_sheets, edit_sheets


class ExportButton(QPushButton):
    """A menu of the exports, for the run that is selected.

    `chosen` returns the runs (first the one to export, then those to compare it with) and the first
    one's layer group.
    """

    def __init__(
        self, context: DockContext, chosen: Callable[[], tuple[list[Run], QgsLayerTreeGroup]]
    ) -> None:
        super().__init__(tr("Export"))
        self._context, self._chosen = context, chosen
        menu = QMenu(self)
        sheets = context.guarded(self._print_sheets)
        add_action(menu, f"{sheets_format().label}…", "export.sheets", sheets)
        for kind in formats():
            add_action(
                menu, f"{kind.label}…", f"export{kind.suffix}", context.guarded(self._export, kind)
            )
        menu.addSeparator()
        self._appendix = menu.addAction(tr("Give the report an appendix with every list and map"))
        self._appendix.setObjectName("appendix")
        self._appendix.setCheckable(True)
        add_action(
            menu,
            tr("Edit the report as a print layout"),
            "edit_report",
            context.guarded(self._edit),
        )
        add_action(
            menu,
            tr("Edit the district sheets as an atlas"),
            "edit_sheets",
            context.guarded(lambda: edit_sheets(self, context, chosen()[0][0])),
        )
        self.setMenu(menu)

    def _export(self, kind: Format) -> None:
        context, runs = self._context, self._chosen()[0]
        path = self._ask_path(kind, runs[0])
        if path is None:
            return
        done = partial(self._say_saved, path)
        if kind.suffix != ".pdf":
            context.activity.start(
                tr("Exporting"),
                lambda _, cancelled: kind.export(runs, path, cancelled=cancelled),
                done,
            )
            return
        # This report draws the run's layers as the user styled them.
        context.activity.start_steps(tr("Exporting"), self._report().print_to(path), done)

    def _print_sheets(self) -> None:
        context, run = self._context, self._chosen()[0][0]
        if can_have_sheets(self, context, run) and (
            path := self._ask_path(sheets_format(), run, "_sheets")
        ):
            steps = print_sheets(run, path, context.project)
            context.activity.start_steps(tr("Exporting"), steps, partial(self._printed, run, path))

    def _printed(self, run: Run, path: Path, _: object) -> None:
        self._say_saved(path)
        if warned := run.summary["sheets"]["with_warning"]:
            text = tr(
                "Saved: {path}. Sheets that warn of people who are not safe or not planned for: "
                "{count}. Settle these before you hand them out; the index marks them with “!”.",
                path=path,
                count=warned,
            )
            self._context.said.emit(text, "note")

    def _ask_path(self, kind: Format, run: Run, ending: str = "") -> Path | None:
        stem = re.sub(r"\W+", "_", run.name).strip("_")[:60] or "plan"
        path = dialogs.ask_save(self, kind.label, stem + ending + kind.suffix)
        if path and dialogs.may_replace(self, kind.existing(path, self._context.project)):
            return path
        return None

    def _say_saved(self, path: Path, _: object = None) -> None:
        shown = path if path.exists() else path.with_name(f"{path.stem}_…")
        self._context.said.emit(tr("Saved: {path}", path=shown), "good")

    def _edit(self) -> None:
        layout = self._report().layout()
        add_under_free_name(self._context.project.layoutManager(), layout)
        iface.openLayoutDesigner(layout)

    def _report(self) -> CouncilReport:
        runs, group = self._chosen()
        appendix = self._appendix.isChecked()
        return CouncilReport(self._context.project, runs, layers_of(group), appendix=appendix)
