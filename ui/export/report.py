"""The report for the council, as a print layout and as a PDF."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from qgis.core import QgsPrintLayout, QgsProject, QgsVectorLayer

from ...core.text.summaries import caveat_line, caveats_of, is_proven, warnings_at
from ...language import current_language, tr
from ..results.charts import arrival_chart, question_charts
from ..results.run import Run, Summary
from ..results.symbols import INK
from ..results.tables import (
    Table,
    loses_anyone,
    scenario_table,
    site_table,
    stranded_lines,
)
from ..results.views import views
from .map_figure import add_map
from .pages import Pages

ALARM, CAUTION = "#b00020", "#7a4100"


def build_report(
    project: QgsProject, runs: Sequence[Run], layers: Mapping[str, QgsVectorLayer]
) -> QgsPrintLayout:
    """Return the report on the first run, whose `layers` are in `project`, beside the others."""
    run, pages = runs[0], Pages(project)
    summary = run.summary
    _add_summary(pages, runs)
    credits = " ".join(summary["credits"])
    maps = {view.key: view for view in views(layers) if view.in_report}
    if "figure1" in maps:
        add_map(pages, maps.pop("figure1"), layers, credits)
    pages.chart(arrival_chart([run]))
    for key in ("figure3", "figure4"):
        if key in maps:
            add_map(pages, maps.pop(key), layers, credits)
    pages.heading(tr("Sites and exits"))
    pages.table(site_table(run))
    _add_answers(pages, summary)
    for view in maps.values():
        add_map(pages, view, layers, credits)
    pages.heading(tr("Assumptions"))
    rows = [(row["label"], row["text"]) for row in summary["assumptions"]]
    pages.table(Table((tr("Assumption"), tr("Value")), rows))
    for level, title in (
        ("warning", tr("Warnings")),
        ("routine", tr("Routine repairs and readings")),
    ):
        warnings = warnings_at(summary, level)
        if warnings:
            pages.heading(title)
        for number, warning in enumerate(warnings, 1):
            pages.paragraph(f"{number}. {warning}", 8.5)
    layout = pages.finish(f"Mixed Evacuation Planner {summary['version']} · {run.name}")
    layout.setName(tr("Evacuation report: {name}", name=run.name))
    return layout


def _add_summary(pages: Pages, runs: Sequence[Run]) -> None:
    summary = runs[0].summary
    pages.paragraph(tr("Evacuation plan on foot and by car"), 20, bold=True)
    pages.paragraph(f"{runs[0].name} · {date.today().isoformat()}", 11)
    pages.heading(tr("Result"))
    pages.paragraph(
        summary["headline"], 11.5, bold=True, colour=ALARM if loses_anyone(summary) else INK
    )
    for line in stranded_lines(summary):
        pages.paragraph(line, colour=ALARM)
    if caveats_of(summary):
        pages.heading(tr("What this rests on"))
    for number, caveat in enumerate(caveats_of(summary), 1):
        pages.paragraph(f"{number}. {caveat_line(caveat)}", colour=CAUTION)
    warnings = warnings_at(summary, "warning")
    if warnings:
        pages.paragraph(
            tr(
                "Warnings: {count}. They are listed at the end of this report.",
                count=len(warnings),
            )
        )
    pages.heading(tr("Table 1. Scenarios"))
    pages.table(scenario_table(runs))
    if any(run.summary.get("street") for run in runs):
        pages.paragraph(
            tr(
                "“Time” is a best case. “On the street” is the same plan in a simulation, with "
                "queues and giving way."
            ),
            8.5,
        )
    pages.paragraph(
        tr(
            "The time runs from setting out until the last person who is saved is safe. A plan "
            "that strands more people can end sooner, so compare times only when the stranded "
            "are equal."
        ),
        8.5,
    )
    if len(runs) > 1:
        pages.chart(replace(arrival_chart(runs), title=tr("The scenarios compared")))
    pages.heading(tr("What this plan is, and is not"))
    for limit in _limits(summary):
        pages.paragraph(limit)


def _add_answers(pages: Pages, summary: Summary) -> None:
    charts = question_charts(summary)
    for section in summary["sections"]:
        pages.heading(section["title"])
        for sentence in section["text"]:
            pages.paragraph(sentence)
        if section["rows"]:
            pages.table(Table(section["columns"], section["rows"]))
        if section["key"] in charts:
            pages.chart(charts[section["key"]], 65)


def _limits(summary: Summary) -> list[str]:
    limits = [
        tr(
            "It is the best that can be done if everyone follows the plan. It is not a forecast "
            "of what people will do, and a real evacuation will take longer."
        )
        if is_proven(summary)
        else tr(
            "It is not proven to be the best, so a better plan may exist. It is not a forecast "
            "of what people will do, and a real evacuation will take longer."
        ),
        tr(
            "“Proven” means that no plan does better on this road network, with these assumptions "
            "and this time step. It does not vouch for the data."
        ),
        tr(
            "Everyone sets out at the same moment and keeps to one way of travelling. Each road "
            "is shared between walkers and cars in one way throughout. Speeds do not fall in "
            "crowds, and junctions cause no delay, except in the simulations on the street. Slopes "
            "count only if an elevation layer was given, as set under “Assumptions”."
        ),
        tr(
            "Collapsed buildings, damaged bridges and accidents count only if they were entered "
            "as a what-if. The water stops people only if its arrival or a deadline was given."
        ),
    ]
    if current_language() != "en":
        limits.append(tr("The translation of this report is model-made."))
    return limits
