"""GSI's national list of designated emergency evacuation sites (指定緊急避難場所).

The CSV and GeoJSON downloads have a column for each hazard. The map tiles number the hazards.
"""

from __future__ import annotations

from dataclasses import replace

from ....language import Phrase
from ..formats.layer import Layer
from .product import Product, ProductField

_TILE_HAZARDS = tuple(f"disaster{number}" for number in range(1, 9))
_TSUNAMI = ("津波", "disaster5")


def _prepare(layer: Layer) -> Layer:
    """Add the tsunami's column, which a tile leaves out where no site has that mark."""
    if layer.find(*_TSUNAMI):
        return layer
    return replace(layer, table=layer.table.assign(disaster5=""))


PRODUCT = Product(
    name=Phrase("GSI's designated emergency evacuation sites"),
    role="sites",
    recognised_by=(
        *(("津波", other) for other in ("施設・場所名", "共通ID", "指定緊急避難場所")),
        *(("name", "address", hazard) for hazard in _TILE_HAZARDS),
    ),
    prepare=_prepare,
    fields=(
        ProductField(("施設・場所名", "name", "名称", "指定緊急避難場所"), keys=("sites.name",)),
        ProductField(_TSUNAMI, keys=("sites.tsunami",)),
    ),
)
