"""The Check and Run buttons, which hand the form to the worker."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError
from ...language import tr
from ..dock_context import DockContext
from ..folders import new_folder
from ..form.draft import ScenarioDraft
from ..jobs import WorkerJob
from ..results.early import discard_early_folder, new_early_folder
from ..results.groups import RUN, find_groups
from ..results.run import read_run
from ..widgets.basics import button, row


class RunPanel(QWidget):
    """Checks the data, plans once, or plans both without and with the evacuation buildings."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._early_folders: list[Path] = []
        check = button(
            tr("Check"),
            "check",
            context.guarded(self._check),
            tr("Shows what was understood, the exits and every problem, without planning."),
        )
        run = button(tr("Run"), "run", context.guarded(self._run))
        run.setIcon(QgsApplication.getThemeIcon("/mActionStart.svg"))
        run.setStyleSheet("font-weight: bold")
        self.setLayout(row(check, run))
        context.check_asked.connect(check.click)
        context.run_asked.connect(run.click)
        context.both_asked.connect(context.guarded(self._run_both))
        context.variation_asked.connect(lambda changes: context.guarded(self._run, changes)())
        context.activity.busy_changed.connect(self.setDisabled)
        context.activity.ended.connect(self._discard_early)  # Their layers have gone by then.

    def _check(self) -> None:
        context, draft, parent = (
            self._context,
            self._context.draft(),
            self._context.results_folder(),
        )

        def work(job: WorkerJob) -> tuple[Path, dict[str, Any]]:
            with new_folder(parent, "check") as folder:
                return job.check(job.save(draft, folder), folder / "result")

        def show(found: tuple[Path, dict[str, Any]]) -> None:
            context.form.remember_found(values, found[1])
            context.checked.emit(*found)

        values = context.form.values
        context.start(tr("Checking the data"), work, show)

    def _run(self, changes: dict[str, object] | None = None) -> None:
        self._plan([self._context.draft(**(changes or {}), name=self._unused(self._name()))])

    def _run_both(self) -> None:
        if not {"sites.layer_id", "sites.path"} & set(self._context.form.values):
            raise InputError(tr("Choose a layer for “{input}”.", input=tr("Evacuation sites")))
        names = {
            False: tr("{name}, without buildings", name=self._name()),
            True: tr("{name}, with buildings", name=self._name()),
        }
        self._plan(
            [
                self._context.draft(**{"name": self._unused(name), "settings.use_buildings": use})
                for use, name in names.items()
            ]
        )

    def _plan(self, drafts: list[ScenarioDraft]) -> None:
        context, parent = self._context, self._context.results_folder()
        signals = TemporaryDirectory(prefix="mixevac-")
        stop_file = Path(signals.name) / "stop"
        # Two runs are there to be compared, so neither is shown alone.
        early = new_early_folder() if len(drafts) == 1 else None

        def work(job: WorkerJob) -> list[Path]:
            with signals, ExitStack() as folders:
                results = []
                for at, draft in enumerate(drafts):
                    folder, part = (
                        folders.enter_context(new_folder(parent, "run")),
                        job.part(at, len(drafts)),
                    )
                    results.append(
                        part.plan(part.save(draft, folder), folder / "result", stop_file, early)
                    )
                return results

        def show(folders: list[Path]) -> None:
            runs = [read_run(folder) for folder in folders]
            context.form.remember_found(values, runs[-1].summary)
            context.planned.emit(runs)

        self._early_folders += [early] if early else []
        values = context.form.values
        context.start(tr("Planning the evacuation"), work, show, stop_file.touch)

    def _discard_early(self) -> None:
        while self._early_folders:
            discard_early_folder(self._early_folders.pop())

    def _name(self) -> str:
        return str(self._context.form.values.get("name", "")).strip() or tr("Plan")

    def _unused(self, name: str) -> str:
        taken = {group.name() for group in find_groups(self._context.project, RUN)}
        names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 2))]
        return next(name for name in names if name not in taken)
