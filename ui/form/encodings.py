"""Notices Japanese shapefiles that QGIS shows garbled because they name no encoding."""

from __future__ import annotations

import struct
from itertools import islice
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProviderRegistry, QgsVectorLayer

from ...core.scenario import detect_encoding

SAMPLE_BYTES = 2_000_000
SAMPLE_ROWS = 500
QT_NAMES = {"cp932": "Shift_JIS", "euc_jp": "EUC-JP", "cp1252": "windows-1252"}


def qt_encoding(name: str) -> str:
    """Return Qt's name for one of Python's encodings."""
    spelt = name.upper().replace("-SIG", "").replace("-LE", "LE").replace("-BE", "BE")
    return QT_NAMES.get(name, spelt.replace("LATIN-1", "ISO-8859-1"))


def better_encoding(layer: QgsMapLayer | None) -> str | None:
    """Return the encoding in which a garbled layer should be read, or None if it reads well."""
    if not isinstance(layer, QgsVectorLayer) or not layer.isValid():
        return None
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts.get("path") or "")
    if path.suffix.lower() != ".shp":
        return None
    tables = [table for table in map(path.with_suffix, (".dbf", ".DBF")) if table.is_file()]
    encoding = detect_encoding(_dbf_text(tables[0]))[0] if tables else ""
    if encoding not in ("cp932", "euc_jp") or not _looks_garbled(layer):
        return None
    better = qt_encoding(encoding)
    return None if layer.dataProvider().encoding() == better else better


def _looks_garbled(layer: QgsVectorLayer) -> bool:
    rows = islice(layer.dataProvider().getFeatures(), SAMPLE_ROWS)
    values = [*layer.fields().names(), *(value for row in rows for value in row.attributes())]
    foreign = [letter for value in values for letter in str(value) if letter > "\x7f"]
    japanese = sum(letter >= "\u3000" and letter != "\ufffd" for letter in foreign)
    return japanese * 2 < len(foreign)


def _dbf_text(table: Path) -> bytes:
    """Return the field names and the first whole records of a dBASE file."""
    with table.open("rb") as file:
        data = file.read(SAMPLE_BYTES)
    if len(data) < 32:
        return b""
    start, length = struct.unpack_from("<HH", data, 8)
    names = [data[at : at + 11].split(b"\0")[0] for at in range(32, start - 32, 32)]
    end = len(data) - (len(data) - start) % max(length, 1)
    return b" ".join([*names, data[start:end].replace(b"\0", b" ")])
