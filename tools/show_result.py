"""Draws a result: `python3 tools/show_result.py RESULT_FOLDER [--open]`, with QGIS's own Python.

It writes `map.png` and `result.qgz` into the folder. With `--open` it then starts QGIS on that
project, if there is a display.
"""

from __future__ import annotations

import argparse
import importlib.util
import os
import shutil
import sys
from pathlib import Path

from qgis.core import QgsApplication, QgsProject

ROOT = Path(__file__).resolve().parent.parent


def register_package() -> None:
    """Make the checkout importable as `mixed_evacuation`, whatever its folder is called."""
    spec = importlib.util.spec_from_file_location(
        "mixed_evacuation", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
    )
    if spec and spec.loader:
        sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[spec.name])


def draw(folder: Path) -> None:
    """Write the picture and the project."""
    from mixed_evacuation.core.errors import MixevacError
    from mixed_evacuation.language import set_language
    from mixed_evacuation.ui.export.picture import write_picture, write_project
    from mixed_evacuation.ui.results.run import read_run

    try:
        set_language(read_run(folder).summary["language"])
        run = read_run(folder)
        write_project(run, QgsProject.instance(), folder / "result.qgz")
        write_picture(run, folder / "map.png")
    except MixevacError as error:
        print(error.message, file=sys.stderr)
        raise SystemExit(2) from error
    finally:
        QgsProject.instance().clear()
    print(f"Map: {folder / 'map.png'}\nQGIS project: {folder / 'result.qgz'}", flush=True)


def main() -> None:
    """Run the command."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--open", action="store_true", help="start QGIS if there is a display")
    arguments = parser.parse_args()
    environment = dict(os.environ)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], True)
    application.initQgis()
    register_package()
    draw(arguments.folder.resolve())
    application.exitQgis()
    qgis = shutil.which("qgis")
    if (
        arguments.open
        and qgis
        and (environment.get("DISPLAY") or environment.get("WAYLAND_DISPLAY"))
    ):
        os.execve(qgis, [qgis, "--project", str(arguments.folder / "result.qgz")], environment)


if __name__ == "__main__":
    main()
