"""GSI's list of shelters for staying in (指定避難所), which is offered beside its list of sites."""

from __future__ import annotations

from ....language import Phrase, tr
from ...caveat import EVERYONE, Remedy
from ..formats.layer import Layer
from .product import Product


def _is_shelters(layer: Layer) -> bool:
    return layer.find("指定緊急避難場所との住所同一", "受入対象者") is not None


def _warn(layer: Layer) -> Layer:
    layer.notes.caveat(
        "shelters_for_staying",
        tr("These are shelters for staying in afterwards. They may not be safe from a tsunami."),
        EVERYONE,
        remedy=Remedy(tr("Use the list of designated emergency evacuation sites instead.")),
    )
    return layer


PRODUCT = Product(
    name=Phrase("GSI's designated shelters"),
    role="sites",
    recognised_by=(("施設・場所名",),),
    confirm=lambda layer: _is_shelters(layer) and not layer.find("津波"),
    prepare=_warn,
)
