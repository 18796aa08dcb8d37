"""OpenStreetMap's ways with their own tags, from its files, a download, QuickOSM or OSMnx.

Nothing needs decoding: the roads' reader takes these tags as its own vocabulary.
"""

from __future__ import annotations

from ....language import Phrase
from .product import Product, ProductField

PRODUCT = Product(
    name=Phrase("OpenStreetMap roads"),
    role="roads",
    recognised_by=(("highway", "osm_id"), ("highway", "osmid"), ("highway", "@id")),
    fields=(
        ProductField(("highway",), keys=("roads.class",)),
        ProductField(("layer",), keys=("roads.level",)),
    ),
)
