"""The roads of Geofabrik's free shapefiles and GeoPackages, which are made from OpenStreetMap."""

from __future__ import annotations

from ....language import Phrase
from .product import Product, ProductField

PRODUCT = Product(
    name=Phrase("Geofabrik's OpenStreetMap roads"),
    role="roads",
    recognised_by=(("fclass", "osm_id"), ("fclass", "code"), ("fclass", "oneway")),
    fields=(
        ProductField(("fclass",), keys=("roads.class",)),
        ProductField(("oneway",), keys=("roads.oneway",), codes={"F": "yes", "T": "-1", "B": "no"}),
        ProductField(("maxspeed",), keys=("roads.speed",), codes={"0": ""}),
        ProductField(("layer",), keys=("roads.level",)),
    ),
)
