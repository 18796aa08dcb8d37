"""The US Census Bureau's TIGER/Line roads, and its edges, which hold rivers and borders too."""

from __future__ import annotations

from dataclasses import replace

from ....language import Phrase, tr
from ..formats.layer import Layer, each
from .product import Product, ProductField


def _prepare(layer: Layer) -> Layer:
    message = tr(
        "TIGER states no widths, bridges or one-way streets. Add fields for those that matter."
    )
    layer.notes.add("product_gaps", message)
    field = layer.find("MTFCC")
    codes = each(
        lambda code: code if code[:1] in ("s", "") else "not_a_road", layer.words(field), object
    )
    return replace(layer, table=layer.table.assign(**{str(field): codes}))


PRODUCT = Product(
    name=Phrase("TIGER/Line roads"),
    role="roads",
    recognised_by=(("MTFCC",),),
    prepare=_prepare,
    fields=(
        ProductField(
            ("MTFCC",),
            keys=("roads.class",),
            codes={
                "S1100": "motorway",
                "S1200": "secondary",
                "S1400": "residential",
                "S1500": "path",  # needs four-wheel drive
                "S1630": "motorway_link",
                "S1640": "service",
                "S1710": "footway",
                "S1720": "steps",
                "S1730": "service",
                "S1740": "service",
                "S1780": "service",
                "S1810": "not_a_road",  # a trail over snow
                "S1820": "cycleway",
                "S1830": "bridleway",
                "S2000": "not_a_road",  # a median
            },
        ),
        ProductField(("FULLNAME",), keys=("roads.name",)),
    ),
)
