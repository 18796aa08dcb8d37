"""The runs of this project: one row each, and the chosen one in full."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from qgis.core import QgsLayerTreeGroup
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError
from ...language import tr
from ..dock_context import DockContext
from ..results import groups
from ..results.early import mark_early, remove_early_groups
from ..results.layers import result_layers
from ..results.run import Run, read_run
from ..results.tables import headline_tone, scenario_table, stranded_lines
from ..results.views import town_extent, views
from ..text import unbroken
from ..widgets.basics import MessageLabel, button, column, step_heading
from ..widgets.caveat_list import CaveatList
from ..widgets.form_rows import FormRows
from ..widgets.map_list import MapList
from ..widgets.table_view import TableView
from .details import DetailsPanel
from .next_step import NextStepPanel


class ResultsPanel(QWidget):
    """Lists the runs and shows the selected one.

    The list is read from the project's layer groups, so it follows when a group is renamed or
    removed, and when a project is opened.
    """

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._runs: list[Run] = []
        self._has_shown_early = False
        """Whether the present run has had the map. The view and the zoom are then the user's."""
        self._headline, self._lost = MessageLabel(name="headline"), MessageLabel()
        self._caveats = CaveatList(context, "caveats", context.run_asked.emit)
        self._next = NextStepPanel(context)
        self._table = TableView("scenarios")
        self._table.itemSelectionChanged.connect(context.guarded(self._show_chosen))
        self._hint = MessageLabel()
        self._maps = MapList(context, self._chosen_group)
        picker = FormRows(context)
        picker.add(tr("Map"), self._maps)
        self._details = DetailsPanel(context)
        remove = button(
            tr("Remove this run"),
            "remove_run",
            context.guarded(self._remove),
            tr("Takes it off the map. Its files stay."),
        )
        self._body = QWidget()
        self._body.setLayout(
            column(
                self._headline,
                self._caveats,
                self._next,
                self._table,
                self._hint,
                picker,
                remove,
                self._details,
            )
        )
        self.setLayout(column(step_heading(tr("Results")), self._lost, self._body))
        self._later = QTimer(self)
        self._later.setSingleShot(True)
        self._later.timeout.connect(self.refresh)
        root = context.project.layerTreeRoot()
        for signal in (root.addedChildren, root.removedChildren, root.nameChanged):
            signal.connect(self._refresh_later)
        context.planned.connect(lambda runs: context.guarded(self._add, runs)())
        context.activity.early_result.connect(lambda at: context.guarded(self._add_early, at)())
        context.activity.busy_changed.connect(self.remove_early)
        context.activity.ended.connect(self._forget_early)  # The final result is shown by then.
        context.project.readProject.connect(self.remove_early)  # It was saved during a run.

    def refresh(self) -> None:
        """List the runs that are in the project, without touching the map."""
        known = {run.package: run for run in self._runs}
        runs, lost = [], []
        for group in groups.find_groups(self._context.project, groups.RUN):
            package = groups.package_of(group)
            try:
                summary = (known.get(package) or read_run(package, even_if_early=True)).summary
                runs.append(Run(package, summary, group.name()))
            except InputError as error:
                lost.append(error.message)
        self._lost.say("\n".join(lost), "bad")
        self._body.setVisible(bool(runs))
        self.setVisible(bool(runs or lost))
        if runs != self._runs:
            self._runs = runs
            shown = [at for at, run in enumerate(runs) if self._group(run).isVisible()]
            self._table.blockSignals(True)
            self._table.fill(scenario_table(runs))
            self._table.clearSelection()
            self._table.selectRow(shown[0] if shown else 0)
            self._table.blockSignals(False)
            self._hint.say(
                tr("Ctrl+click rows to compare them in the chart.") if len(runs) > 1 else ""
            )
            self._describe()

    def for_export(self) -> tuple[list[Run], QgsLayerTreeGroup]:
        """Return the run on the map, then those to compare it with; and the first one's layers."""
        if not self._runs:
            raise InputError(tr("There is no result yet. Click “Run” first."))
        first, *others = self._chosen()
        others = others or [run for run in self._runs if run is not first]
        first.require_final()
        return [first, *(run for run in others if not run.is_early)], self._group(first)

    def remove_early(self) -> None:
        """Take the early result off the map, and show the run before it again."""
        if remove_early_groups(self._context.project):
            self.refresh()
            self._maps.display()

    def _forget_early(self) -> None:
        self._has_shown_early = False

    def _add_early(self, folder: Path) -> None:
        run = read_run(folder, even_if_early=True)
        remove_early_groups(self._context.project)
        self._add([replace(run, name=tr("{name} (early result)", name=run.name))])

    def _refresh_later(self) -> None:
        self._later.start(0)

    def _add(self, runs: list[Run]) -> None:
        context = self._context
        for run in runs:
            layers = result_layers(run)
            group = groups.add_group(context.project, run.name, groups.RUN, layers)
            groups.show_only(context.project, group, views(layers)[0])
            if run.is_early:
                mark_early(group)
        is_update, self._has_shown_early = self._has_shown_early, runs[0].is_early
        self.refresh()
        self._maps.display(None if is_update else views(layers)[0].key)
        if len(runs) > 1:
            self._table.select_first(len(runs))
        if not is_update:
            context.zoom(town_extent(layers), layers["network"].crs())
        if not (is_update and runs[0].is_early):  # The final headline may have turned red.
            context.revealed.emit(self)

    def _chosen(self) -> list[Run]:
        """Return the selected runs; first the one that is described and on the map."""
        rows = sorted(at.row() for at in self._table.selectionModel().selectedRows())
        return [self._runs[at] for at in rows] or self._runs[:1]

    def _group(self, run: Run) -> QgsLayerTreeGroup:
        found = groups.find_groups(self._context.project, groups.RUN)
        return next(
            g for g in found if groups.package_of(g) == run.package and g.name() == run.name
        )

    def _chosen_group(self) -> QgsLayerTreeGroup | None:
        """Return the chosen run's layers, unless there is none or they have just been removed."""
        try:
            return self._group(self._chosen()[0]) if self._runs else None
        except StopIteration:
            return None

    def _describe(self) -> None:
        chosen = self._chosen()
        if not chosen:
            return
        run, summary = chosen[0], chosen[0].summary
        tone = headline_tone(summary)
        tone = "doubt" if run.is_early and tone == "good" else tone
        name = [f"{run.name}:"] if len(self._runs) > 1 else []
        self._headline.say(
            "\n".join([*name, unbroken(summary["headline"]), *stranded_lines(summary)]), tone
        )
        self._caveats.show_caveats(summary, self._group(run))
        self._next.suggest(summary)
        self._next.setVisible(not run.is_early)
        self._maps.refresh()
        self._details.describe(chosen, self._group(run))

    def _show_chosen(self) -> None:
        self._describe()
        self._maps.display()

    def _remove(self) -> None:
        groups.remove_group(self._context.project, self._group(self._chosen()[0]))
        self.refresh()
        self._maps.display()
