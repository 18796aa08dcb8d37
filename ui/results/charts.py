"""What the charts of a result show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from ...core.text.summaries import heads_of
from ...core.text.wording import count
from ...language import tr
from .run import Run, Summary
from .symbols import AMBER, BOTH, CAR, GREY, INK, SAFE, WALK

RUN_COLOURS = (INK, SAFE, AMBER, BOTH, "#00a0b0", "#8c510a")
STREET = "#00a0b0"
HALF_A_PERSON = 0.5
"""Plans whose numbers saved differ by less than this count as saving the same people."""


@dataclass(frozen=True)
class Series:
    """One line. With `notes` its points are marked, and each note is written at its point."""

    label: str
    colour: str
    points: Sequence[tuple[float, float]]
    dashed: bool = False
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    """Lines over two axes that start at 0."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]


def arrival_chart(runs: Sequence[Run]) -> Chart:
    """Return people safe over time (the paper's Figure 2): one run by mode, or several runs."""
    first = runs[0].summary
    title = tr("Figure 2. People safe against time")
    if len(runs) == 1:
        series = [
            _curve(tr("Everyone") if first["by_car"] else tr("Everyone, on foot"), INK, first)
        ]
        if first["by_car"]:
            series.append(_curve(tr("On foot"), WALK, first, "by_walk"))
            series.append(_curve(tr("By car"), CAR, first, "by_car"))
        if first.get("street"):
            series.append(_curve(tr("Everyone, on the street"), STREET, first["street"]))
        if first["walk_only"] and (first["by_car"] or first["rule"] != "continuous"):
            series.append(_curve(tr("If nobody drives"), AMBER, first["walk_only"], dashed=True))
        if first.get("what_if"):
            series.append(
                _curve(tr("Without the what-if"), SAFE, first["what_if"]["base"], dashed=True)
            )
        if first.get("today"):
            series.append(
                _curve(tr("All walk to the nearest site"), BOTH, first["today"], dashed=True)
            )
    else:
        title = tr("{title}, by scenario", title=title)
        series = [
            _curve(run.name, colour, run.summary) for run, colour in zip(runs, cycle(RUN_COLOURS))
        ]
    end = max((x for line in series for x, _ in line.points), default=0)
    for total in sorted({heads_of(run.summary).everyone for run in runs}):
        label = tr("Must leave: {people}", people=count(total))
        series.append(Series(label, GREY, [(0, total), (end, total)], dashed=True))
    return Chart(
        title,
        tr("Minutes after setting out"),
        tr("People safe"),
        series,
    )


def question_charts(summary: Summary) -> dict[str, Chart]:
    """Return the charts of the questions that were asked, by the key of their section."""
    charts = {}
    if summary.get("cars_needed"):
        outcomes = [(100 * outcome["car_share"], outcome) for outcome in summary["cars_needed"]]
        title = tr("Time against the share who drive")
        charts["cars_needed"] = _benefit(title, tr("Share who drive (%)"), outcomes)
    if summary.get("car_tradeoff"):
        outcomes = [
            (100 * outcome["allowed_share"], outcome) for outcome in summary["car_tradeoff"]
        ]
        title = tr("What allowing cars gains")
        charts["car_tradeoff"] = _benefit(title, tr("Share allowed to drive (%)"), outcomes)
    if summary.get("towers"):
        outcomes = [(outcome["budget"], outcome) for outcome in summary["towers"]["curve"]]
        charts["towers"] = _benefit(
            tr("What towers gain"), tr("Budget, or number of towers"), outcomes
        )
    return charts


def _curve(
    label: str, colour: str, outcome: Summary, key: str = "safe", *, dashed: bool = False
) -> Series:
    curve = outcome["curve"]
    return Series(label, colour, [(s / 60, n) for s, n in zip(curve["time_s"], curve[key])], dashed)


def _benefit(title: str, x_label: str, outcomes: list[tuple[float, Summary]]) -> Chart:
    """Chart each plan's time, or its stranded if the plans save different numbers of people.

    A plan that leaves more people behind can end sooner, and would look the best by time.
    """
    saved = [outcome["evacuated"] for _, outcome in outcomes]
    notes = ["" if outcome["proven"] else tr("unproven") for _, outcome in outcomes]
    if max(saved) - min(saved) >= HALF_A_PERSON:
        label = tr("People stranded")
        points = [(x, outcome["stranded"]) for x, outcome in outcomes]
    else:
        label = tr("Evacuation time (min)")
        points = [(x, (outcome["time_s"] or 0) / 60) for x, outcome in outcomes]
    return Chart(title, x_label, label, [Series(label, CAR, points, notes=notes)])
