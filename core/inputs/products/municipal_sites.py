"""A municipality's list of sites in the national open-data form.

That form is called 自治体標準オープンデータセット, and earlier 推奨データセット. Its names, tsunami
marks and capacities are under headings that the reader of sites knows from any layer.
"""

from __future__ import annotations

import re
from dataclasses import replace

from ....language import Phrase
from ..formats.layer import Layer, each
from .product import Product

_WITH_REMARK = re.compile(r"([\d,]+)\s*[人名]?\s*\([^()]*\)")
"""The capacity is free text, so its basis may follow it: 500人(1人あたり2m2)."""


def _prepare(layer: Layer) -> Layer:
    field = layer.find("想定収容人数")
    if field is None:
        return layer
    numbers = each(_without_remark, layer.words(field), object)
    return replace(layer, table=layer.table.assign(**{field: numbers}))


def _without_remark(word: str) -> str:
    remarked = _WITH_REMARK.fullmatch(word)
    return remarked[1] if remarked else word


PRODUCT = Product(
    name=Phrase("a municipality's open-data list of evacuation sites"),
    role="sites",
    recognised_by=(("名称",),),
    # By its whole name: a shapefile cuts the headings of all eight hazards to the same letters.
    confirm=lambda layer: layer.find("災害種別_津波") is not None,
    prepare=_prepare,
)
