"""Writes the zip that QGIS installs: `python3 tools/make_zip.py [FOLDER]`, by default in dist/."""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOP_FOLDER = "mixed_evacuation"
FILES = ("LICENSE", "README.md", "README.ja.md", "metadata.txt")
FOLDERS = ("core", "docs", "resources", "ui")
LEFT_OUT = (".pyc", "-wal", "-shm", ".aux.xml", "~")


def shipped_files() -> list[Path]:
    """Return what the plugin needs at run time, and its manual."""
    found = [ROOT / name for name in FILES if (ROOT / name).exists()] + list(ROOT.glob("*.py"))
    for folder in FOLDERS:
        found += (ROOT / folder).rglob("*")
    return sorted(
        path
        for path in found
        if path.is_file()
        and not path.name.endswith(LEFT_OUT)
        and not any(part.startswith(".") for part in path.relative_to(ROOT).parts)
    )


def make_zip(folder: Path) -> Path:
    """Write the zip into `folder` and return it. The same sources give the same bytes."""
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{TOP_FOLDER}.{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for path in shipped_files():
            entry = zipfile.ZipInfo(f"{TOP_FOLDER}/{path.relative_to(ROOT).as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return target


if __name__ == "__main__":
    print(make_zip(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
