"""The kind of key that says what the values of a field mean."""

from __future__ import annotations

from dataclasses import dataclass

from ..text import schema
from .entries import Entry, Option

SUFFIX = "_values"
"""The meanings of the field `roads.class` are under `roads.class_values`."""


@dataclass(frozen=True)
class Meanings(Entry):
    """An object whose keys are values of a field, and whose values are among `options`."""

    options: tuple[Option, ...] = ()

    def parser(self) -> schema.Parser:
        return schema.named(schema.one_of(*(option.value for option in self.options)))

    @property
    def column(self) -> str:
        """The key of the field whose values these are."""
        return self.key.removesuffix(SUFFIX)
