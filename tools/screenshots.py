"""Retakes the pictures in docs/images by following the tutorial in the real QGIS."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"


def follow_tutorial(zip_file: str, home: str) -> None:
    """Run inside QGIS. No picture may show a path, so messages and the browser are closed."""
    import os

    from planner import settle
    from qgis.core import QgsVector
    from qgis.PyQt.QtCore import QRect, Qt
    from qgis.PyQt.QtWidgets import QDockWidget
    from qgis.utils import iface
    from real_qgis import install_and_open

    python = os.environ.pop("MIXEVAC_WORKER_PYTHON")
    planner, window = install_and_open(zip_file), iface.mainWindow()
    window.findChild(QDockWidget, "Browser").close()

    def take(name: str) -> None:
        planner.dock.context.said.emit("", "")
        iface.messageBar().clearWidgets()
        settle(500)
        iface.mapCanvas().waitWhileRendering()
        settle(100)
        window.grab().save(str(IMAGES / f"{name}.png"))

    planner.dock.grab(QRect(0, 0, planner.dock.width(), 160)).save(str(IMAGES / "install.png"))
    planner.click("use_python", path=python)
    planner.click("example")
    planner.enter("name", "Fictional town")
    take("form")
    planner.click("check")
    take("check")
    planner.click("run_both")
    take("dock")
    planner.click("export.pdf", path=Path(home, "report.pdf"))

    roads = planner["roads"].currentLayer()
    bridges = [road.geometry().centroid().asPoint() for road in roads.getFeatures('"bridge"')]
    bridge = min(bridges, key=lambda place: place.y())
    planner.click("what_if.area")
    for east, north in ((-25, -25), (25, -25), (0, 35)):
        planner.click_map(bridge + QgsVector(east, north))
    planner.click_map(bridge, Qt.MouseButton.RightButton)
    planner.enter("name", "Bridge lost")
    planner.click("run")
    planner.choose("view", "Affected people")
    take("what-if")


def main() -> None:
    """Start QGIS, and then picture the first pages of the report."""
    sys.path.insert(0, str(ROOT / "tests" / "ui"))
    from qgis.PyQt.QtGui import QColor, QImage, QPainter
    from real_qgis import in_real_qgis, make_zip

    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        in_real_qgis(home, Path(__file__).resolve(), "follow_tutorial", make_zip(home), home)
        command = ["pdftoppm", "-png", "-r", "50", "-l", "3", "report.pdf", "page"]
        subprocess.run(command, cwd=home, check=True)
        pages = [QImage(str(path)) for path in sorted(home.glob("page*.png"))]
    step = pages[0].width() + 6
    sheet = QImage(step * len(pages) + 6, pages[0].height() + 12, QImage.Format.Format_RGB32)
    sheet.fill(QColor("#999999"))
    painter = QPainter(sheet)
    for at, page in enumerate(pages):
        painter.drawImage(6 + at * step, 6, page)
    painter.end()
    sheet.save(str(IMAGES / "report.png"))


if __name__ == "__main__":
    main()
