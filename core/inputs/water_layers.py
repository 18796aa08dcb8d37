"""Opens the polygons or the mesh of points of a hazard or a wave, and sets safe zones aside."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from ...language import tr
from ..scenario import HazardInput, Input
from ..scenario.field_names import fold
from .depths import depth_field, parse_depth
from .formats.bands import PICTURE_SUFFIXES, picture
from .formats.files import require
from .formats.large_table import open_near
from .formats.layer import Layer, each
from .formats.mesh import is_mesh
from .formats.shapes import valid_polygons
from .notes import Notes, examples
from .products.recognition import recognise

_SAFE = re.compile(
    r"(tsunami )?safe( (zone|area))?|dry( land)?|high ground|not? (inundat|flood)(ed|ion|ing)?"
    r"|(no, )?outside( of)?( the)?( tsunami)?( (hazard|evacuation|inundation))?( (zone|area))?"
    r"|(津波)?(浸水|避難対象)?(想定)?(区域|地域|範囲|域)外|浸水(なし|無し?|しない)|非浸水(域|区域)?|安全(区域|地帯|地域|域)?"
)
"""Whole values that can only mean land that stays dry."""
_PERHAPS_SAFE = re.compile(
    r"(?<![a-z])safe|outside|no (hazard|risk)|安全|域外|対象外|浸水(な|無|しな)"
)
_ZONE_FIELD = re.compile(
    r"zone|type|class|categ|status|label|name|kind|hazard|tsunami|evac|inundat|depth|a40_003"
    r"|区分|区域|種別|種類|分類|名称|凡例|津波|浸水"
)
_OTHER_SUBJECT = re.compile(r"(^|_)to($|_)|dest|near|river|surge|slide|先|洪水|高潮|土砂|内水|河川")


def open_water(spec: Input, role: str, crs: CRS, area: Any, notes: Notes) -> Layer:
    """Return a mesh of points, or else the features that are polygons, repaired."""
    require(spec)
    if spec.path.suffix.lower() in PICTURE_SUFFIXES:
        raise picture(notes.layer)
    layer = valid_polygons(recognise(open_near(spec, role, crs, area, notes), "hazard"))
    if is_mesh(layer):
        lost = ~layer.located()
        message = tr("Cells with no location left out: {count}.", count=lost.sum())
        layer.notes.add("cell_not_located", message, lost.sum())
        return layer.take(~lost)
    other = ~(shapely.area(layer.geometry) > 0)
    if other.all():
        raise layer.error(tr("It has no polygons. Choose a layer of polygons, or a raster."))
    message = tr("Features that are not polygons left out: {count}.", count=other.sum())
    layer.note("not_a_polygon", message, other)
    return layer.take(~other)


def without_safe_zones(layer: Layer, spec: HazardInput) -> Layer:
    """Leave out features that are plainly labelled as safe, and warn of those that may be.

    One stays in if it has a depth, or if its label may be about something else.
    """
    depths = layer.texts(depth_field(layer, spec))
    has_depth = each(lambda text: parse_depth(fold(text))[1] > 0, depths, bool)
    filtered_by = layer.find(spec.filter.field) if spec.filter else None
    dropped = np.zeros(len(layer), dtype=bool)
    for field in layer.fields:
        if field == filtered_by or layer.table[field].dtype.kind in "iufb":
            continue
        texts = layer.texts(field)
        safe = each(lambda text: bool(_SAFE.fullmatch(fold(text).replace("_", " "))), texts, bool)
        doubtful = safe | each(lambda text: bool(_PERHAPS_SAFE.search(fold(text))), texts, bool)
        about_zones = _ZONE_FIELD.search(fold(field)) and not _OTHER_SUBJECT.search(fold(field))
        safe &= ~has_depth & bool(about_zones)
        doubtful &= ~safe
        message = tr(
            "Features left out because “{field}” calls them safe ({values}): {count}.",
            field=field,
            values=examples(texts[safe]),
            count=safe.sum(),
        )
        layer.notes.add("safe_zone", message, safe.sum())
        message = tr(
            "Features that count as flooded although “{field}” may call them safe ({values}): "
            "{count}. If they are safe, filter them out.",
            field=field,
            values=examples(texts[doubtful]),
            count=doubtful.sum(),
        )
        layer.notes.add("perhaps_safe_zone", message, doubtful.sum())
        dropped |= safe
    if dropped.all():
        raise layer.error(tr("All of it is labelled as safe. Choose the area that floods."))
    return layer.take(~dropped)
