"""A GeoPackage that opens styled in a QGIS without the plugin."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path

from ..compat import save_style
from ..results.layers import looks
from ..results.run import Run, open_table
from .staging import cannot_write


def write_geopackage(run: Run, path: Path) -> None:
    """Copy the result, with each table's usual look as its default style and the others by name."""
    try:
        # Not a file copy: while QGIS has the result open, part of it can be in a journal.
        with (
            closing(sqlite3.connect(run.package)) as source,
            closing(sqlite3.connect(path)) as copy,
        ):
            source.backup(copy)
        _save_styles(run, path)
        with closing(sqlite3.connect(path)) as copy:
            copy.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    except sqlite3.Error as error:
        raise cannot_write(path, str(error)) from error


def _save_styles(run: Run, path: Path) -> None:
    for look in looks():
        if look.table in run.summary["layers"]:
            layer = open_table(path, look.table)
            is_default = look.key == look.table
            if is_default or look.suits(layer):
                look.apply(layer)
                if error := save_style(layer, look.title, is_default=is_default):
                    raise cannot_write(path, error)
