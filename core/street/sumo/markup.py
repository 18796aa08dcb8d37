"""Writes SUMO's XML files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path


def element(tag: str, values: Mapping[str, object], *children: str) -> str:
    """Return one element. Its attributes are escaped, so they may hold any text."""
    pairs = "".join(f' {name}="{escape(_text(value))}"' for name, value in values.items())
    return f"<{tag}{pairs}>{''.join(children)}</{tag}>" if children else f"<{tag}{pairs}/>"


def write_document(path: Path, root: str, elements: Iterable[str]) -> None:
    """Write a file with one element a line."""
    with path.open("w", encoding="utf-8") as file:
        file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n')
        file.writelines(f"  {each}\n" for each in elements)
        file.write(f"</{root}>\n")


def write_options(path: Path, options: Mapping[str, object]) -> None:
    """Write the configuration of one of SUMO's programs."""
    elements = (element(name, {"value": value}) for name, value in options.items())
    write_document(path, "configuration", elements)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(round(value, 3)) if isinstance(value, float) else str(value)
