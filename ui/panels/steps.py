"""All that the first screen leaves out, folded into the five things that a planner does in turn."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from qgis.PyQt.QtWidgets import QAction, QLayout, QPushButton, QWidget

from ...core.scenario.catalogue import all_sources, entries_under
from ...core.scenario.entries import Column, Entry
from ...core.scenario.groups import Group
from ...language import tr
from ..dock_context import DockContext
from ..widgets import cars_question
from ..widgets.basics import Fold, MessageLabel, button, column, heading
from ..widgets.form_rows import FormFold, FormRows, headed_rows, keys_of
from .batch import BatchPanel
from .choices import ARROWS, DISTRICTS, ChoicesPanel
from .exits import ExitsPanel
from .export import ExportButton
from .what_if import ROADS, SITES, WhatIfPanel


class StepsPanel(QWidget):
    """Check the data, find the best case, make a plan to announce, test it, publish."""

    def __init__(self, context: DockContext, export: ExportButton) -> None:
        super().__init__()
        self._context = context
        self._steps = {
            "check": self._check(),
            "best_case": self._best_case(),
            "announce": self._announce(),
            "test": self._test(),
            "publish": self._publish(export),
        }
        for name, step in self._steps.items():
            step.setObjectName(f"step.{name}")
        self.setLayout(column(*self._steps.values()))
        self.layout().setContentsMargins(0, 8, 0, 0)
        context.step_asked.connect(self._open)

    def _open(self, name: str) -> None:
        for other, step in self._steps.items():
            step.setCollapsed(other != name)
        self._context.revealed.emit(self._steps[name])

    def _check(self) -> Fold:
        context, more = self._context, Group.within("more data")
        fields = [
            replace(item, label=f"{all_sources()[item.source].label}: {item.label}")
            for item in entries_under(Group.DATA)
            if isinstance(item, Column) and item.key != cars_question.KEY
        ]
        return FormFold(
            context,
            tr("1. Check the data"),
            [*(item.key for item in fields), *keys_of(*more), "exits.add", "exits.remove"],
            MessageLabel(tr("“Check” shows how your layers are read. Correct it here.")),
            FormRows(context, fields),
            ExitsPanel(context),
            self._headed_fold(tr("More about the data"), more),
            self._button(tr("Check"), "check.again", context.check_asked.emit),
        )

    def _best_case(self) -> Fold:
        context, more = self._context, Group.within("more assumptions")
        asked = Group.within("best case")
        name = Entry(tr("Scenario name"), tr("The name shown in the results."), key="name")
        return FormFold(
            context,
            tr("2. Find the best case"),
            keys_of(Group.ASSUMPTIONS, Group.WAVE, *more, *asked),
            FormRows(context, [name, *entries_under(Group.ASSUMPTIONS)]),
            heading(Group.WAVE.title),
            FormRows(context, entries_under(Group.WAVE)),
            self._headed_fold(tr("More assumptions"), more),
            *self._folds(asked),
            self._button(tr("Find the best case"), "best_case.run", self._find_best_case),
            self._button(
                tr("Run without and with the buildings"),
                "run_both",
                context.both_asked.emit,
                tr("Two runs, to show what the evacuation buildings gain."),
            ),
        )

    def _find_best_case(self) -> None:
        """Run, and undo what “Make a plan to announce” set."""
        if self._context.form.values.get("settings.rule") == "signposts":
            self._context.form.update({"settings.rule": None})
        self._context.run_asked.emit()

    def _announce(self) -> Fold:
        context, rules = self._context, Group.within("announce")
        about = tr(
            "The best case sends neighbours different ways. A plan to announce has one arrow at "
            "each junction, and tells each district to walk or to drive."
        )
        return FormFold(
            context,
            tr("3. Make a plan to announce"),
            [*keys_of(*rules), ARROWS, DISTRICTS],
            MessageLabel(about),
            self._button(
                tr("Make a plan to announce"), "announce.run", context.make_plan_to_announce
            ),
            ChoicesPanel(context),
            *self._folds(rules),
        )

    def _test(self) -> Fold:
        context, tests = self._context, Group.within("test")
        return FormFold(
            context,
            tr("4. Test it"),
            [*keys_of(*tests), ROADS, SITES],
            MessageLabel(tr("Fill in what may go wrong, and run again.")),
            FormFold(
                context, tr("What if a road or site is lost"), (ROADS, SITES), WhatIfPanel(context)
            ),
            *self._folds(tests),
            self._button(tr("Run"), "test.run", context.run_asked.emit),
            Fold(tr("Many scenarios"), BatchPanel(context)),
        )

    def _publish(self, export: ExportButton) -> Fold:
        about = MessageLabel(tr("Each export is of the run that is on the map."))
        sheets, report = (
            self._button(
                text, f"publish.{kind}", export.findChild(QAction, f"export.{kind}").trigger
            )
            for text, kind in (
                (tr("Print the district sheets"), "sheets"),
                (tr("Print the report"), "pdf"),
            )
        )
        self._context.sheets_asked.connect(sheets.click)
        return Fold(tr("5. Publish"), about, sheets, report, export)

    def _folds(self, groups: list[Group]) -> list[QWidget | QLayout]:
        context = self._context
        return [
            FormFold(context, group.title, keys_of(group), FormRows(context, entries_under(group)))
            for group in groups
        ]

    def _headed_fold(self, title: str, groups: list[Group]) -> Fold:
        return FormFold(self._context, title, keys_of(*groups), *headed_rows(self._context, groups))

    def _button(
        self, text: str, name: str, action: Callable[[], None], tip: str = ""
    ) -> QPushButton:
        """Return a button that starts work, and so is disabled while work is under way."""
        made = button(text, name, self._context.guarded(action), tip)
        self._context.activity.busy_changed.connect(made.setDisabled)
        return made
