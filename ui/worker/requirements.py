"""Which packages the worker needs, and whether a folder holds them.

Not with the library `packaging`, which QGIS's Python may lack. Every line of the list has the one
form `name>=lowest,<cap`.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from .client import PLUGIN_FOLDER

REQUIREMENTS = PLUGIN_FOLDER / "resources" / "worker-packages.txt"
NEWEST_PYTHON = (3, 14)
"""The last Python for which OR-Tools is known to have wheels."""

Version = tuple[int, ...]


@dataclass(frozen=True)
class Requirement:
    """A package, and its versions from `lowest` up to but excluding `cap`."""

    name: str
    lowest: Version
    cap: Version

    def is_met_in(self, folder: Path) -> bool:
        """Whether pip has put a fitting version into `folder`."""
        records = folder.glob(f"{self.name.replace('-', '_')}-*.dist-info")
        versions = [version_of(record.name.partition("-")[2]) for record in records]
        return any(self.lowest <= version < self.cap for version in versions)


def requirements() -> list[Requirement]:
    """Return what this version of the plugin asks for."""
    lines = (re.split(">=|,<", line) for line in REQUIREMENTS.read_text("utf-8").split())
    return [Requirement(name, version_of(lowest), version_of(cap)) for name, lowest, cap in lines]


def version_of(text: str) -> Version:
    """Return the numbers that `text` starts with: (2, 1) for `2.1rc1`, and none for a word."""
    found = re.match(r"\d+(\.\d+)*", text)
    return tuple(map(int, found[0].split("."))) if found else ()
