"""The report for the council: what it holds, in which order, and what is left to the appendix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsMapLayer, QgsPrintLayout, QgsProject, QgsVectorLayer
from qgis.PyQt import sip

from ...core.text.summaries import caveats_of, warnings_at
from ...language import tr
from ..results.charts import arrival_chart, question_charts
from ..results.layers import result_layers
from ..results.run import Run
from ..results.tables import Table, district_table, scenario_table, site_table
from ..results.views import views
from ..steps import Steps, take_steps
from ..worker.client import Progress
from . import report_words as words
from .background import background_layers
from .first_page import add_first_page
from .map_figure import FIGURE_MM, MapSources, add_map
from .pages import NOTE_PT, Pages
from .printing import print_pdf
from .table_figure import add_table

MOST_ROWS, TOP_ROWS = 15, 10
"""A longer table goes to the workbook and the appendix. If it is ranked, its top rows stay."""
BASIS_MM = 120
"""The last chapter is about a page long, and begins on a new one if less than this is left."""
LARGE_MAPS, LARGE_MAP_MM = ("difficult", "today", "street"), (115.0, 185.0)
"""These maps are read street by street, so they get more height."""
RANKED = ("street_junctions", "difficult_districts", "bottlenecks")
DIFFICULTIES = (
    *("difficult", "difficult_districts", "wave", "cases", "street", "classes"),
    *("stress", "stress_classes"),
)
MEASURES = (
    *("signposts", "choices", "districts", "sheets", "rule_cost"),
    *("towers", "bottlenecks", "street_junctions"),
)
"""The sections of two chapters, by key. Any other section is a comparison."""
MAPS = {
    "difficult": "difficult",
    "wave": "water",
    "stress": "stress",
    "towers": "towers",
    "bottlenecks": "bottlenecks",
    "street_junctions": "street",
    "rule_cost": "measures",
    "what_if": "affected",
}
"""The view that is printed with a section. Views that no chapter prints go to the appendix."""


class CouncilReport:
    """The report on the first of `runs`, whose `layers` are in `project`, beside the others."""

    def __init__(
        self,
        project: QgsProject,
        runs: Sequence[Run],
        layers: Mapping[str, QgsVectorLayer],
        *,
        appendix: bool = False,
        background: Sequence[QgsMapLayer] | None = None,
    ) -> None:
        self._runs, self._summary, self._has_appendix = runs, runs[0].summary, appendix
        self._pages = Pages(project)
        under = background_layers(project) if background is None else background
        self._sources = MapSources(layers, self._summary["credits"], under)
        self._views = {view.key: view for view in views(layers)[1:] if view.in_report}
        self._sections = {section["key"]: section for section in self._summary["sections"]}
        self._minor = () if words.needs_marshals(self._summary) else ("street_junctions",)
        """Sections that are left to the appendix."""
        self._long_tables: dict[str, Table] = {}

    def layout(self) -> QgsPrintLayout:
        """Lay it out at once."""
        take_steps(self._write())
        return self._pages.layout

    def print_to(self, path: Path) -> Steps:
        """Lay it out and print it, in steps."""
        try:
            yield from self._write()
            yield from print_pdf([self._pages.layout], path)
        finally:
            sip.delete(self._pages.layout)  # A layout must not outlive its project.

    def _write(self) -> Steps:
        run, pages, working = self._runs[0], self._pages, Progress(tr("Laying out the report"), 0)
        add_first_page(pages, run, self._sources)
        chapters = [self._add_plan, self._add_difficulties, self._add_measures]
        chapters += [self._add_comparisons, self._add_basis]
        for add_chapter in chapters:
            yield working
            add_chapter()
        if self._has_appendix:
            pages.new_page()
            pages.chapter(tr("Appendix"))
            self._add_sections(self._minor)
            for key in list(self._views):
                yield working
                self._add_map(key)
            for title, table in self._long_tables.items():
                yield working
                pages.heading(title)
                add_table(pages, table)
            self._add_warnings("routine", tr("Routine repairs and readings"))
        pages.finish(f"{run.name} · Mixed Evacuation Planner {self._summary['version']}")
        pages.layout.setName(tr("Evacuation report: {name}", name=run.name))

    def _add_plan(self) -> None:
        pages, runs = self._pages, self._runs
        pages.chapter(tr("The plan in figures"))
        pages.heading(tr("Table 1. Scenarios"))
        add_table(pages, scenario_table(runs), words.joined(words.scenario_notes(runs)))
        self._add_map("figure1")
        pages.chart(arrival_chart(runs[:1]))
        if len(runs) > 1:
            pages.chart(replace(arrival_chart(runs), title=tr("The scenarios compared")))
        self._add_map("figure3")
        self._add_map("figure4")
        pages.heading(tr("Sites and exits"))
        self._add_list(
            tr("Sites and exits"), site_table(runs[0]), site_table(runs[0], busiest=TOP_ROWS)
        )

    def _add_difficulties(self) -> None:
        pages = self._pages
        pages.chapter(tr("Where evacuation is hardest"))
        if "difficult" not in self._sections:
            pages.lead_in(words.no_difficult_area(self._summary))
            self._add_map("today")
        districts = district_table(self._runs[0])
        if districts.rows and "difficult" not in self._sections:
            pages.heading(tr("The districts that take the longest"))
            self._add_list(
                tr("Districts"), districts, replace(districts, rows=districts.rows[:TOP_ROWS])
            )
        self._add_sections(DIFFICULTIES)

    def _add_measures(self) -> None:
        pages = self._pages
        pages.chapter(tr("What to do about it"))
        for number, measure in enumerate(words.measures(self._summary), 1):
            pages.paragraph(measure, mark=f"{number}.")
        if caveats := caveats_of(self._summary):
            pages.heading(tr("To settle before the plan is adopted"))
            rows = [
                (words.caveat_text(self._summary, caveat), caveat["remedy"]) for caveat in caveats
            ]
            add_table(pages, Table((tr("What this rests on"), tr("What the planner can do")), rows))
        self._add_sections([key for key in MEASURES if key not in self._minor])

    def _add_comparisons(self) -> None:
        if keys := [key for key in self._sections if key not in self._minor]:
            self._pages.chapter(tr("Comparisons"))
            self._add_sections(keys)

    def _add_basis(self) -> None:
        pages = self._pages
        if pages.room < BASIS_MM:
            pages.new_page()
        pages.chapter(tr("The basis of these figures"))
        pages.heading(tr("What this plan is, and is not"))
        for limit in words.limits(self._summary):
            pages.paragraph(limit, NOTE_PT, mark="•")
        pages.heading(tr("Assumptions"))
        for table in words.assumption_tables(self._summary):
            add_table(pages, table)
        self._add_warnings("warning", tr("Warnings"))

    def _add_warnings(self, level: str, title: str) -> None:
        warnings = warnings_at(self._summary, level)
        if warnings:
            self._pages.heading(title)
        for number, warning in enumerate(warnings, 1):
            self._pages.paragraph(warning, NOTE_PT, mark=f"{number}.")

    def _add_sections(self, keys: Sequence[str]) -> None:
        pages, charts = self._pages, question_charts(self._summary)
        for section in [self._sections.pop(key) for key in keys if key in self._sections]:
            key, table = section["key"], Table(section["columns"], section["rows"])
            pages.heading(section["title"])
            shown = replace(table, rows=table.rows[: TOP_ROWS if key in RANKED else 0])
            if section["text"]:
                has_table = shown.rows or 0 < len(table.rows) <= MOST_ROWS
                (pages.lead_in if has_table else pages.paragraph)(words.joined(section["text"]))
            self._add_list(section["title"], table, shown)
            if key in charts:
                pages.chart(charts[key], 60)
            self._add_map(MAPS.get(key, ""))

    def _add_list(self, title: str, table: Table, short: Table) -> None:
        """Add a table, or if it is long its `short` form, and say where the whole is."""
        if len(table.rows) <= MOST_ROWS:
            add_table(self._pages, table)
            return
        self._long_tables[title] = table
        note = (
            tr("The whole list is in the appendix.")
            if self._has_appendix
            else tr("The whole list is in the Excel workbook.")
        )
        add_table(self._pages, short, note)

    def _add_map(self, key: str) -> None:
        if view := self._views.pop(key, None):
            is_numbered = key.startswith("figure")
            self._pages.heading(view.title if is_numbered else tr("Map: {title}", title=view.title))
            heights = LARGE_MAP_MM if key in LARGE_MAPS else FIGURE_MM
            add_map(self._pages, view, self._sources, heights=heights)


def print_report(
    runs: Sequence[Run], path: Path, *, appendix: bool = False, project: QgsProject | None = None
) -> Steps:
    """Print the report on runs that need not be on the map, over the background of `project`."""
    own, layers = QgsProject(), result_layers(runs[0])
    own.addMapLayers(list(layers.values()))
    report = CouncilReport(
        own, runs, layers, appendix=appendix, background=background_layers(project)
    )
    yield from report.print_to(path)
