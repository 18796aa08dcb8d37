"""Folders for work that may fail."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path


def make_folder(parent: Path, kind: str) -> Path:
    """Return a new folder named by the time.

    Not by `mkdtemp`: only their owner may read its files, even once they are moved on Windows,
    and colleagues share project folders.
    """
    parent.mkdir(parents=True, exist_ok=True)
    stamp = datetime.now().strftime("%Y%m%d-%H%M%S")
    names = (parent / f"{kind}-{stamp}-{number}" for number in count(1))
    folder = next(name for name in names if not name.exists())
    folder.mkdir()
    return folder


@contextmanager
def new_folder(parent: Path, kind: str) -> Iterator[Path]:
    """Yield a new folder, and remove it if the work in it fails."""
    folder = make_folder(parent, kind)
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
