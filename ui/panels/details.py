"""The details of the selected run: its warnings, charts, answers, sites and assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qgis.core import QgsLayerTreeGroup
from qgis.PyQt.QtWidgets import QWidget

from ...language import tr
from ..dock_context import DockContext
from ..results.charts import arrival_chart, question_charts
from ..results.run import Run
from ..results.tables import Table, site_table
from ..text import unbroken
from ..widgets.basics import Fold, MessageLabel, column, heading
from ..widgets.chart_view import ChartView
from ..widgets.problem_list import ProblemList
from ..widgets.table_view import TableView
from .second_opinion import SecondOpinionPanel


class DetailsPanel(QWidget):
    """Shows the first selected run in full, and all the selected runs in its arrival chart."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._content = QWidget()
        self._second_opinion = SecondOpinionPanel(context)
        self.setLayout(column(self._second_opinion, self._content))

    def describe(self, runs: Sequence[Run], group: QgsLayerTreeGroup) -> None:
        """Show runs, of which the first has its layers in `group`."""
        self._second_opinion.describe(runs[0])
        content = QWidget()
        content.setLayout(column(*self._parts(runs, group)))
        self.layout().replaceWidget(self._content, content)
        self._content.setParent(None)
        self._content = content

    def _parts(self, runs: Sequence[Run], group: QgsLayerTreeGroup) -> Iterator[QWidget]:
        summary, chart = runs[0].summary, arrival_chart(runs)
        warnings = ProblemList(self._context, "warnings")
        warnings.show_problems(summary, group)
        if warnings.rowCount():
            yield Fold(tr("Warnings ({count})", count=warnings.rowCount()), warnings)
        yield heading(chart.title)
        yield ChartView(chart)
        charts = question_charts(summary)
        for section in summary["sections"]:
            yield heading(section["title"])
            yield MessageLabel(
                unbroken("\n".join(section["text"])), name=f"answer.{section['key']}"
            )
            if section["key"] in charts:
                yield ChartView(charts[section["key"]])
            if section["rows"]:
                yield _table(Table(section["columns"], section["rows"]))
        yield Fold(tr("Sites and exits"), _table(site_table(runs[0], with_kind=False)))
        rows = [(entry["label"], entry["text"]) for entry in summary["assumptions"]]
        yield Fold(tr("Assumptions of this run"), _table(Table(("", ""), rows)))
        repairs = ProblemList(self._context, "repairs", "routine")
        repairs.show_problems(summary, group)
        if repairs.rowCount():
            yield Fold(tr("Routine repairs and readings"), repairs)


def _table(table: Table) -> TableView:
    view = TableView()
    view.fill(table)
    return view
