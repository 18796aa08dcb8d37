"""The boundaries of the census's small areas (町丁・字等) from e-Stat, with any table joined on."""

from __future__ import annotations

from ....language import Phrase
from .product import Product

PRODUCT = Product(
    name=Phrase("e-Stat's census by small area"),
    role="population",
    recognised_by=tuple(
        ("KEY_CODE", other) for other in ("S_NAME", "MOJI", "KIGO_E", "HYOSYO", "CITYNAME")
    ),
)
