"""The boundaries of the census's small areas (町丁・字等) from e-Stat, with any table joined on."""

from __future__ import annotations

from ....language import Phrase
from ..formats.mesh_table import SMALL_AREA_FIELDS
from .product import Product

PRODUCT = Product(
    name=Phrase("e-Stat's census by small area"),
    role="population",
    recognised_by=tuple(("KEY_CODE", other) for other in SMALL_AREA_FIELDS),
)
