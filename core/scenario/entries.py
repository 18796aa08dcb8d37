"""The kinds of key that a scenario has, each declared once, as a field of a dataclass.

From that one declaration follow the reading of the file, the control in the dock, the parameter in
Processing and the row among the report's assumptions. `catalogue.py` lists them all.
"""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ...language import tr
from ..text import schema
from ..text.wording import yes_no
from .groups import Group
from .units import NO_UNIT, Unit

Shape = Literal["point", "line", "polygon", "raster", "table"]

MOST_AMOUNT = 10**15
MOST_METRES = 1000
MOST_SECONDS = 1_000_000
MOST_WHOLE_SHOWN = 10**9
"""Processing keeps a whole number in 32 bits."""


@dataclass(frozen=True)
class Entry:
    """Something to fill in: free text, unless a subclass says otherwise.

    Calling it reads its value from JSON, as any `schema.Parser` does.
    """

    label: str
    help: str
    """What it means, and the basis of its default."""
    default: Any = None
    group: Group | None = None
    """It is shown under this heading, in the order of declaration."""
    after: str = ""
    """Or else it is shown straight after the entry with this key."""
    report_label: str = ""
    """For the report, where `label` would be unclear without its heading."""
    key: str = ""
    """With dots, such as `roads.width`. The catalogue fills it in."""

    def __call__(self, value: Any, where: str, base: Path) -> Any:
        return self.parser()(value, where, base)

    def field(self, *, name: str = "") -> Any:
        """Return the dataclass field that this declares. Its JSON key is its own name or `name`."""
        required = isinstance(self, Source) and self.required
        return schema.key(self, dataclasses.MISSING if required else self.default, name=name)

    def parser(self) -> schema.Parser:
        """Return the function that checks a JSON value."""
        return schema.text

    def describe(self, value: Any) -> str:
        """Return a stored value in words."""
        return str(value)


@dataclass(frozen=True)
class Flag(Entry):
    """Yes or no."""

    def parser(self) -> schema.Parser:
        return schema.flag

    def describe(self, value: Any) -> str:
        return yes_no(value)


class Option(NamedTuple):
    """A named value: one of a `Choice`, or a preset of a `Number`."""

    value: Any
    label: str
    report_label: str = ""


@dataclass(frozen=True)
class Choice(Entry):
    """One of a few words."""

    options: tuple[Option, ...] = ()
    """The first is the default. Processing refers to them by position, so only add at the end."""

    def parser(self) -> schema.Parser:
        return schema.one_of(*(option.value for option in self.options if option.value))

    def describe(self, value: Any) -> str:
        return next(each.report_label or each.label for each in self.options if each.value == value)


@dataclass(frozen=True)
class Number(Entry):
    """A quantity. The default, the limits and the presets are values as the file stores them."""

    unit: Unit = NO_UNIT
    low: float = 0
    high: float = MOST_AMOUNT
    decimals: int = 0
    """How many the dock shows."""
    whole: bool = False
    """Whether the file, too, must hold a whole number."""
    unset: str = ""
    """What leaving it out means, if it has no default."""
    presets: tuple[Option, ...] = ()
    parameter: str = ""
    """Its name in Processing, where the usual one would suggest the file's unit."""

    def parser(self) -> schema.Parser:
        return schema.number(self.low, self.high, whole=self.whole)

    def describe(self, value: Any) -> str:
        return tr("none") if value is None else self.unit.describe(value)

    @property
    def caption(self) -> str:
        """The label with the unit, for where the value is shown without it."""
        return f"{self.label} ({self.unit.symbol})" if self.unit.symbol else self.label

    @property
    def shown_range(self) -> tuple[float, float]:
        """The least and the most that may be entered, rounded inwards to `decimals`."""
        ticks = 10**self.decimals
        low, high = (round(self.shown(limit) * ticks, 6) for limit in (self.low, self.high))
        most = math.floor(high) / ticks
        return math.ceil(low) / ticks, most if self.decimals else min(most, MOST_WHOLE_SHOWN)

    def shown(self, stored: float) -> float:
        """Return what the user sees for the scenario's value."""
        return stored * self.unit.scale

    def stored(self, shown: float) -> float:
        """Return the scenario's value for what the user entered."""
        return round(shown / self.unit.scale, 9)


@dataclass(frozen=True)
class Column(Entry):
    """A field of a layer. `None` looks for a `known` name, and `""` says that there is none."""

    known: tuple[str, ...] = ()
    """The names that are recognised, best first and in lower case."""
    constant: Literal["number", "share", "flag"] | None = None
    """The kind of single value that may stand in for the field."""
    high: float = MOST_AMOUNT
    """The most that such a number may be."""

    def parser(self) -> schema.Parser:
        if self.constant is None:
            return schema.text
        number = schema.number(0, 1 if self.constant == "share" else self.high)
        return schema.field_or(schema.flag if self.constant == "flag" else number)

    @property
    def source(self) -> str:
        """The key of the layer."""
        return self.key.partition(".")[0]


@dataclass(frozen=True)
class Source(Entry):
    """An input layer, whose own keys are declared in `record`."""

    record: type[Any] = object
    shapes: tuple[Shape, ...] = ()
    required: bool = False

    def parser(self) -> schema.Parser:
        return schema.record(self.record)


@dataclass(frozen=True)
class Section:
    """A JSON object: a record with declarations of its own, or what `parser` reads as `parts`."""

    record: type[Any] | None = None
    default: Any = None
    parser: schema.Parser | None = None
    parts: tuple[tuple[str, Entry], ...] = ()
    """Keys within the object, and their entries."""

    def __call__(self, value: Any, where: str, base: Path) -> Any:
        return (self.parser or schema.record(self.record or object))(value, where, base)

    def field(self) -> Any:
        """Return the dataclass field that this declares."""
        return schema.key(self, self.default)
