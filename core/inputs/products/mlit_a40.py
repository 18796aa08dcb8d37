"""The tsunami inundation assumptions of MLIT's National Land Numerical Information (A40)."""

from __future__ import annotations

from ....language import Phrase
from .product import Product, ProductField

_DEPTH_CLASS = ("A40_003", "A40-003", "津波浸水深の区分")

PRODUCT = Product(
    name=Phrase("MLIT A40 tsunami inundation"),
    role="hazard",
    # Cut to a shapefile's ten bytes, the Japanese name would match any field that starts 津波浸.
    recognised_by=(("A40_003",), ("A40-003",), ("津波浸水深の区分", "都道府県コード")),
    fields=(ProductField(_DEPTH_CLASS, keys=("hazard.depth",)),),
)
