"""Retakes the pictures in docs/images by following the tutorial in the real QGIS.

Give `en` or `ja` to retake only that language's.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IMAGES = {"en": ROOT / "docs" / "images", "ja": ROOT / "docs" / "images" / "ja"}
TOWN_NAMES = {"en": "Fictional town", "ja": "架空の町"}
PAGE_OF_A_SHEET = 8
"""Any page past the list of sheets would do."""


def follow_tutorial(zip_file: str, home: str, language: str) -> None:
    """Run inside QGIS. No picture may show a path, so messages and the browser are closed."""
    import os

    from planner import settle
    from qgis.core import QgsVector
    from qgis.PyQt.QtCore import QRect, Qt
    from qgis.PyQt.QtWidgets import QDockWidget
    from qgis.utils import iface
    from real_qgis import install_and_open

    python, images = os.environ.pop("MIXEVAC_WORKER_PYTHON"), IMAGES[language]
    planner, window = install_and_open(zip_file), iface.mainWindow()
    window.findChild(QDockWidget, "Browser").close()
    from mixed_evacuation.language import tr

    def take(name: str) -> None:
        planner.dock.context.said.emit("", "")
        iface.messageBar().clearWidgets()
        settle(500)
        iface.mapCanvas().waitWhileRendering()
        settle(100)
        window.grab().save(str(images / f"{name}.png"))

    if language == "en":
        planner.dock.grab(QRect(0, 0, planner.dock.width(), 160)).save(str(images / "install.png"))
    planner.click("use_python", path=python)
    planner.click("example")
    planner.enter("name", TOWN_NAMES[language])
    take("form")
    planner.click("check")
    take("check")
    planner.click("run_both")
    take("dock")
    planner.click("announce")
    take("announce")
    planner.click("publish.pdf", path=Path(home, "report.pdf"))
    planner.click("publish.sheets", path=Path(home, "sheets.pdf"))

    roads = planner["roads"].currentLayer()
    bridges = [road.geometry().centroid().asPoint() for road in roads.getFeatures('"bridge"')]
    bridge = min(bridges, key=lambda place: place.y())
    planner.click("what_if.area")
    for east, north in ((-25, -25), (25, -25), (0, 35)):
        planner.click_map(bridge + QgsVector(east, north))
    planner.click_map(bridge, Qt.MouseButton.RightButton)
    planner.click("test.run")
    planner.choose("view", tr("Affected people"))
    take("what-if")


def picture_pages(pdf: Path, first: int, last: int, dpi: int, target: Path) -> None:
    """Save some pages of a PDF side by side, on grey."""
    from qgis.PyQt.QtGui import QColor, QImage, QPainter

    pages_asked = ["-r", str(dpi), "-f", str(first), "-l", str(last)]
    subprocess.run(["pdftoppm", "-png", *pages_asked, pdf, pdf.with_suffix("")], check=True)
    pages = [QImage(str(path)) for path in sorted(pdf.parent.glob(f"{pdf.stem}-*.png"))]
    step = pages[0].width() + 6
    picture = QImage(step * len(pages) + 6, pages[0].height() + 12, QImage.Format.Format_RGB32)
    picture.fill(QColor("#999999"))
    painter = QPainter(picture)
    for at, page in enumerate(pages):
        painter.drawImage(6 + at * step, 6, page)
    painter.end()
    picture.save(str(target))


def main() -> None:
    """Start QGIS in each language, and then picture what it printed."""
    sys.path.insert(0, str(ROOT / "tests" / "ui"))
    from real_qgis import in_real_qgis, make_zip

    for language in sys.argv[1:] or IMAGES:
        images, script = IMAGES[language], Path(__file__).resolve()
        images.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            home = Path(folder)
            arguments = make_zip(home), home, language
            in_real_qgis(home, script, "follow_tutorial", *arguments, language=language)
            picture_pages(home / "report.pdf", 1, 3, 50, images / "report.png")
            page = PAGE_OF_A_SHEET
            picture_pages(home / "sheets.pdf", page, page, 80, images / "sheet.png")


if __name__ == "__main__":
    main()
