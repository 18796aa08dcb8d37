"""GSI's road edges (RdEdg), which look like roads on a map but outline the blocks between them."""

from __future__ import annotations

import re

from ....language import Phrase, tr
from ...scenario.field_names import fold
from ..formats.layer import Layer
from .product import Product, find_field, plain_code

FEATURE_CODE = ("ftCode", "vt_code")
_EDGE_TYPES = frozenset({"真幅道路", "庭園路等", "トンネル内の道路", "建設中の道路"})


def is_road_edges(layer: Layer) -> bool:
    """Return whether a layer has the edges of roads, and no centrelines among them."""
    codes = {plain_code(word)[:2] for word in set(layer.words(find_field(layer, *FEATURE_CODE)))}
    classes = set(layer.words(layer.find("class")))
    if "27" in codes or "rdcl" in classes:
        return False
    if "22" in codes or "rdedg" in classes:
        return True
    if find_field(layer, "rnkWidth", "vt_rnkwidth"):
        return False
    has_edge_types = _EDGE_TYPES & set(layer.words(layer.find("type", "種別")))
    return bool(has_edge_types or re.search("rdedg|道路縁", fold(layer.notes.layer)))


def _refuse(layer: Layer) -> Layer:
    raise layer.error(
        tr(
            "These lines are road edges (RdEdg), which do not join up into routes. Road "
            "centrelines are needed: GSI's RdCL, MLIT's N13, or a download from OpenStreetMap."
        )
    )


PRODUCT = Product(
    name=Phrase("GSI road edges"),
    role="roads",
    recognised_by=((),),
    confirm=is_road_edges,
    prepare=_refuse,
)
