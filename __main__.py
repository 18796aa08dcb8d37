"""Runs `mixevac` from a folder of any name, which is how the plugin starts its worker.

python -S -s FOLDER/__main__.py [--packages DIR] ARGUMENTS
"""

from __future__ import annotations

import importlib
import importlib.util
import os
import site
import sys
from pathlib import Path

PACKAGE = "mixed_evacuation"
ROOT = Path(os.path.abspath(__file__)).parent

_dll_folders: list[object] = []


def _use_packages(folder: Path) -> None:
    """Import from a folder made by `pip install --target` before anywhere else."""
    sys.path.insert(0, str(folder))
    site.addsitedir(str(folder))


def _find_interpreter_dlls() -> None:
    """OSGeo4W keeps the DLLs of `ssl` and `sqlite3` in `bin`, which `-S` leaves unregistered.

    Only its own Python, `ROOT/apps/Python3X`, gets them. Any other inherits `OSGEO4W_ROOT` from
    QGIS too, but has DLLs of the same names that must not be mixed with these.
    """
    if sys.platform == "win32":
        apps = Path(os.path.abspath(sys.base_prefix)).parent
        if apps.name.lower() == "apps" and (apps.parent / "bin" / "o4w_env.bat").is_file():
            _dll_folders.append(os.add_dll_directory(str(apps.parent / "bin")))


def _register_package(name: str) -> None:
    spec = importlib.util.spec_from_file_location(
        name, ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
    )
    if name not in sys.modules and spec is not None and spec.loader is not None:
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])


if __name__ == "__main__":
    # Python puts a script's folder first, where `core` or `ui` could hide another package.
    sys.path[:] = [entry for entry in sys.path if Path(entry or ".").resolve() != ROOT.resolve()]
    _find_interpreter_dlls()
    arguments = sys.argv[1:]
    if len(arguments) == 2 and arguments[0] == "--side-process":  # See core/machine.
        _register_package(arguments[1])
        sys.exit(importlib.import_module(f"{arguments[1]}.core.machine.side_process").serve())
    _register_package(PACKAGE)
    if len(arguments) >= 2 and arguments[0] == "--packages":
        _use_packages(Path(arguments[1]).absolute())
        arguments = arguments[2:]
    importlib.import_module(f"{PACKAGE}.core.cli").run_and_exit(arguments)
