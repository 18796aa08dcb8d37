"""The report's first page, for a reader who reads no other: the answer, its caveats and a map."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ...core.text.summaries import caveats_of, heads_of, is_proven, may_save_more, warnings_at
from ...core.text.wording import NOTHING, count, duration
from ...language import tr
from ..results.run import Run, Summary
from ..results.street import lost_on_the_street
from ..results.symbols import INK
from ..results.tables import stranded_lines
from ..results.views import views
from ..text import closed_up, unbroken
from .map_figure import MapSources, add_map
from .pages import ALARM, FAINT, LEFT, NAVY, NOTE_PT, PALE, WIDTH, Pages
from .report_words import caveat_text, joined
from .typesetting import line_height_mm, wrap

MAP_MM = (85.0, 200.0)
"""The least and the greatest height. Caveats are never cut; a great many move the map overleaf."""
TILE_GAP_MM, TILE_MARGIN_MM = 2.0, 2.0
TILE_PT = (8.0, 15.0, 7.5)
"""Of a tile's title, its figure and its note."""
PALE_ALARM = "#fbe9eb"


class Tile(NamedTuple):
    """One of the four figures at the top."""

    title: str
    figure: str
    note: str
    alarming: bool = False


def add_first_page(pages: Pages, run: Run, sources: MapSources) -> None:
    """Fill the first page."""
    summary = run.summary
    pages.paragraph(tr("Evacuation plan on foot and by car"), 19, bold=True, colour=NAVY)
    pages.paragraph(f"{run.name} · {date.today().isoformat()}", 10, colour=FAINT)
    _add_tiles(pages, [tile(summary) for tile in (_people, _planned, _street, _not_safe)])
    pages.paragraph(closed_up(summary["headline"]), 10)
    for line in stranded_lines(summary):
        pages.paragraph(line, colour=ALARM)
    pages.heading(tr("What this rests on"))
    for number, text in enumerate(_caveats(summary), 1):
        pages.paragraph(text, NOTE_PT, mark=f"{number}.")
    for view in views(sources.layers)[:1]:
        pages.heading(view.title)
        add_map(pages, view, sources, heights=MAP_MM)
    if pages.layout.pageCollection().pageCount() == 1:
        pages.new_page()


def _caveats(summary: Summary) -> Iterator[str]:
    yield from (caveat_text(summary, caveat) for caveat in caveats_of(summary))
    if not summary.get("wave") and not summary.get("difficult"):
        yield tr(
            "When the water comes was not given, so this report does not say who is safe in time."
        )
    plan = (
        tr("It is the best that can be done if everyone follows the plan.")
        if is_proven(summary)
        else tr("It is not proven to be the best, so a better plan may exist.")
    )
    real = tr(
        "It is not a forecast of what people will do, and a real evacuation will take longer."
    )
    yield joined([plan, real])
    if warnings := warnings_at(summary, "warning"):
        yield tr(
            "Warnings: {count}. They are listed at the end of this report.", count=len(warnings)
        )


def _people(summary: Summary) -> Tile:
    delay = duration(summary["delay_s"], round_down=True)
    note = tr("They set out {delay} after the earthquake. Times count from then.", delay=delay)
    return Tile(tr("People who must leave"), count(heads_of(summary).everyone), note)


def _planned(summary: Summary) -> Tile:
    is_safest = summary.get("goal") == "safest" and summary.get("wave")
    proof = tr("Proven to be the safest plan.") if is_safest else tr("Proven to be the best plan.")
    notes = [proof if is_proven(summary) else tr("Not proven.")]
    free = (summary.get("rule_cost") or {}).get("unrestricted")
    if free and free["proven"] and summary["rule_cost"]["added_s"] is not None:
        notes.append(tr("With no rule: {time}, proven.", time=duration(free["time_s"])))
    if duration(summary.get("last_arrival_s", summary["time_s"])) != duration(summary["time_s"]):
        notes.append(
            tr("By exact route lengths: {time}.", time=duration(summary["last_arrival_s"]))
        )
    time = duration(summary["time_s"] if summary["evacuated"] else None)
    return Tile(tr("Time in the plan"), time, "\n".join(notes))


def _street(summary: Summary) -> Tile:
    title, street, lost = (
        tr("Time on the street"),
        summary.get("street"),
        lost_on_the_street(summary),
    )
    if not street or not summary["evacuated"]:
        return Tile(title, NOTHING, tr("The plan was not rehearsed on the street."))
    time = tr("gridlock") if street["time_s"] is None else duration(street["time_s"])
    return Tile(title, time, tr("The same plan, simulated with queues and giving way."), bool(lost))


def _not_safe(summary: Summary) -> Tile:
    heads, lost = heads_of(summary), lost_on_the_street(summary) or 0
    stranded = count(heads.stranded)
    notes = [
        tr("No way found yet: {count}", count=stranded)
        if may_save_more(summary)
        else tr("Stranded in the plan: {count}", count=stranded)
    ]
    if lost:
        notes.append(tr("More on the street: {count}", count=count(lost)))
    if heads.unplanned:
        notes.append(tr("Not planned for: {count}", count=count(heads.unplanned)))
    total = heads.not_saved + lost
    return Tile(tr("Not brought to safety"), count(total), "\n".join(notes), bool(total))


def _add_tiles(pages: Pages, tiles: list[Tile]) -> None:
    width = (WIDTH + TILE_GAP_MM) / len(tiles) - TILE_GAP_MM
    inner = width - 2 * TILE_MARGIN_MM
    texts = [
        [
            wrap(text if row == 1 else unbroken(text), size, inner, bold=row < 2)
            for row, (text, size) in enumerate(zip(tile[:3], TILE_PT))
        ]
        for tile in tiles
    ]
    heights = [max(map(len, row)) * line_height_mm(size) for row, size in zip(zip(*texts), TILE_PT)]
    height = sum(heights) + 2 * TILE_MARGIN_MM
    for at, (tile, parts) in enumerate(zip(tiles, texts)):
        x, y = LEFT + at * (width + TILE_GAP_MM), pages.y + TILE_MARGIN_MM
        pages.box(x, pages.y, width, height, PALE_ALARM if tile.alarming else PALE)
        colours = (INK, ALARM if tile.alarming else NAVY, INK)
        for row, lines in enumerate(parts):
            label = pages.label("\n".join(lines), TILE_PT[row], bold=row < 2, colour=colours[row])
            pages.place(label, x + TILE_MARGIN_MM, y, width, heights[row] + 1)
            y += heights[row]
    pages.y += height + 3
