"""Breaks text into lines. Print layouts break only at spaces, and Japanese has none."""

from __future__ import annotations

import re
from collections.abc import Sequence

from qgis.PyQt.QtGui import QFont, QFontMetricsF, QTextLayout, QTextOption

from ..results.symbols import font

MEASURING_PX = 200
"""Text is measured this large and scaled down, so that whole pixels do not distort its width."""
MM_PER_PT = 25.4 / 72
_JOINER = "\N{WORD JOINER}"
_WITHIN_A_FIGURE = re.compile(r"(?<=\d)(?=[時分秒人])|(?<=\d時)(?=間)|(?<=[間分])(?=\d\d[分秒])")
"""Where a Japanese time or count must not be broken."""


def wrap(text: str, size_pt: float, width_mm: float, *, bold: bool = False) -> list[str]:
    """Return the lines of `text` in a column of that width."""
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    lines = []
    for paragraph in _WITHIN_A_FIGURE.sub(_JOINER, text).splitlines():
        units = paragraph.encode("utf-16-le", "replace")  # Qt counts in these, not in characters.
        layout = QTextLayout(paragraph, _large_font(bold))
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width_mm / _mm_per_px(size_pt))
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le").replace(_JOINER, "").rstrip())
        layout.endLayout()
    return lines or [""]


def line_height_mm(size_pt: float) -> float:
    """Return the distance between lines."""
    return float(QFontMetricsF(_large_font(False)).lineSpacing()) * _mm_per_px(size_pt) * 1.03


def column_widths(rows: Sequence[Sequence[str]], size_pt: float, room_mm: float) -> list[float]:
    """Share out `room_mm`: narrow columns get what they need, and wide ones the rest evenly."""
    metrics = QFontMetricsF(_large_font(False))
    wanted = [
        max(metrics.horizontalAdvance(text) for text in column) * _mm_per_px(size_pt) + 1
        for column in zip(*rows)
    ]
    widths = list(wanted)
    for rank, column in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[column] = min(wanted[column], room_mm / (len(wanted) - rank))
        room_mm -= widths[column]
    return [width + room_mm / len(widths) for width in widths]


def _large_font(bold: bool) -> QFont:
    large = font(10, bold=bold)
    large.setPixelSize(MEASURING_PX)
    return large


def _mm_per_px(size_pt: float) -> float:
    return size_pt * MM_PER_PT / MEASURING_PX
