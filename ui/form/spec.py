"""The kinds of question on the form. A key is the scenario's own, with dots: `roads.width`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, Union

from ...core import scenario

Shape = Literal["point", "line", "polygon", "raster", "table"]

_DEFAULTS: dict[str, type[Any]] = {
    "settings": scenario.Settings,
    "questions": scenario.Questions,
    "questions.towers": scenario.Towers,
}


@dataclass(frozen=True)
class Entry:
    """Something to fill in."""

    key: str
    label: str
    help: str

    @property
    def default(self) -> Any:
        """What the worker assumes when the scenario is silent."""
        parent, _, name = self.key.rpartition(".")
        if parent == "settings.class_widths_m":
            return scenario.CLASS_WIDTHS_M[name]
        return getattr(_DEFAULTS.get(parent), name, None)


@dataclass(frozen=True)
class Source(Entry):
    """A layer."""

    shapes: tuple[Shape, ...]
    required: bool = False


@dataclass(frozen=True)
class Column(Entry):
    """A field of a layer, or in some cases one value for all its features."""

    constant: Literal["number", "share", "flag"] | None = None

    @property
    def source(self) -> str:
        """The key of the layer."""
        return self.key.partition(".")[0]


@dataclass(frozen=True)
class Number(Entry):
    """A quantity. The user sees the scenario's value times `scale`; the limits are in that unit."""

    unit: str
    low: float
    high: float
    decimals: int = 0
    scale: float = 1
    unset: str = ""
    """What leaving it out means, if it has no default."""
    presets: tuple[tuple[str, float], ...] = ()
    """Labels and scenario values."""

    @property
    def caption(self) -> str:
        """The label with the unit, for where the value is shown without it."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def stored(self, shown: float) -> float:
        """Return the scenario's value for what the user entered."""
        return round(shown / self.scale, 9)


@dataclass(frozen=True)
class Flag(Entry):
    """Yes or no."""


@dataclass(frozen=True)
class Choice(Entry):
    """One of a few. Processing refers to them by position, so only ever add at the end."""

    choices: tuple[tuple[str, str], ...]
    """Labels and scenario values; the first is the default."""


@dataclass(frozen=True)
class Text(Entry):
    """Free text."""


Item = Union[Source, Column, Number, Flag, Choice, Text]


@dataclass(frozen=True)
class Group:
    """Entries that are shown together."""

    title: str
    items: tuple[Item, ...]
