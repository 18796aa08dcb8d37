"""Evacuation facilities (P20) of MLIT's National Land Numerical Information."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....language import Phrase, tr
from ...model import Bools
from ..formats.layer import YES, Layer, among, each
from .product import Product, ProductField, plain_code

_CAPACITY, _AREA, _TSUNAMI, _NO_HAZARD_STATED = "P20_005", "P20_006", "P20_008", "P20_012"


def _prepare(layer: Layer) -> Layer:
    columns = {}
    for name in (_CAPACITY, _AREA):
        if field := layer.find(name):
            is_unknown = each(lambda word: word.startswith("-"), layer.words(field), bool)
            columns[field] = np.where(is_unknown, "", layer.texts(field))
    if field := layer.find(_TSUNAMI):
        unstated = _is_marked(layer, _NO_HAZARD_STATED) & ~_is_marked(layer, _TSUNAMI)
        columns[field] = np.where(unstated, "", layer.texts(field))
    message = tr("P20 dates from 2012. Check its sites against the town's current list.")
    layer.notes.add("product_gaps", message)
    return replace(layer, table=layer.table.assign(**columns))


def _is_marked(layer: Layer, name: str) -> Bools:
    return among(each(plain_code, layer.words(layer.find(name)), object), YES)


PRODUCT = Product(
    name=Phrase("MLIT P20 shelters"),
    role="sites",
    recognised_by=(("P20_002",), (_CAPACITY,), (_TSUNAMI,)),
    prepare=_prepare,
    fields=(
        ProductField(("P20_002",), keys=("sites.name",)),
        ProductField((_CAPACITY,), keys=("sites.capacity",)),
        ProductField((_TSUNAMI,), keys=("sites.tsunami",)),
    ),
)
