"""The planner's own choices, as parameters of the planning algorithm and as values of a form."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from qgis.core import (
    QgsGeometry,
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterString,
)

from ...language import tr

ARROWS = {"ARROWS_WALK": "walk", "ARROWS_CAR": "car"}
DISTRICTS = {"DISTRICTS_WALK": False, "DISTRICTS_DRIVE": True}


def choice_parameters() -> Iterator[QgsProcessingParameterDefinition]:
    """Yield the parameters that fill the scenario's `choices`."""
    lines = [QgsProcessing.SourceType.TypeVectorLine]
    for name, label in (
        ("ARROWS_WALK", tr("Own arrows for walkers: short lines from a junction")),
        ("ARROWS_CAR", tr("Own arrows for cars: short lines from a junction")),
    ):
        yield QgsProcessingParameterFeatureSource(name, label, lines, optional=True)
    for name, label in (
        ("DISTRICTS_WALK", tr("Districts that walk (district, or district=site, one a line)")),
        ("DISTRICTS_DRIVE", tr("Districts that drive (district, or district=site, one a line)")),
    ):
        yield QgsProcessingParameterString(name, label, multiLine=True, optional=True)
    yield QgsProcessingParameterFile(
        "EARLIER_PLAN", tr("Earlier plan to announce, to start from"), optional=True
    )
    yield QgsProcessingParameterBoolean(
        "PLAN_AGAIN", tr("Plan the rest again"), defaultValue=False, optional=True
    )


def arrow_choices(lines: list[QgsGeometry], mode: str) -> Iterator[dict[str, Any]]:
    """Yield an arrow from each line's start towards its next point, in longitude and latitude."""
    for part in (part for line in lines for part in line.asGeometryCollection()):
        points = list(dict.fromkeys((point.x(), point.y()) for point in part.vertices()))
        if points:
            yield {"at": list(points[0]), "towards": list(points[:2][-1]), "mode": mode}


def district_choices(text: str, *, drives: bool) -> Iterator[dict[str, Any]]:
    """Read lines such as `Port=Hill`. On a command line, semicolons may stand between them."""
    for line in filter(str.strip, re.split("[;\n]", text)):
        name, _, site = line.replace("＝", "=").partition("=")
        yield {"name": name.strip(), "site": site.strip() or None, "drives": drives}
