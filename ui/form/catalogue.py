"""The whole form, for code that does not care how it is laid out."""

from __future__ import annotations

from .assumption_items import main_assumptions, more_assumptions
from .data_items import main_data, more_data
from .question_items import questions
from .spec import Column, Group, Item, Source


def all_groups() -> tuple[Group, ...]:
    """Return every group, the main ones first."""
    return (main_data(), main_assumptions(), *more_data(), *more_assumptions(), *questions())


def all_items() -> list[Item]:
    """Return every entry."""
    return [item for group in all_groups() for item in group.items]


def columns_of(source: str) -> list[Column]:
    """Return the entries for the fields of one layer."""
    return [item for item in all_items() if isinstance(item, Column) and item.source == source]


def all_sources() -> dict[str, Source]:
    """Return the layers that can be given, by key."""
    return {item.key: item for item in all_items() if isinstance(item, Source)}
