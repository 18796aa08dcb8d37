"""What “Check” found: the facts that were read from the layers, and the problems in them."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ...core.text.summaries import caveats_of, warnings_at
from ...language import tr
from ..dock_context import DockContext
from ..form.values import Values
from ..results.groups import (
    CHECK,
    add_group,
    find_groups,
    layers_of,
    package_of,
    remove_group,
    show_only,
)
from ..results.layers import check_layers
from ..results.tables import Table
from ..results.views import View, town_extent
from ..widgets.basics import Fold, MessageLabel, button, column, heading
from ..widgets.caveat_list import CaveatList
from ..widgets.problem_list import ProblemList
from ..widgets.table_view import TableView


class FindingsPanel(QWidget):
    """Shows the latest check. It is hidden before there is one, and again after a run."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._checked: Values = {}
        self._started_with: Values = {}
        self._own: Path | None = None
        self._verdict = MessageLabel(name="verdict")
        self._stale = MessageLabel()
        self._facts = TableView("facts")
        self._problems = ProblemList(context, "problems")
        self._caveats = CaveatList(context, "check_caveats", context.check_asked.emit)
        self._repairs = ProblemList(context, "check_repairs", "routine")
        self._routine = Fold(tr("Routine repairs and readings"), self._repairs)
        exits = button(
            tr("Show all sites and exits"),
            "check_exits",
            context.guarded(self._show_exits),
            tr("Exits are the yellow circles. Everyone who reaches one counts as safe."),
        )
        self.setLayout(
            column(
                heading(tr("What was understood")),
                self._stale,
                self._caveats,
                self._facts,
                exits,
                self._verdict,
                self._problems,
                self._routine,
            )
        )
        self.hide()
        context.checked.connect(lambda *found: context.guarded(self._show, *found)())
        context.planned.connect(self._clear)
        context.project.cleared.connect(self._forget)
        context.activity.busy_changed.connect(self._remember_form)
        context.form.changed.connect(self._compare)

    def _remember_form(self, busy: bool) -> None:
        if busy:
            self._started_with = self._context.form.values

    def _show(self, package: Path, findings: dict[str, Any]) -> None:
        context = self._context
        is_first = self._own is None
        self._clear()
        layers = check_layers(package)
        group = add_group(context.project, tr("Check of the data"), CHECK, layers)
        self._own, self._checked = package, self._started_with
        self._show_exits(zoom=is_first)  # Someone who is moving exits keeps their place.
        self._facts.fill(
            Table(("", ""), [(fact["label"], fact["text"]) for fact in findings["facts"]])
        )
        count = len(warnings_at(findings, "warning"))
        if count:
            self._verdict.say(
                tr("Warnings: {count}. Click one to see it on the map.", count=count), "doubt"
            )
        else:
            self._verdict.say("" if caveats_of(findings) else tr("No problem was found."), "good")
        self._problems.show_problems(findings, group)
        self._caveats.show_caveats(findings, group)
        self._repairs.show_problems(findings, group)
        self._routine.setVisible(bool(self._repairs.rowCount()))
        self._compare()
        self.show()
        context.revealed.emit(self)

    def _show_exits(self, *, zoom: bool = True) -> None:
        """Show the check's sites and exits, with no warning's places over them."""
        context = self._context
        for group in find_groups(context.project, CHECK):
            layers = layers_of(group)
            show_only(context.project, group, View("check", "", tuple(set(layers) - {"problems"})))
            if zoom and "network" in layers:
                context.zoom(town_extent(layers), layers["network"].crs())

    def _compare(self) -> None:
        changed = self._context.form.values != self._checked
        self._stale.say(tr("The form has changed since this check.") if changed else "", "note")

    def _clear(self) -> None:
        for group in find_groups(self._context.project, CHECK):
            package = package_of(group)
            remove_group(self._context.project, group)
            if package == self._own:  # Only what this session made is ever deleted.
                shutil.rmtree(package.parent.parent, ignore_errors=True)
        self._forget()

    def _forget(self) -> None:
        self._own = None
        self.hide()
