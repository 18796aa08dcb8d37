"""Finds which product a layer is, and decodes it."""

from __future__ import annotations

import dataclasses
import importlib
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ....language import tr
from ...scenario.field_names import likely_field
from ..formats.layer import Layer, Texts, among, each
from ..formats.numbers import BLANKS
from ..notes import examples
from .product import Product, ProductField, find_field, plain_code


@dataclass(frozen=True, eq=False)
class ProductLayer(Layer):
    """A layer whose codes have been put into words, and which knows its product's fields."""

    product: Product | None = None
    product_fields: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The field that answers each key of the scenario."""

    def field(self, chosen: str | None, key: str = "") -> str | None:
        """Return the field that the user chose, or else the product's, or else a well-known one."""
        if chosen is None and key in self.product_fields:
            return self.found_for(key, self.product_fields[key])
        return super().field(chosen, key)


@cache
def all_products() -> tuple[Product, ...]:
    """Return the `PRODUCT` of every module in this package, in the order of their file names."""
    names = sorted(module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = (importlib.import_module(f".{name}", __package__) for name in names)
    return tuple(module.PRODUCT for module in modules if hasattr(module, "PRODUCT"))


def which_product(layer: Layer, role: str) -> Product | None:
    """Return the product that a layer is, if any. Of several, the one that explains most fields."""
    matches = [
        product
        for product in all_products()
        if product.role == role
        and any(all(find_field(layer, name) for name in names) for names in product.recognised_by)
        and (product.confirm is None or product.confirm(layer))
    ]

    def fields_explained(product: Product) -> int:
        return sum(find_field(layer, *column.names) is not None for column in product.fields)

    return max(matches, key=fields_explained, default=None)


def recognise(layer: Layer, role: str) -> Layer:
    """Return the layer decoded, with a note that names its product; or as it is, if it is none.

    Codes are replaced within their own fields, so a field means the same whether the user names it
    or it is found.
    """
    product = which_product(layer, role)
    if product is None:
        return layer
    if product.prepare is not None:
        layer = product.prepare(layer)
    layer.notes.add("product", tr("Read as {product}.", product=product.name))
    table = layer.table.copy()
    product_fields: dict[str, str] = {}
    for column in product.fields:
        field = find_field(layer, *column.names)
        if field is not None:
            product_fields = {**dict.fromkeys(column.keys, field), **product_fields}
            if column.codes:
                table[field] = _decoded(layer, field, column)
    parts: dict[str, Any] = {**vars(layer), "table": table}
    return ProductLayer(**{**parts, "product": product, "product_fields": product_fields})


def product_of(layer: Layer) -> Product | None:
    """Return the product that `recognise` found a layer to be."""
    return layer.product if isinstance(layer, ProductLayer) else None


def fields_for(layer: Layer, chosen: str | None, key: str) -> list[str]:
    """Return the field for `key`, and then the product's others that say more of the same thing.

    A well-known field that a planner has added to a product, such as `width`, comes first.
    """
    product = product_of(layer)
    columns = [column for column in (product.fields if product else ()) if key in column.keys]
    own = [field for column in columns if (field := find_field(layer, *column.names))]
    usual = likely_field(key, layer.fields)
    first = layer.field(chosen, key)
    if chosen is None and usual is not None and usual not in own:
        first = layer.found_for(key, usual)
    return [] if first is None else list(dict.fromkeys([first, *own]))


def _decoded(layer: Layer, field: str, column: ProductField) -> Texts:
    meanings = {plain_code(code): meaning for code, meaning in column.codes.items()}
    texts = layer.texts(field)
    values = each(lambda text: meanings.get(plain_code(text), text), texts, object)
    if column.only_codes:
        known = {*meanings, *map(plain_code, meanings.values()), *BLANKS}
        unknown = ~among(each(plain_code, texts, object), known)
        message = tr(
            "Features with an unknown code in “{field}” ({values}), treated as blank: {count}.",
            field=field,
            values=examples(texts[unknown]),
            count=unknown.sum(),
        )
        layer.note("unknown_code", message, unknown)
        values[unknown] = ""
    return values
