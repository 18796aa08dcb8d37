"""The keys that every input layer has."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ...language import Phrase
from ..text import schema
from ..text.schema import key, text

NAME_HELP = Phrase("The name shown in the results.")


@dataclass(frozen=True)
class Filter:
    """Keeps the features whose `field` contains a text."""

    field: str = key(text)
    contains: str = key(schema.label)


@dataclass(frozen=True)
class Input:
    """A file, or a layer in one."""

    path: Path = key(schema.file_path)
    layer: str | None = key(text, None)
    encoding: str | None = key(text, None)
    crs: str | None = key(schema.label, None)
    """Replaces the file's own coordinate system."""
    label: str | None = key(text, None)
    """The layer's name in messages."""
    filter: Filter | None = key(schema.record(Filter), None)
    x: str | None = key(text, None)
    y: str | None = key(text, None)
