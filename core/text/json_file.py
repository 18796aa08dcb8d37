"""Reads a JSON file as Windows editors save it, with errors for people. Standard library only."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ...language import tr
from ..errors import InputError, TooLargeError
from .encoding import detect_encoding

MAX_JSON_BYTES = 200_000_000


def read_json(path: Path, *, most_bytes: int = MAX_JSON_BYTES) -> Any:
    """Return the data in the file, or raise `InputError`."""
    try:
        if path.stat().st_size > most_bytes:
            raise TooLargeError(
                tr(
                    "The file {path} is larger than {size} MB, which is the most that can be read.",
                    path=path,
                    size=most_bytes // 1_000_000,
                )
            )
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(
            tr("The file {path} cannot be opened. Check its path.", path=path), details=str(error)
        ) from error

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(pairs)
        if len(data) < len(pairs):
            names = [name for name, _ in pairs]
            repeated = next(name for name in names if names.count(name) > 1)
            raise InputError(
                tr("The file {path} has the key “{key}” twice. Keep one.", path=path, key=repeated)
            )
        return data

    try:
        content = raw.decode(detect_encoding(raw)[0], errors="replace")
        return json.loads(content, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr(
                "The file {path} is not valid JSON at line {line}, column {column}. "
                "Look there for a missing or extra comma, bracket or quote, and write paths "
                "with / in place of a backslash.",
                path=path,
                line=getattr(error, "lineno", 1),
                column=getattr(error, "colno", 1),
            ),
            details=str(error),
        ) from error
