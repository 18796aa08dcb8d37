"""Suggests, under a result, what to do next."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QPushButton, QWidget

from ...language import tr
from ..dock_context import DockContext
from ..results.run import Summary
from ..results.tables import has_stranded, loses_anyone
from ..widgets.basics import MessageLabel, button, calm, column, row


class NextStepPanel(QWidget):
    """One sentence, and the buttons that do what it says."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._advice = MessageLabel(name="next")
        self._announce = button(
            tr("Make a plan to announce"),
            "announce",
            context.guarded(context.make_plan_to_announce),
            tr("Sets the rule to one arrow per junction, and runs again. It takes minutes."),
        )
        self._for_announced = [
            self._opener(tr("Change it"), "announce"),
            self._opener(tr("Test it"), "test"),
            self._opener(tr("Publish"), "publish"),
        ]
        self._sheets = button(
            tr("Print the district sheets"), "next.sheets", lambda: context.sheets_asked.emit()
        )
        steps = row(*self._for_announced)
        self.setLayout(column(self._advice, self._announce, steps, self._sheets))
        context.activity.busy_changed.connect(self.setDisabled)

    def suggest(self, summary: Summary) -> None:
        """Show the step that follows a run."""
        is_announced = summary.get("rule") == "signposts"
        self._advice.say(_advice(summary), "note")
        self._announce.setVisible(not is_announced)
        for each in (*self._for_announced, self._sheets):
            each.setVisible(is_announced)

    def _opener(self, text: str, step: str) -> QPushButton:
        return calm(button(text, f"next.{step}", lambda: self._context.step_asked.emit(step)))


def _advice(summary: Summary) -> str:
    if summary.get("rule") != "signposts":
        if has_stranded(summary):
            return tr(
                "Next: try towers, cars or an earlier start for those who are left behind, under "
                "“2. Find the best case”. Then make a plan that residents can follow from signs."
            )
        return tr("Next: make a plan that residents can follow from signs.")
    if summary.get("what_if") or (summary.get("sheets") or {}).get("has_what_if"):
        return tr(
            "Next: compare this with the plan in which nothing is lost. These arrows were chosen "
            "knowing what is lost, so publish them only if the town means to do without it."
        )
    if loses_anyone(summary):
        return tr(
            "Next: this plan does not bring everyone to safety. Before you publish it, change it, "
            "or try towers, cars or an earlier start under “2. Find the best case”."
        )
    if summary.get("stress"):
        return tr("Next: publish the report and a sheet for every district.")
    return tr(
        "Next: test this plan on days that go wrong. Then publish the report and a sheet for "
        "every district."
    )
