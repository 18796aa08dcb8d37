"""Finds the Python that QGIS itself runs on. `sys.executable` is usually QGIS, not Python."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...language import tr


@dataclass(frozen=True)
class Host:
    """The platform, version and folders of the Python inside QGIS. Tests give other values."""

    platform: str = sys.platform
    executable: str = sys.executable
    base_prefix: str = sys.base_prefix
    version: str = f"{sys.version_info.major}.{sys.version_info.minor}"


def find_interpreter(host: Host) -> Path:
    """Return QGIS's own Python."""
    prefix, beside = Path(host.base_prefix), Path(host.executable).parent
    versioned = f"python{host.version}"
    if host.platform == "win32":
        places = [prefix / "python.exe", beside / "python3.exe", beside / "python.exe"]
    elif host.platform == "darwin":
        places = [beside / "python", beside / "bin" / "python3", prefix / "bin" / versioned]
    else:
        places = [prefix / "bin" / versioned, prefix / "bin" / "python3"]
    for place in places:
        if place.is_file():
            return place
    raise InputError(
        tr("The Python that comes with QGIS was not found. Choose one with “Use this Python…”."),
        details="\n".join(map(str, places)),
    )
