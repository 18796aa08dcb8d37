"""Tells the XML form of MLIT's National Land Numerical Information. Standard library only.

Its features refer to their shapes by links that GDAL does not follow, so it seems to be empty.
"""

from __future__ import annotations

from pathlib import Path

from ...language import tr
from ..errors import InputError

_NAMESPACE = b"nlftp.mlit.go.jp/ksj/schemas/ksj-app"
_HEAD_BYTES = 4096


def refuse_mlit_xml(path: Path, layer: str) -> None:
    """Raise `InputError`, which asks for the shapefile, if `path` is such a file."""
    if path.suffix.lower() not in (".xml", ".gml") or not path.is_file():
        return
    with path.open("rb") as file:
        if _NAMESPACE in file.read(_HEAD_BYTES):
            message = tr(
                "This is the XML form of MLIT's data, which cannot be read. Choose the shapefile "
                "(.shp) that came in the same download."
            )
            raise InputError(f"{layer}: {message}")
