"""e-Stat's statistics by mesh cell (地域メッシュ統計), as a table or joined to the cells' polygons.

`formats/mesh_table.py` places a table's rows, and `population/census.py` reads its columns.
"""

from __future__ import annotations

from ....language import Phrase
from ..formats.mesh_table import SMALL_AREA_FIELDS
from .product import Product

PRODUCT = Product(
    name=Phrase("e-Stat's statistics by mesh cell"),
    role="population",
    recognised_by=(("KEY_CODE", "HTKSYORI"), ("KEY_CODE", "MESH1_ID")),
    confirm=lambda layer: not layer.find(*SMALL_AREA_FIELDS),
)
