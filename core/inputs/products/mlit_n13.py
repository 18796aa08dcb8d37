"""Roads (N13) of MLIT's National Land Numerical Information."""

from __future__ import annotations

from ....language import Phrase
from .product import Product, ProductField

PRODUCT = Product(
    name=Phrase("MLIT N13 roads"),
    role="roads",
    cut_at_overpasses=True,
    recognised_by=(("N13_002",), ("N13_003",), ("N13_004",), ("N13_006",)),
    fields=(
        ProductField(
            ("N13_003",),
            keys=("roads.class",),
            codes={
                "1": "primary",
                "2": "secondary",
                "3": "unclassified",
                "4": "motorway",
                "5": "unclassified",
                "6": "unclassified",
            },
        ),
        ProductField(
            ("N13_002",),
            keys=("roads.class",),
            codes={"1": "", "2": "service", "3": "path", "4": "steps", "5": ""},
        ),
        ProductField(
            ("N13_004",),
            keys=("roads.bridge", "roads.tunnel"),
            codes={
                "1": "ground",
                "2": "bridge",
                "3": "tunnel",
                "4": "ground",  # under a snow shed
                "5": "construction",
                "6": "ground",
                "7": "ground",
            },
        ),
        ProductField(("N13_005",), keys=("roads.level",)),
        ProductField(
            ("N13_006",),
            keys=("roads.width",),
            codes={
                "1": "3m未満",
                "2": "3m-5.5m未満",
                "3": "5.5m-13m未満",
                "4": "13m-19.5m未満",
                "5": "19.5m以上",
                "6": "",
            },
            only_codes=True,
        ),
    ),
)
