"""Writes a file whole or not at all."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..machine.janitor import remove_if_killed


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a file to write to, which takes the place of `path` if nothing goes wrong.

    It lies beside `path`, and is not made by `tempfile`: on Windows a file keeps the rights of the
    folder that it was made in, so it would stay private to its owner in a shared project folder.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = remove_if_killed(path.with_name(f".{uuid.uuid4().hex[:8]}.partial"))
    try:
        with partial.open("xb") as file:
            yield file
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
