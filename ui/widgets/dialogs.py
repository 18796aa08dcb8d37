"""The dock's dialogs: choosing files and folders, and asking before something is lost."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...language import tr

FOLDER_KEY = "mixed_evacuation/last_folder"
MOST_NAMES = 8
"""A question lists no more files than this, so that its buttons stay on the screen."""


def ask_open(parent: QWidget, title: str, kinds: str = "") -> Path | None:
    """Ask for a file that exists."""
    return _remember(QFileDialog.getOpenFileName(parent, title, str(_start()), kinds)[0])


def ask_open_many(parent: QWidget, title: str, kinds: str) -> list[Path]:
    """Ask for any number of files."""
    names = QFileDialog.getOpenFileNames(parent, title, str(_start()), kinds)[0]
    return [path for path in map(_remember, names) if path]


def ask_folder(parent: QWidget, title: str) -> Path | None:
    """Ask for a folder."""
    return _remember(QFileDialog.getExistingDirectory(parent, title, str(_start())))


def ask_save(parent: QWidget, title: str, suggestion: str) -> Path | None:
    """Ask for a name with the suffix of `suggestion`. The caller asks before overwriting."""
    suffix = Path(suggestion).suffix
    name = QFileDialog.getSaveFileName(
        parent,
        title,
        str(_start() / suggestion),
        f"{title} (*{suffix})",
        options=QFileDialog.Option.DontConfirmOverwrite,
    )[0]
    return _remember(name if not name or name.lower().endswith(suffix) else name + suffix)


def confirm(parent: QWidget, question: str) -> bool:
    """Ask for a yes. The default is no."""
    buttons = QMessageBox.StandardButton
    box = QMessageBox(
        QMessageBox.Icon.Question,
        parent.window().windowTitle(),
        question,
        buttons.Yes | buttons.No,
        parent,
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(buttons.No)
    answer = box.exec()
    box.deleteLater()
    return bool(answer == buttons.Yes)


def may_replace(parent: QWidget, files: list[Path]) -> bool:
    """Ask before overwriting, if there is anything to overwrite."""
    names = "\n".join(
        [path.name for path in files[:MOST_NAMES]] + ["…"] * (len(files) > MOST_NAMES)
    )
    return not files or confirm(parent, tr("Replace these files?\n\n{names}", names=names))


def _start() -> Path:
    return Path(
        QgsSettings().value(FOLDER_KEY, "") or QgsProject.instance().homePath() or Path.home()
    )


def _remember(name: str) -> Path | None:
    if not name:
        return None
    QgsSettings().setValue(FOLDER_KEY, str(Path(name).parent))
    return Path(name)
