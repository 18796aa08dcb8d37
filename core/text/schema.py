"""Reads JSON values into frozen dataclasses, and names what is wrong. Standard library only."""

from __future__ import annotations

import dataclasses
import difflib
import functools
import json
import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from ...language import tr
from ..errors import InputError
from .csv_table import fold

T = TypeVar("T")
Parser = Callable[[Any, str, Path], Any]
"""Takes a JSON value, the dotted name of its key, and the folder that paths start from."""


@dataclasses.dataclass(frozen=True)
class Document:
    """A kind of file other than a scenario, and how it is read differently."""

    name: str
    """What messages call it, in the user's language."""
    remarks: frozenset[str] = frozenset()
    """Keys that may stand in any object and mean nothing."""
    null_is_a_value: bool = False
    """Whether a required key that is null goes to its parser, or else counts as missing."""


_reading: ContextVar[Document] = ContextVar("reading")


def _document() -> Document:
    return _reading.get(None) or Document(tr("scenario"))


def read_document(kind: type[T], value: Any, base: Path, document: Document) -> T:
    """Return the dataclass `kind` filled from a whole file, whose errors name `document`."""
    before = _reading.set(document)
    try:
        return read_record(kind, value, "", base)
    finally:
        _reading.reset(before)


def key(parser: Parser, default: Any = dataclasses.MISSING, *, name: str = "") -> Any:
    """Declare a dataclass field that `parser` reads from the JSON key of its own, or `name`."""
    metadata = {"parser": parser, "name": name}
    if isinstance(default, dict):
        return dataclasses.field(default_factory=default.copy, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


def _json_name(field: dataclasses.Field[Any]) -> str:
    return str(field.metadata["name"] or field.name)


@functools.cache
def _fields(kind: Any) -> dict[str, dataclasses.Field[Any]]:
    return {_json_name(field): field for field in dataclasses.fields(kind)}


def _is_required(field: dataclasses.Field[Any]) -> bool:
    return field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING


def closest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice that `word` is probably a misspelling of."""
    folded = {fold(choice): choice for choice in choices}
    wanted = fold(word)
    matches = difflib.get_close_matches(wanted, folded, n=1)
    matches = matches or [name for name in folded if wanted and name.startswith(wanted)]
    return folded[matches[0]] if matches else None


def wrong(value: Any, where: str, expected: str, document: Document | None = None) -> InputError:
    """Return the error for a value of the wrong kind, by default in the file being read."""
    return InputError(
        tr(
            "In the {file}, “{key}” must be {expected}, not {value}.",
            file=(document or _document()).name,
            key=where,
            expected=expected,
            value=json.dumps(value, ensure_ascii=False, default=str)[:60],
        )
    )


def missing(where: str, document: Document) -> InputError:
    """Return the error for a key that is not given."""
    return InputError(tr("The {file} needs the key “{key}”.", file=document.name, key=where))


def _unknown(name: str, where: str, names: Iterable[str]) -> InputError:
    guess, place = closest(name, names), {"file": _document().name, "key": where}
    if guess:
        return InputError(
            tr(
                "The {file} has an unknown key “{key}”. Did you mean “{guess}”?",
                guess=guess,
                **place,
            )
        )
    return InputError(
        tr(
            "The {file} has an unknown key “{key}”. The keys allowed there are: {keys}.",
            keys=", ".join(names),
            **place,
        )
    )


def read_record(kind: type[T], value: Any, where: str, base: Path) -> T:
    """Return the dataclass `kind` filled from a JSON object. A null is the same as no key."""
    fields, document = _fields(kind), _document()  # type: ignore[arg-type]
    if isinstance(value, str) and "path" in fields:
        value = {"path": value}
    if not isinstance(value, Mapping):
        raise wrong(value, where or document.name, tr("an object in curly brackets"))
    prefix = f"{where}." if where else ""
    values = {}
    for name, item in value.items():
        field = fields.get(name)
        if field is None:
            if name not in document.remarks:
                raise _unknown(str(name), f"{prefix}{name}", fields)
        elif item is not None or (document.null_is_a_value and _is_required(field)):
            values[field.name] = field.metadata["parser"](item, prefix + name, base)
    for name, field in fields.items():
        if field.name not in values and _is_required(field):
            raise missing(prefix + name, document)
    return kind(**values)


def write_value(value: Any, base: Path | None) -> Any:
    """Return `value` as JSON data, without the keys that hold their defaults."""
    if dataclasses.is_dataclass(value):
        return {
            _json_name(field): write_value(getattr(value, field.name), base)
            for field in dataclasses.fields(value)
            if not _is_default(getattr(value, field.name), field)
        }
    if isinstance(value, Path):
        return _relative(value, base)
    if isinstance(value, (tuple, list)):
        return [write_value(item, base) for item in value]
    return dict(value) if isinstance(value, Mapping) else value


def _is_default(value: Any, field: dataclasses.Field[Any]) -> bool:
    if field.default_factory is not dataclasses.MISSING:
        return bool(value == field.default_factory())
    return bool(value == field.default)


def _relative(target: Path, base: Path | None) -> str:
    if base is not None:
        try:
            return Path(os.path.relpath(target, os.path.realpath(base))).as_posix()
        except ValueError:  # another drive on Windows
            pass
    return target.as_posix()


def record(kind: type[Any]) -> Parser:
    """Parse an object into the dataclass `kind`."""
    return lambda value, where, base: read_record(kind, value, where, base)


def many(parser: Parser) -> Parser:
    """Parse a list into a tuple."""

    def parse(value: Any, where: str, base: Path) -> tuple[Any, ...]:
        if not isinstance(value, (list, tuple)):
            raise wrong(value, where, tr("a list in square brackets"))
        return tuple(parser(item, f"{where}[{i}]", base) for i, item in enumerate(value))

    return parse


def named(parser: Parser) -> Parser:
    """Parse an object whose keys the user chooses."""

    def parse(value: Any, where: str, base: Path) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise wrong(value, where, tr("an object in curly brackets"))
        return {str(name): parser(item, f"{where}.{name}", base) for name, item in value.items()}

    return parse


def number(low: float, high: float, *, whole: bool = False) -> Parser:
    """Parse a finite number from `low` to `high`."""

    def parse(value: Any, where: str, base: Path) -> float:
        is_number = isinstance(value, (int, float)) and not isinstance(value, bool)
        if is_number and low <= value <= high and not (whole and value != math.floor(value)):
            return int(value) if whole else float(value)
        # As they are typed in JSON, with no separators.
        limits = {"low": f"{low:g}", "high": high if high % 1 else int(high)}
        if whole:
            raise wrong(value, where, tr("a whole number from {low} to {high}", **limits))
        raise wrong(value, where, tr("a number from {low} to {high}", **limits))

    return parse


def one_of(*choices: str) -> Parser:
    """Parse one of a few words."""

    def parse(value: Any, where: str, base: Path) -> str:
        if value not in choices:
            raise wrong(value, where, tr("one of {choices}", choices=", ".join(choices)))
        return str(value)

    return parse


def or_null(parser: Parser) -> Parser:
    """Parse a null as `None`, and anything else with `parser`."""
    return lambda value, where, base: None if value is None else parser(value, where, base)


def field_or(parser: Parser) -> Parser:
    """Parse the name of a field, or else one value for every feature."""
    return lambda value, where, base: (
        value if isinstance(value, str) else parser(value, where, base)
    )


def text(value: Any, where: str, base: Path) -> str:
    """Parse a string."""
    if not isinstance(value, str):
        raise wrong(value, where, tr("text in double quotes"))
    return value


def label(value: Any, where: str, base: Path) -> str:
    """Parse a string, or a whole number that stands for one."""
    return str(value) if type(value) is int else text(value, where, base)


def flag(value: Any, where: str, base: Path) -> bool:
    """Parse true or false."""
    if not isinstance(value, bool):
        raise wrong(value, where, tr("true or false"))
    return value


def file_path(value: Any, where: str, base: Path) -> Path:
    """Parse a path, relative to `base`, with either kind of slash."""
    name = os.fspath(value) if isinstance(value, os.PathLike) else text(value, where, base)
    # In JSON, the backslash of "data\town.shp" turns the t into a tab.
    if not name.strip() or min(name) < " ":
        raise wrong(value, where, tr("the path of a file, with / between folders"))
    if not os.path.exists(base / name):
        name = name.strip().strip('"').replace("\\", "/")
    return Path(os.path.realpath(base / os.path.expanduser(name)))


def lon_lat(value: Any, where: str, base: Path) -> tuple[float, float]:
    """Parse `[longitude, latitude]`."""
    if not isinstance(value, (list, tuple)) or len(value) != 2:
        raise wrong(value, where, tr("[longitude, latitude]"))
    return (
        number(-180, 180)(value[0], f"{where}[0]", base),
        number(-90, 90)(value[1], f"{where}[1]", base),
    )
