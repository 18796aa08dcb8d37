"""The dock's form as Processing parameters. `roads.width` is `ROADS_WIDTH`."""

from __future__ import annotations

from collections.abc import Iterator

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ...core.scenario.cases import CaseList
from ...core.scenario.catalogue import all_sources, entries_under
from ...core.scenario.entries import Choice, Column, Entry, Flag, Number, Source
from ...core.scenario.groups import Group
from ...core.scenario.meanings import Meanings
from ...core.scenario.presets import PRESET_KEY
from ...language import tr
from ..form.values import CLASS_WIDTHS
from ..form.what_if import change_from, change_width
from .cases import cases_help
from .choices import choice_parameters

_TYPES = QgsProcessing.SourceType
SHAPES = {
    "point": _TYPES.TypeVectorPoint,
    "line": _TYPES.TypeVectorLine,
    "polygon": _TYPES.TypeVectorPolygon,
    "raster": _TYPES.TypeRaster,
    "table": _TYPES.TypeVector,
}


def parameter_name(item: Entry) -> str:
    """Return Processing's name for an entry of the form."""
    if isinstance(item, Number) and item.parameter:
        return item.parameter
    key = item.key.replace(CLASS_WIDTHS, "width_m.")
    return key.removeprefix("settings.").removeprefix("questions.").replace(".", "_").upper()


def form_parameters() -> Iterator[QgsProcessingParameterDefinition]:
    """Yield the parameters. All but those on the dock's first screen are advanced."""
    for group in Group:
        for item in entries_under(group):
            for parameter in _parameters(item):
                parameter.setHelp(_help(item))
                yield parameter if group in (Group.DATA, Group.ASSUMPTIONS) else advanced(parameter)
    yield from map(advanced, _drawn_things())


def advanced(parameter: QgsProcessingParameterDefinition) -> QgsProcessingParameterDefinition:
    """Fold a parameter away."""
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def _help(item: Entry) -> str:
    if item.key == PRESET_KEY:
        return f"{item.help} " + tr(
            "Processing cannot tell a default from the same value typed in, so the preset replaces "
            "both, and the log says so. To keep a default, choose no preset and type its other "
            "figures yourself."
        )
    if isinstance(item, CaseList):
        return f"{item.help} {cases_help()}"
    if not isinstance(item, Meanings):
        return item.help
    meanings = ", ".join(f"{option.value} ({option.label})" for option in item.options)
    return f"{item.help} " + tr("The meanings are: {meanings}.", meanings=meanings)


def _parameters(item: Entry) -> Iterator[QgsProcessingParameterDefinition]:
    name, label = parameter_name(item), item.label
    source = all_sources().get(item.key.partition(".")[0])
    if source is not None and not isinstance(item, Source):
        label = f"{source.label}: {label}"
    if isinstance(item, Source):
        types, optional = [SHAPES[shape] for shape in item.shapes], not item.required
        if "raster" in item.shapes:
            yield QgsProcessingParameterMapLayer(name, label, optional=optional, types=types)
        else:
            yield QgsProcessingParameterFeatureSource(name, label, types, optional=optional)
    elif isinstance(item, Column):
        parent = parameter_name(all_sources()[item.source])
        yield QgsProcessingParameterField(
            name, label, parentLayerParameterName=parent, optional=True
        )
        if item.constant:
            yield _constant(f"{name}_ALL", tr("{entry} (one value for all)", entry=label), item)
    elif isinstance(item, Number):
        yield _number(item, label.replace(item.label, item.caption))
    elif isinstance(item, Flag):
        yield QgsProcessingParameterBoolean(name, label, item.default)
    elif isinstance(item, Choice):
        if item.key == PRESET_KEY:
            label = tr("Preset (replaces values that equal their defaults, even if typed)")
        yield QgsProcessingParameterEnum(
            name, label, [option.label for option in item.options], defaultValue=0
        )
    elif isinstance(item, Meanings):
        label = tr("{entry} (value=meaning, one a line)", entry=label)
        yield QgsProcessingParameterString(name, label, multiLine=True, optional=True)
    else:
        is_list = isinstance(item, CaseList)
        yield QgsProcessingParameterString(name, label, multiLine=is_list, optional=True)


def _number(item: Number, label: str) -> QgsProcessingParameterNumber:
    kinds = QgsProcessingParameterNumber.Type
    default = (
        None if item.default is None else round(item.shown(item.default), item.decimals or None)
    )
    kind = kinds.Double if item.decimals else kinds.Integer
    return QgsProcessingParameterNumber(
        parameter_name(item), label, kind, default, bool(item.unset), *item.shown_range
    )


def _constant(name: str, label: str, item: Column) -> QgsProcessingParameterDefinition:
    if item.constant == "flag":
        made = QgsProcessingParameterEnum(
            name, label, [tr("No, none"), tr("Yes, all")], optional=True
        )
    else:
        made = QgsProcessingParameterNumber(
            name, label, QgsProcessingParameterNumber.Type.Double, optional=True, minValue=0
        )
    return made if item.key == "sites.cars" else advanced(made)


def _drawn_things() -> Iterator[QgsProcessingParameterDefinition]:
    """Yield what the dock takes from the map or from a folder."""
    folder = QgsProcessingParameterFile.Behavior.Folder
    yield QgsProcessingParameterFile(
        "WAVE_FOLDER", tr("Arrival of the water: a folder of depth rasters"), folder, optional=True
    )
    yield QgsProcessingParameterFile(
        "ELEVATION_FOLDER", tr("Elevation: a folder of tiles"), folder, optional=True
    )
    yield QgsProcessingParameterFile(
        "ELEVATION_FILE", tr("Elevation: GSI's zip file, as downloaded"), optional=True
    )
    points, ways = [SHAPES["point"]], [SHAPES["line"], SHAPES["polygon"]]
    yield QgsProcessingParameterFeatureSource(
        "EXITS_ADD", tr("Exits to add"), points, optional=True
    )
    yield QgsProcessingParameterFeatureSource(
        "EXITS_REMOVE", tr("Exits to remove"), points, optional=True
    )
    yield QgsProcessingParameterFeatureSource(
        "WHAT_IF_ROADS", tr("What if: roads, or areas, to close or narrow"), ways, optional=True
    )
    for item in (change_width(), change_from()):
        yield _number(item, tr("What if: {entry}", entry=item.caption))
    sites = tr("What if: sites out of use (one name a line)")
    yield QgsProcessingParameterString("WHAT_IF_SITES", sites, multiLine=True, optional=True)
    yield from map(advanced, choice_parameters())
    yield QgsProcessingParameterString("NAME", tr("Scenario name"), optional=True)
