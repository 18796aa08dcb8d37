"""Every declared key of a scenario, translated, for the dock, Processing and the report."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterator
from typing import Any

from ...language import Phrase, current_language
from .entries import Column, Entry, Option, Section, Source
from .file import Scenario
from .groups import Group
from .units import Unit


def all_entries() -> dict[str, Entry]:
    """Return the entries by key, in the order of declaration."""
    return _entries_in(current_language())


def entries_under(*groups: Group) -> list[Entry]:
    """Return the entries under some headings, in the order in which they are shown."""
    every = all_entries().values()

    def with_followers(entry: Entry) -> Iterator[Entry]:
        yield entry
        for other in every:
            if other.after == entry.key:
                yield from with_followers(other)

    firsts = (entry for group in groups for entry in every if entry.group is group)
    return [entry for first in firsts for entry in with_followers(first)]


def all_sources() -> dict[str, Source]:
    """Return the layers that can be given, by key."""
    return {key: entry for key, entry in all_entries().items() if isinstance(entry, Source)}


def columns_of(source: str) -> list[Column]:
    """Return the entries for the fields of one layer."""
    columns = (entry for entry in all_entries().values() if isinstance(entry, Column))
    return [column for column in columns if column.source == source]


def describe(key: str, value: Any) -> str:
    """Return a value of a key, such as `settings.rule`, in a planner's words."""
    return all_entries()[key].describe(value)


def translated(value: Any) -> Any:
    """Return an entry, or a part of one, with every `Phrase` in the language now spoken."""
    if isinstance(value, Phrase):
        return value.translated()
    if isinstance(value, (Entry, Unit)):
        return dataclasses.replace(value, **{k: translated(v) for k, v in vars(value).items()})
    if isinstance(value, Option):
        return Option(*map(translated, value))
    return tuple(map(translated, value)) if isinstance(value, tuple) else value


@functools.cache
def _entries_in(language: str) -> dict[str, Entry]:
    """`language` is the one now spoken; it is passed so that each is remembered apart."""
    return {
        key: dataclasses.replace(translated(entry), key=key)
        for key, entry in _declared(Scenario, "")
    }


def _declared(record: type[Any], prefix: str) -> Iterator[tuple[str, Entry]]:
    for field in dataclasses.fields(record):
        key, declared = prefix + (field.metadata["name"] or field.name), field.metadata["parser"]
        if isinstance(declared, Entry):
            yield key, declared
        if isinstance(declared, Section):
            yield from ((f"{key}.{name}", entry) for name, entry in declared.parts)
        if isinstance(declared, (Source, Section)) and declared.record is not None:
            yield from _declared(declared.record, f"{key}.")
