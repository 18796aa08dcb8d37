"""Makes the dated folder of a run or a check, and removes it again if the work fails."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path


def make_folder(parent: Path, kind: str) -> Path:
    """Return a new folder in `parent`, named by `kind` and the time.

    `tempfile.mkdtemp` will not do, because colleagues share project folders. Only the owner may
    read the files in its folders, and on Windows that holds even after they are moved.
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
