"""A GeoPackage that opens styled in a QGIS without the plugin.

The styles go in by SQL. `saveStyleToDatabase` never lets go of the file, and Windows could then
not move it into place.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from qgis.PyQt.QtXml import QDomDocument

from ..results.layers import looks
from ..results.run import Run, open_table
from .staging import cannot_write

NEW_STYLE_TABLE = """
DROP TABLE IF EXISTS layer_styles;
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
    f_table_catalog TEXT DEFAULT '', f_table_schema TEXT DEFAULT '', f_table_name TEXT,
    f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT DEFAULT '',
    useAsDefault BOOLEAN, description TEXT, owner TEXT DEFAULT '', ui TEXT,
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))
);
INSERT OR IGNORE INTO gpkg_contents (table_name, data_type, identifier)
VALUES ('layer_styles', 'attributes', 'layer_styles');
"""
ADD_STYLE = """
INSERT INTO layer_styles
    (f_table_name, f_geometry_column, styleName, description, styleQML, useAsDefault)
SELECT table_name, column_name, :title, :title, :qml, :is_default
FROM gpkg_geometry_columns WHERE table_name = :table
"""


def write_geopackage(run: Run, path: Path) -> None:
    """Copy the result, with each table's usual look as its default style and the others by name."""
    try:
        with closing(sqlite3.connect(path)) as copy:
            # Not a file copy: while QGIS has the result open, part of it can be in a journal.
            with closing(sqlite3.connect(run.package)) as source:
                source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
            copy.executescript(NEW_STYLE_TABLE)
            copy.executemany(ADD_STYLE, list(_styles(run)))
            copy.commit()
    except sqlite3.Error as error:
        raise cannot_write(path, str(error)) from error


def _styles(run: Run) -> Iterator[dict[str, object]]:
    for look in looks():
        if look.table in run.summary["layers"]:
            layer, qml = open_table(run.package, look.table), QDomDocument()
            is_default = look.key == look.table
            if is_default or look.suits(layer):
                look.apply(layer)
                layer.exportNamedStyle(qml)
                named = {"table": look.table, "title": look.title, "is_default": is_default}
                yield {**named, "qml": qml.toString()}
