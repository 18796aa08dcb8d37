"""The Cabinet Office's inundation mesh for the Nankai Trough: one row for each cell that floods.

It has a time for each of several depths. Which one is read depends on the scenario's flood depth,
so the wave's reader chooses it.
"""

from __future__ import annotations

from ....language import Phrase
from .product import Product, ProductField

_FIRST_TIMES = ("到達時間_01cm(秒)", "到達時間_01cm_s")

PRODUCT = Product(
    name=Phrase("the Cabinet Office's inundation mesh"),
    role="hazard",
    recognised_by=tuple((name,) for name in _FIRST_TIMES),
    fields=(ProductField(("浸水深(m)", "浸水深公表値_m"), keys=("hazard.depth",)),),
)
