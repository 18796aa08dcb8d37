"""The names that differ between QGIS 3.22, later 3.x and 4."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Any

from qgis.core import Qgis, QgsField, QgsTextFormat
from qgis.PyQt import QtCore
from qgis.PyQt.QtGui import QFontDatabase

QGIS_3_38, QT_6 = 33800, 0x060000
"""Versions, as `Qgis.QGIS_VERSION_INT` and `QT_VERSION` write them."""

if Qgis.QGIS_VERSION_INT >= QGIS_3_38:
    _TYPES = QtCore.QMetaType.Type
    TEXT = _TYPES.QString
else:
    _TYPES = QtCore.QVariant.Type
    TEXT = _TYPES.String
WHOLE = _TYPES.LongLong


def is_writable_type(field: QgsField) -> bool:
    """Whether every file format can hold the field's values. Lists and maps do not qualify."""
    return bool(field.isNumeric() or field.isDateOrTime() or field.type() in (TEXT, _TYPES.Bool))


def write_text_as_text(context: Any) -> None:
    """Make the text that a layout's render context prints searchable instead of outlines."""
    context.setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)


def font_families() -> list[str]:
    """Return the names of the installed fonts."""
    database = QFontDatabase if QtCore.QT_VERSION >= QT_6 else QFontDatabase()
    return list(database.families())


def set_label_format(label: Any, look: QgsTextFormat) -> None:
    """Set the font and colour of a print layout's label."""
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(look)
    else:
        label.setFont(look.font())
        label.setFontColor(look.color())


def set_legend_font(legend: Any, part: Any, look: QgsTextFormat) -> None:
    """Set the font of one part of a print layout's legend."""
    style = legend.rstyle(part)
    if hasattr(style, "setTextFormat"):
        style.setTextFormat(look)
    else:
        style.setFont(look.font())


def layer_filters(kinds: Iterable[Any]) -> Any:
    """Return the filter of a layer list that lets through any of these kinds."""
    combined = reduce(or_, kinds)
    return Qgis.LayerFilters(combined) if hasattr(Qgis, "LayerFilters") else combined


def alignment(flags: int) -> Any:
    """Return alignment and text flags as one value that a widget accepts."""
    return getattr(QtCore.Qt, "Alignment", QtCore.Qt.AlignmentFlag)(flags)
