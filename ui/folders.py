"""Folders for work that may fail."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path


@contextmanager
def new_folder(parent: Path, kind: str) -> Iterator[Path]:
    """Yield a new folder named by the time, and remove it if the work in it fails."""
    parent.mkdir(parents=True, exist_ok=True)
    stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
    # Not `mkdtemp`, whose folders only their owner may read: colleagues share project folders.
    names = (parent / f"{kind}-{stamp}-{number}" for number in count(1))
    folder = next(name for name in names if not name.exists())
    folder.mkdir()
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
