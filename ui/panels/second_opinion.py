"""The button that replays a run in SUMO, and what SUMO found."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import SUMO_MISSING, InputError
from ...language import tr
from ..dock_context import DockContext
from ..jobs import WorkerJob
from ..results.replay import read_replay, replay_chart, replay_folder
from ..results.run import Run
from ..results.tables import Table
from ..text import unbroken
from ..widgets import dialogs
from ..widgets.basics import MessageLabel, button, column, heading
from ..widgets.chart_view import ChartView
from ..widgets.table_view import TableView
from ..worker import profile, sumo_package


class SecondOpinionPanel(QWidget):
    """It reads the replay from beside the run's files, so that a reopened project still has it."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._run: Run | None = None
        self._content = QWidget()
        start = button(
            tr("Replay in SUMO"),
            "replay",
            context.guarded(self._start),
            tr("Plays this plan in a traffic simulator made by others, as a second opinion."),
        )
        context.activity.busy_changed.connect(start.setDisabled)
        self.setLayout(column(start, self._content))

    def describe(self, run: Run) -> None:
        """Show a run's replay, if it has one."""
        self._run = run
        replay, content = read_replay(run), QWidget()
        content.setLayout(column(*(_parts(run, replay) if replay else ())))
        self.layout().replaceWidget(self._content, content)
        self._content.setParent(None)
        self._content = content

    def _start(self) -> None:
        if self._run is not None:
            self._replay(self._run, may_install=True)

    def _replay(self, run: Run, *, may_install: bool) -> None:
        def found_sumo(job: WorkerJob) -> bool:
            # Only the worker can tell: its Python may have SUMO among its own packages.
            try:
                job.replay(run.package, replay_folder(run))
            except InputError as error:
                if may_install and SUMO_MISSING in error.details:
                    return False
                raise
            return True

        self._context.start(
            tr("Replaying in SUMO"),
            found_sumo,
            lambda found: self._reveal() if found else self._offer_to_install(run),
        )

    def _reveal(self) -> None:
        if self._run is not None:
            self.describe(self._run)
            self._context.revealed.emit(self)

    def _offer_to_install(self, run: Run) -> None:
        question = tr(
            "This needs SUMO, a free traffic simulator: a download of about {download} MB "
            "({disk} MB on disk). It goes into the plugin's own folder; QGIS is not changed. "
            "Install it now?",
            download=sumo_package.DOWNLOAD_MB,
            disk=sumo_package.DISK_MB,
        )
        if dialogs.confirm(self, question):
            folder = profile.sumo_folder()
            self._context.start(
                tr("Installing SUMO"),
                lambda job: sumo_package.install_sumo(
                    job.worker, folder, job.report, job.cancelled
                ),
                lambda _: self._replay(run, may_install=False),
            )


def _parts(run: Run, replay: dict[str, Any]) -> Iterator[QWidget]:
    chart, table = replay_chart(run, replay), TableView("replay_times")
    table.fill(Table(replay["columns"], replay["rows"]))
    tone = "bad" if replay["not_arrived"] else "note"
    yield MessageLabel(unbroken(replay["headline"]), tone, "replay_headline")
    yield table
    yield heading(chart.title)
    yield ChartView(chart)
    where = tr("SUMO's own files are in {path}", path=replay_folder(run))
    yield MessageLabel("\n".join([*replay["warnings"], where]))
