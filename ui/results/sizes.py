"""Symbols whose size stands for a number, and the entries of the legend that explain them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from qgis.core import QgsRuleBasedRenderer, QgsSymbol, QgsVectorLayer

from ...core.text.wording import count
from ...language import tr
from .symbols import GREY, INK, line, marker

MATCHES_NOTHING = "false"
"""The filter of a rule that is only there for the legend."""


def people_text(people: float) -> str:
    """Return a head count with its unit, so that it is never taken for a site's number."""
    return tr("1 person") if people == 1 else tr("{people} people", people=count(people))


@dataclass(frozen=True)
class Sizes:
    """Sizes that grow with the square root of a number, up to `most_mm` for the number `most`."""

    least_mm: float
    most_mm: float
    most: float

    def of(self, field: str) -> str:
        """Return the expression for a feature's size in millimetres."""
        growth_mm = self.most_mm - self.least_mm
        return f'({self.least_mm:.3f} + {growth_mm:.3f} * sqrt("{field}" / {self.most}))'

    def add_key(
        self,
        layer: QgsVectorLayer,
        sample: Callable[[float], QgsSymbol],
        text: Callable[[float], str] = people_text,
    ) -> None:
        """Add two round numbers to a layer's legend, each as the `sample` symbol of its size.

        QGIS's own legend of sizes serves neither lines nor layers that are drawn by rules.
        """
        power = 10 ** math.floor(math.log10(self.most))
        large = max(step * power for step in (1, 2, 5) if step * power <= self.most)
        for number in sorted({large, max(large // 10, 1)}, reverse=True):
            size_mm = self.least_mm + (self.most_mm - self.least_mm) * math.sqrt(number / self.most)
            rule = QgsRuleBasedRenderer.Rule(sample(size_mm), 0, 0, MATCHES_NOTHING, text(number))
            layer.renderer().rootRule().appendChild(rule)


def plain_dot(size_mm: float, shape: str = "circle") -> QgsSymbol:
    """Return a marker in no class's colour, for a key of sizes."""
    return marker("white", size_mm, shape, INK)


def plain_line(width_mm: float) -> QgsSymbol:
    """Return a line in no class's colour, for a key of widths."""
    return line(GREY, width_mm)
