"""The districts' sheets: a table with the words of each, and the atlas that prints it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsLayoutObject,
    QgsPrintLayout,
    QgsProject,
    QgsProperty,
    QgsRectangle,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ....language import tr
from ..staging import cannot_write
from .facts import Facts, Row
from .page import BLACK, DANGER, LEFT, WHITE, WIDTH, Box, Paper, fitted, framed
from .words import basis, leave_note, sheet_words

TABLE = "words"
MAP, CLOSE_UP = Box(LEFT, 95, WIDTH, 127), Box(134, 236.5, 64, 45.5)
MAP_MARGIN_MM = 12
"""With less, a destination in a corner lies under the scale bar."""
WORTH_A_CLOSE_UP = 1.2
"""The district gets a map of its own if that can be at least this much larger in scale."""
_INSTRUCTION, _WARNING = Box(LEFT, 28, 54, 32), Box(LEFT, 83, WIDTH, 10.5)
_FIGURES = [Box(LEFT + 62.7 * at, 61.5, 60.6, 20) for at in range(3)]
_SIDES = ("west", "south", "east", "north")
_KEYS = QgsLayoutObject.DataDefinedProperty
ON_THE_MAP = ("goals", "unsafe", "ways", "landmarks", "roads", "outline", "neighbours", "water")


@dataclass(frozen=True)
class _Slot:
    """Where a field is printed. It has a label for each size, since an atlas cannot vary one."""

    box: Box
    sizes: tuple[float, ...]
    bold: bool = False
    centred: bool = False
    middle: bool = True
    colour: str = BLACK


def _rows_of(figure: Box) -> tuple[Box, Box, Box]:
    x, y, width = figure.x + 1, figure.y, figure.width - 2
    return Box(x, y + 0.6, width, 5), Box(x, y + 3.8, width, 12.5), Box(x, y + 15, width, 4.5)


_SLOTS = {
    "district": _Slot(Box(LEFT, 13.5, WIDTH, 14), (25, 16, 10), bold=True),
    "instruction": _Slot(Box(LEFT + 1, 28, 52, 21.5), (38, 22, 17), True, True, colour=WHITE),
    "for_whom": _Slot(Box(LEFT + 1, 48, 52, 11.5), (10, 7), True, True, colour=WHITE),
    "go_to": _Slot(Box(69, 27.5, 129, 5), (9.5,)),
    "destination": _Slot(Box(69, 32, 129, 29), (28, 21, 16, 13, 9), bold=True),
    "needed": _Slot(_rows_of(_FIGURES[1])[1], (23,), True, True),
    "needed_note": _Slot(_rows_of(_FIGURES[1])[2], (8,), centred=True),
    "water_title": _Slot(_rows_of(_FIGURES[2])[0], (9.5,), True, True),
    "water": _Slot(_rows_of(_FIGURES[2])[1], (23,), True, True),
    "water_note": _Slot(_rows_of(_FIGURES[2])[2], (8,), centred=True),
    "warning": _Slot(Box(LEFT + 2, 83, WIDTH - 4, 10.5), (9.5, 8, 6.5), True, colour=WHITE),
    "advice": _Slot(_WARNING, (9.5, 8)),
    "notes": _Slot(Box(LEFT, 272.5, 119, 10), (9, 7.5, 6)),
    "sites": _Slot(Box(LEFT, 237, 119, 35.5), (10.5, 8.5, 7, 5.5, 4), middle=False),
}


def write_words(facts: Facts, path: Path) -> None:
    """Write the GeoPackage that the atlas goes through. The planner may edit it."""
    extents = facts.extents()
    rows = [_fields(facts, sheet, *extents[sheet["sheet"]]) for sheet in facts.sheets]
    kinds = {str: "string(0)", int: "integer", float: "double"}
    fields = "&".join(f"field={name}:{kinds[type(value)]}" for name, value in rows[0].items())
    table = QgsVectorLayer(f"MultiPolygon?crs=EPSG:4326&{fields}", TABLE, "memory")
    table.setCrs(facts.crs)
    for sheet, row in zip(facts.sheets, rows):
        feature = QgsFeature(table.fields())
        feature.setAttributes(list(row.values()))
        feature.setGeometry(sheet["geometry"])
        table.dataProvider().addFeature(feature)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", TABLE
    error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        table, str(path), QgsCoordinateTransformContext(), options
    )
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise cannot_write(path, message)


def _fields(facts: Facts, sheet: Row, way: QgsRectangle, near: QgsRectangle) -> Row:
    row: Row = {"sheet": sheet["sheet"], "name": sheet["district"], "helpers": ""}
    for name, text in sheet_words(facts, sheet).items():
        slot = _SLOTS[name]
        row[name], size = fitted(text, slot.box, slot.sizes, bold=slot.bold)
        if len(slot.sizes) > 1:
            row[f"{name}_size"] = float(size)
    whole, close = framed(way, MAP, MAP_MARGIN_MM), framed(near, CLOSE_UP, 2)
    gain = (whole.width() / MAP.width) / (close.width() / CLOSE_UP.width)
    row["close_up"] = int(gain >= WORTH_A_CLOSE_UP)
    row["site_numbers"] = ",".join(str(site["site_number"]) for site in sheet["sites"])
    for prefix, box in (("map", whole), ("close", close)):
        sides = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
        row.update({f"{prefix}_{name}": side for name, side in zip(_SIDES, sides)})
    return row


def build_atlas(
    project: QgsProject, facts: Facts, layers: Mapping[str, QgsVectorLayer]
) -> QgsPrintLayout:
    """Return the atlas. `layers` are those of `sheet_layers`, and the table of `write_words`."""
    paper = Paper(project, tr("District sheets: {name}", name=facts.run.name))
    atlas = paper.layout.atlas()
    atlas.setCoverageLayer(layers[TABLE])
    atlas.setPageNameExpression('"name"')
    atlas.setSortFeatures(True)
    atlas.setSortExpression('"sheet"')
    atlas.setEnabled(True)
    paper.text(tr("Tsunami evacuation sheet"), Box(LEFT, 9, 64, 6), 11, bold=True)
    paper.text(basis(facts), Box(78, 9.4, 94, 5.6), 9, 7, 5)
    number = tr("Sheet {sheet}", sheet='[% "sheet" %]')
    paper.label(number, Box(172, 9, 26, 6), 11, bold=True, centred=True)
    paper.frame(_INSTRUCTION, 0.3, fill=BLACK)
    _only_if(paper.frame(_WARNING, 0.3, fill=DANGER), "coalesce(\"warning\", '') <> ''")
    for figure in _FIGURES:
        paper.frame(figure, 0.4)
    title, value, note = _rows_of(_FIGURES[0])
    paper.text(tr("Set out"), title, 9.5, bold=True, centred=True)
    paper.label(tr("At once"), value, 23, bold=True, centred=True, middle=True)
    paper.text(leave_note(facts), note, 8, 7, 6, centred=True)
    paper.text(tr("Time needed"), _rows_of(_FIGURES[1])[0], 9.5, bold=True, centred=True)
    for name, slot in _SLOTS.items():
        _add_slot(paper, name, slot)
    _add_maps(paper, layers)
    paper.footer(
        tr(
            "From a simulation. A real tsunami can come sooner and go farther. If your way is "
            "blocked, go to the nearest high place."
        )
    )
    return paper.layout


def _add_slot(paper: Paper, name: str, slot: _Slot) -> None:
    for size in slot.sizes:
        shown = f'if("{name}_size" = {size}, "{name}", \'\')' if slot.sizes[1:] else f'"{name}"'
        paper.label(
            f"[% {shown} %]",
            slot.box,
            size,
            bold=slot.bold,
            colour=slot.colour,
            centred=slot.centred,
            middle=slot.middle,
            name=f"{name} {size}",
        )


def _add_maps(paper: Paper, layers: Mapping[str, QgsVectorLayer]) -> None:
    shown = [layers[key] for key in ON_THE_MAP if key in layers]
    whole = paper.map(MAP, shown, "map")
    _follow_sheet(whole, "map", layers[TABLE])
    paper.scale_and_north(whole, MAP)
    paper.layout.setReferenceMap(whole)
    paper.legend([layers["ways"]], Box(LEFT, 223.5, WIDTH, 4), 9)
    keys = [layers[key] for key in ("goals", "landmarks", "outline", "water") if key in layers]
    paper.legend(keys, Box(LEFT, 227.8, 119, 4), 4)
    paper.text(tr("Colours and numbers: minutes to safety."), Box(134, 227.8, 64, 4.5), 7.5, 6)
    paper.text(tr("Destinations, and the time needed"), Box(LEFT, 232.3, 119, 5), 8.5, bold=True)
    # The corner holds either a closer map or room to write in.
    above = Box(CLOSE_UP.x, 232.3, CLOSE_UP.width, 5)
    helpers = paper.label('[% "helpers" %]', CLOSE_UP, 9, name="helpers")
    helpers.setFrameEnabled(True)
    for item in (helpers, paper.text(tr("Who helps whom"), above, 8.5, bold=True)):
        _only_if(item, 'not "close_up"')
    close = paper.map(CLOSE_UP, shown, "close-up")
    _follow_sheet(close, "close", layers[TABLE])
    for item in (close, paper.text(tr("Around your home"), above, 8.5, bold=True)):
        _only_if(item, '"close_up"')


def _follow_sheet(item: QgsLayoutItemMap, prefix: str, table: QgsVectorLayer) -> None:
    first = next(table.getFeatures())
    item.zoomToExtent(QgsRectangle(*(first[f"{prefix}_{side}"] for side in _SIDES)))
    keys = (_KEYS.MapXMin, _KEYS.MapYMin, _KEYS.MapXMax, _KEYS.MapYMax)
    for key, side in zip(keys, _SIDES):
        item.dataDefinedProperties().setProperty(key, QgsProperty.fromField(f"{prefix}_{side}"))


def _only_if(item: QgsLayoutItem, condition: str) -> None:
    """Print an item only on some sheets. The designer shows those that are left out, so fade it."""
    for key, text in (
        (_KEYS.ExcludeFromExports, f"not ({condition})"),
        (_KEYS.Opacity, f"if({condition}, 100, 0)"),
    ):
        item.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(text))
