"""Writes an export into a spare folder and then moves it, so a failure spoils no earlier one."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ...core.errors import InputError
from ...language import tr
from ..folders import make_folder


@contextmanager
def staged(folder: Path, earlier: Sequence[Path] = ()) -> Iterator[Path]:
    """Yield an empty folder whose files then go into `folder`, in place of the `earlier` ones."""
    try:
        work = make_folder(folder, ".mixevac")
        new, old = work / "new", work / "old"
        try:
            new.mkdir()
            old.mkdir()
            yield new
            _swap(work, folder, earlier)
            shutil.rmtree(old, ignore_errors=True)
        finally:
            # If the earlier files could not be put back, they are still in `old`, and must stay.
            shutil.rmtree(new if any(old.glob("*")) else work, ignore_errors=True)
    except OSError as error:
        raise cannot_write(folder, str(error)) from error


def cannot_write(path: Path, details: str) -> InputError:
    """Return the error for a file that could not be written."""
    return InputError(
        tr(
            "Nothing was written to “{path}”. Close any program that has the files open, check "
            "that the disk has room, or choose another folder.",
            path=path,
        ),
        details=details,
    )


def _swap(work: Path, folder: Path, earlier: Sequence[Path]) -> None:
    new = sorted((work / "new").iterdir())
    old = {path for path in (*earlier, *(folder / path.name for path in new)) if path.is_file()}
    moves = [(path, work / "old" / path.name) for path in sorted(old)]
    moves += [(path, folder / path.name) for path in new]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except OSError:
        for source, target in reversed(done):
            target.rename(source)
        raise
