"""How a data product is described."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ...scenario.field_names import plain_code as plain_code
from ..formats.layer import Layer

SHAPEFILE_NAME_LETTERS = 10
"""A shapefile cuts the names of its fields to this many bytes."""


@dataclass(frozen=True)
class ProductField:
    """One column of a product."""

    names: tuple[str, ...]
    """Its spellings. Case, character width and a shapefile's shortening need not be listed."""
    keys: tuple[str, ...] = ()
    """The scenario's keys, such as `roads.width`, that it answers when the user names no field."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """What each code means, in words that the reader knows from any layer. "" is a blank."""
    only_codes: bool = False
    """Whether any other value is reported and taken as blank. If not, it is read as it stands."""


@dataclass(frozen=True)
class Product:
    """A kind of file that an agency or a project publishes."""

    name: str
    """A `Phrase` that completes "Read as …"."""
    role: str
    """The scenario's key of the layer that it serves as: `roads`, `population`, `sites`…"""
    recognised_by: tuple[tuple[str, ...], ...]
    """Sets of field names. A layer that has every field of any one set is this product."""
    fields: tuple[ProductField, ...] = ()
    confirm: Callable[[Layer], bool] | None = None
    """A further test, of the values, where the names of the fields are not enough."""
    prepare: Callable[[Layer], Layer] | None = None
    """Does what a table cannot, before codes are decoded. It may add fields, or refuse."""
    cut_at_overpasses: bool = False
    """Whether lines on different levels may share a point without being joined there."""


def find_field(layer: Layer, *names: str) -> str | None:
    """Return the layer's field of one of these names, even if a shapefile has cut it short."""
    cut = (name.encode()[:SHAPEFILE_NAME_LETTERS].decode(errors="ignore") for name in names)
    return layer.find(*names, *cut)
