"""What “Check” understood."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ...language import tr
from ..desk import Desk
from ..form.values import Values
from ..results.groups import CHECK, add_group, find_groups, package_of, remove_group, show_only
from ..results.layers import check_layers
from ..results.tables import Table
from ..widgets.basics import Note, column, heading
from ..widgets.problem_list import ProblemList
from ..widgets.table_view import TableView


class FindingsPanel(QWidget):
    """Hidden until there is a check, and again once a run has replaced it."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._checked: Values = {}
        self._started_with: Values = {}
        self._own: Path | None = None
        self._verdict = Note(name="verdict")
        self._stale = Note()
        self._facts = TableView("facts")
        self._problems = ProblemList(desk, "problems")
        self.setLayout(
            column(
                heading(tr("What was understood")),
                self._stale,
                self._facts,
                self._verdict,
                self._problems,
            )
        )
        self.hide()
        desk.checked.connect(lambda *found: desk.guarded(self._show, *found)())
        desk.planned.connect(self._clear)
        desk.project.cleared.connect(self._forget)
        desk.activity.busy_changed.connect(self._remember_form)
        desk.form.changed.connect(self._compare)

    def _remember_form(self, busy: bool) -> None:
        if busy:
            self._started_with = self._desk.form.values

    def _show(self, package: Path, findings: dict[str, Any]) -> None:
        desk = self._desk
        self._clear()
        layers = check_layers(package)
        group = add_group(desk.project, tr("Check of the data"), CHECK, layers)
        show_only(desk.project, group)
        self._own, self._checked = package, self._started_with
        self._facts.fill(
            Table(("", ""), [(fact["label"], fact["text"]) for fact in findings["facts"]])
        )
        count = len(findings["warnings"])
        if count:
            self._verdict.say(
                tr("Warnings: {count}. Click one to see it on the map.", count=count), "doubt"
            )
        else:
            self._verdict.say(tr("No problem was found."), "good")
        self._problems.show_problems(findings, group)
        self._compare()
        self.show()
        desk.revealed.emit(self)

    def _compare(self) -> None:
        changed = self._desk.form.values != self._checked
        self._stale.say(tr("The form has changed since this check.") if changed else "", "note")

    def _clear(self) -> None:
        for group in find_groups(self._desk.project, CHECK):
            package = package_of(group)
            remove_group(self._desk.project, group)
            if package == self._own:  # Only what this session made is ever deleted.
                shutil.rmtree(package.parent.parent, ignore_errors=True)
        self._forget()

    def _forget(self) -> None:
        self._own = None
        self.hide()
