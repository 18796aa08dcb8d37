"""What the dock does about the district sheets: print them, edit them, or first make their plan."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget
from qgis.utils import iface

from ...language import tr
from ..dock_context import DockContext
from ..export.sheets.facts import Facts, has_sheets
from ..export.sheets.publish import sheet_layouts
from ..results.run import Run
from ..widgets import dialogs


def can_have_sheets(parent: QWidget, context: DockContext, run: Run) -> bool:
    """Whether `run` is a plan to announce. If it is not, offer to make one."""
    if has_sheets(run):
        return True
    question = tr(
        "Sheets are made from a plan to announce, with one arrow at each junction, and “{name}” is "
        "not one. Make one now from the form? It takes minutes. Look at it, then print its sheets.",
        name=run.name,
    )
    if dialogs.confirm(parent, question):
        context.make_plan_to_announce()
    return False


def edit_sheets(parent: QWidget, context: DockContext, run: Run) -> None:
    """Open the run's atlas in the layout designer."""
    if can_have_sheets(parent, context, run):
        layouts = sheet_layouts(context.project, Facts(run), run.package.parent)
        iface.openLayoutDesigner(layouts["districts"]).setAtlasPreviewEnabled(True)
