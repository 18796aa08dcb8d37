"""Writes a result whole or not at all, also over an earlier one that QGIS may have open."""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError

from ... import __version__
from ...language import tr
from ..errors import InputError
from ..machine.janitor import remove_if_killed, undone_if_killed

FORMAT = "mixevac-result/1"
SQLITE_SIDECARS = ("-wal", "-shm", "-journal")
ABANDONED_AFTER_S = 24 * 3600

# The main plan's layers that are not points. An empty layer has no feature to tell its type by.
_GEOMETRY_TYPES = {
    **dict.fromkeys(("roads", "routes", "flows"), "LineString"),
    **dict.fromkeys(("hazard", "districts"), "MultiPolygon"),
    **dict.fromkeys(("water", "car_shares"), "Polygon"),
}


def with_geometry_type(table: GeoDataFrame, geometry_type: str) -> GeoDataFrame:
    """Return a copy of `table` that is written as `geometry_type`, such as "LineString"."""
    typed = table.copy()
    typed.attrs["geometry_type"] = geometry_type
    return typed


def require_writable(folder: Path, names: Sequence[str], inputs: Sequence[Path] = ()) -> None:
    """Raise `InputError` now, not after the solving, if the result could not be written.

    Args:
        folder: Where the result will go. It need not exist, and nothing is left in it.
        names: The files that will be written there.
        inputs: The scenario's own files, none of which may be replaced.
    """
    for name, source in itertools.product(names, inputs):
        if (folder / name).exists() and source.exists() and (folder / name).samefile(source):
            raise InputError(
                tr(
                    "The result would replace {path}, which is one of the inputs. "
                    "Choose another folder for it.",
                    path=source,
                )
            )
    with _explained(folder):
        for name in names:
            if (folder / name).is_dir():
                raise IsADirectoryError(name)
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        _new_staging(nearest).rmdir()


def write_result(
    folder: Path,
    names: tuple[str, str],
    summary: Mapping[str, Any],
    layers: Mapping[str, pd.DataFrame],
) -> Path:
    """Write the GeoPackage and the summary, and return the folder that they went to.

    Args:
        folder: Where to write. If its files are locked, a numbered folder beside it is used.
        names: The file names of the GeoPackage and of the summary.
        summary: Written as JSON, and also into the GeoPackage's `about` table.
        layers: The GeoPackage's tables, by name.
    """
    text = json.dumps(summary, ensure_ascii=False, allow_nan=False, indent=1)
    about = {"format": FORMAT, "version": __version__, "summary": text}
    about_table = pd.DataFrame({"key": list(about), "value": list(about.values())})
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(folder)
        staging = _new_staging(folder)
        try:
            # SQLite is slow on a network share, and pyogrio reads a "!" in a path as an archive.
            with tempfile.TemporaryDirectory() as local:
                remove_if_killed(Path(local))
                for name, table in {**layers, "about": about_table}.items():
                    _write_layer(Path(local, names[0]), name, table)
                shutil.copyfile(Path(local, names[0]), staging / names[0])
            (staging / names[1]).write_text(text + "\n", encoding="utf-8", errors="replace")
            try:
                _swap_in(staging, folder, names)
            except PermissionError:
                folder = _new_neighbour(folder)
                _swap_in(staging, folder, names)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    return folder


def replace_files(source: Path, folder: Path, names: Sequence[str]) -> None:
    """Make the files `names` of `folder` those of `source`, all or none. Some may be absent."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(folder)
        staging = _new_staging(folder)
        try:
            new = [name for name in names if (source / name).exists()]
            for name in new:
                shutil.copyfile(source / name, staging / name)
            _exchange(staging, folder, earlier=names[::-1], new=new)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _write_layer(path: Path, name: str, table: pd.DataFrame) -> None:
    kind = None
    if isinstance(table, GeoDataFrame):
        kind = table.attrs.get("geometry_type") or _GEOMETRY_TYPES.get(name, "Point")
    pyogrio.write_dataframe(
        table.reset_index(drop=True),
        path,
        layer=name,
        driver="GPKG",
        geometry_type=kind,
        promote_to_multi=kind is not None and kind.startswith("Multi"),
        # The GDAL of an older QGIS warns about anything newer.
        dataset_options={"VERSION": "1.2"},
    )


def _swap_in(staging: Path, folder: Path, names: tuple[str, str]) -> None:
    """Move the earlier files out and the new ones in; on any failure, undo every move.

    The summary leaves first and comes last, so it is never beside another run's maps. SQLite would
    replay an earlier write-ahead log into the new file, so that leaves too.
    """
    maps, summary = names
    earlier = [summary, maps, *(maps + ending for ending in SQLITE_SIDECARS)]
    _exchange(staging, folder, earlier=earlier, new=names)


def _exchange(staging: Path, folder: Path, *, earlier: Sequence[str], new: Sequence[str]) -> None:
    aside = _new_staging(folder)
    moves = [(folder / name, aside / name) for name in earlier if (folder / name).exists()]
    moves += [(staging / name, folder / name) for name in new]
    done: list[tuple[Path, Path]] = []
    with undone_if_killed(moves):
        try:
            for source, target in moves:
                os.replace(source, target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                os.replace(target, source)
            aside.rmdir()
            raise
    shutil.rmtree(aside, ignore_errors=True)


def _new_staging(parent: Path) -> Path:
    # Not tempfile.mkdtemp: on Windows its files keep an owner-only ACL when they are moved out.
    staging = remove_if_killed(parent / f".mixevac-{uuid.uuid4().hex[:8]}")
    staging.mkdir()
    return staging


def _clear_abandoned(folder: Path) -> None:
    """Remove what runs that were killed while writing have left."""
    for staging in folder.glob(".mixevac-*"):
        with contextlib.suppress(OSError):
            if time.time() - staging.stat().st_mtime > ABANDONED_AFTER_S:
                shutil.rmtree(staging)


def _new_neighbour(folder: Path) -> Path:
    folder = folder.resolve()
    names = (folder.with_name(f"{folder.name}-{number}") for number in itertools.count(2))
    neighbour = next(name for name in names if not name.exists())
    neighbour.mkdir()
    return neighbour


@contextlib.contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, DataSourceError, DataLayerError) as error:
        raise InputError(
            tr(
                "The result cannot be written to {path}. Choose a folder that you may write to, "
                "on a disk with free space.",
                path=folder,
            ),
            details=repr(error),
        ) from error
