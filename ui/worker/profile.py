"""Which worker this QGIS profile uses, and where it keeps its files."""

from __future__ import annotations

import hashlib
import os
import platform
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings

from ...core.errors import InputError
from ...language import tr
from .client import Worker
from .installer import is_installed
from .interpreter import Host, find_interpreter
from .proxy import proxy_variables
from .requirements import requirements
from .sumo_package import sumo_home

PYTHON_KEY = "mixed_evacuation/python"
HAS_PACKAGES_KEY = "mixed_evacuation/python_has_packages"
"""Holds the names of the packages that it was found to have, since an update may need more."""
PYTHON_VARIABLE = "MIXEVAC_WORKER_PYTHON"
"""Names a Python that has the packages, for servers and for administrators who prepare one."""


def profile_folder() -> Path:
    """Return the plugin's own folder in the profile. It is short, for Windows's path limit."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "mixevac"


def cache_folder() -> Path:
    """Return where the worker keeps built networks and downloads."""
    return profile_folder() / "cache"


def chosen_python() -> str:
    """Return the Python that the user chose, or nothing for QGIS's own."""
    return str(QgsSettings().value(PYTHON_KEY, "", type=str))


def choose_python(path: str, *, has_packages: bool) -> None:
    """Use the Python at `path` from now on, or QGIS's own if `path` is empty."""
    QgsSettings().setValue(PYTHON_KEY, path)
    QgsSettings().setValue(HAS_PACKAGES_KEY, _package_names() if has_packages else "")


def packages_folder() -> Path:
    """Return the private folder. Wheels fit one Python, and a QGIS update can bring another."""
    owner = chosen_python() or f"{Host().version} {platform.machine()}"
    return profile_folder() / "packages" / hashlib.sha256(owner.encode()).hexdigest()[:6]


def sumo_folder() -> Path:
    """Return where SUMO is installed. Its programs fit any Python."""
    return profile_folder() / "packages" / "sumo"


def bare_worker() -> Worker:
    """Return the chosen Python, whether or not the packages are there."""
    chosen = chosen_python()
    if chosen and not Path(chosen).is_file():
        raise InputError(
            tr("“{path}” is gone. Choose another with “Use this Python…”.", path=chosen)
        )
    python = Path(chosen) if chosen else find_interpreter(Host())
    return Worker(python, qgis_python=not chosen, proxy=proxy_variables())


def ready_worker() -> Worker:
    """Return a worker that can calculate, or say how to get one."""
    return replace(_worker_with_packages(), sumo_home=sumo_home(sumo_folder()))


def _worker_with_packages() -> Worker:
    if os.environ.get(PYTHON_VARIABLE):
        return Worker(Path(os.environ[PYTHON_VARIABLE]), proxy=proxy_variables())
    worker = bare_worker()
    if QgsSettings().value(HAS_PACKAGES_KEY, "", type=str) == _package_names():
        return worker
    if is_installed(packages_folder()):
        return replace(worker, packages=packages_folder())
    raise InputError(
        tr(
            "The calculation packages are not installed yet. Open the Mixed Evacuation Planner "
            "panel and click “Install”."
        )
    )


def _package_names() -> str:
    return " ".join(each.name for each in requirements())


def is_ready() -> bool:
    """Whether a calculation can start."""
    try:
        ready_worker()
    except InputError:
        return False
    return True
