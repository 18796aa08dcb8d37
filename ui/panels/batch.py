"""Many scenarios into one table: a sweep over an assumption, or a set of scenario files."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.PyQt.QtWidgets import QComboBox, QLineEdit, QWidget

from ...core.errors import InputError
from ...core.scenario.entries import Number
from ...language import tr
from ..dock_context import DockContext
from ..folders import new_folder
from ..form.sweep import sweep_argument, swept_numbers
from ..jobs import WorkerJob
from ..results.comparison import comparison_table, read_comparison
from ..results.run import read_run
from ..widgets import dialogs
from ..widgets.basics import MessageLabel, button, calm, column, row
from ..widgets.form_rows import FormRows
from ..widgets.table_view import TableView


class BatchPanel(QWidget):
    """Runs a batch and shows its table. Double-clicking a row puts that run on the map."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._folder, self._prefix = Path(), ""
        self._rows: list[dict[str, Any]] = []
        self._which = calm(QComboBox())
        self._which.setObjectName("sweep.which")
        self._which.addItems([item.caption for item in swept_numbers()])
        self._values = QLineEdit()
        self._values.setObjectName("sweep.values")
        self._values.setPlaceholderText("5 10 15")
        rows = FormRows(context)
        rows.add(tr("Vary"), self._which)
        rows.add(tr("Values"), self._values)
        sweep = button(tr("Run each value"), "sweep", context.guarded(self._sweep))
        files = button(
            tr("Run scenario files…"),
            "batch",
            context.guarded(self._run_files),
            tr("Choose the files, then a folder for the results. The same folder resumes a batch."),
        )
        self._table, self._where = TableView("comparison"), MessageLabel(name="batch.where")
        self._table.hide()
        self._table.cellDoubleClicked.connect(lambda at, _: context.guarded(self._open, at)())
        self.setLayout(column(rows, row(sweep, files), self._table, self._where))

    def _sweep(self) -> None:
        item = swept_numbers()[self._which.currentIndex()]
        sweep = sweep_argument(item, self._values.text())
        draft, parent = self._context.draft(), self._context.results_folder()

        def work(job: WorkerJob) -> Path:
            with new_folder(parent, "sweep") as folder:
                return job.batch([job.save(draft, folder)], [sweep], folder)

        self._start(work, item)

    def _run_files(self) -> None:
        files = dialogs.ask_open_many(self, tr("Scenario"), f"{tr('Scenario')} (*.json)")
        folder = dialogs.ask_folder(self, tr("Folder for the results")) if files else None
        if folder and dialogs.may_replace(self, list(folder.glob("comparison.csv"))):
            self._start(lambda job: job.batch(files, [], folder), None)

    def _start(self, work: Callable[[WorkerJob], Path], swept: Number | None) -> None:
        self._context.start(tr("Many scenarios"), work, lambda folder: self._show(folder, swept))

    def _show(self, folder: Path, swept: Number | None) -> None:
        self._folder, self._rows = folder, read_comparison(folder)
        self._prefix = swept.label if swept else ""
        self._table.fill(comparison_table(self._rows, swept))
        self._table.show()
        self._where.say(
            tr(
                "Double-click a row to put that run on the map. The table is in {path}.",
                path=folder / "comparison.csv",
            )
        )
        if failed := sum(entry["status"] != "done" for entry in self._rows):
            self._context.said.emit(
                tr("Scenarios that failed: {count}. The table says why.", count=failed), "bad"
            )

    def _open(self, at: int) -> None:
        if self._rows[at]["status"] != "done":
            raise InputError(self._rows[at]["error"])
        name = " ".join(filter(None, (self._prefix, self._table.item(at, 0).text())))
        self._context.planned.emit([read_run(self._folder / self._rows[at]["folder"], name)])
