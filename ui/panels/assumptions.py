"""The assumptions, and under them the further questions."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ...core.scenario.catalogue import entries_under
from ...core.scenario.groups import Group
from ...language import tr
from ..dock_context import DockContext
from ..widgets.basics import Fold, column, step_heading
from ..widgets.form_rows import FormFold, FormRows, headed_rows, keys_of
from .batch import BatchPanel
from .what_if import ROADS, SITES, WhatIfPanel


class AssumptionsPanel(QWidget):
    """Shows the main assumptions, and keeps the others and the questions in folded boxes."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        main = Group.ASSUMPTIONS
        more, asked = Group.within("more assumptions"), Group.within("questions")
        folds = [
            FormFold(context, group.title, keys_of(group), FormRows(context, entries_under(group)))
            for group in asked
        ]
        folds.insert(
            asked.index(Group.CARS),
            FormFold(
                context, tr("What if a road or site is lost"), (ROADS, SITES), WhatIfPanel(context)
            ),
        )
        folds.append(Fold(tr("Many scenarios"), BatchPanel(context)))
        self.setLayout(
            column(
                step_heading(main.title),
                FormRows(context, entries_under(main)),
                FormFold(
                    context, tr("More assumptions"), keys_of(*more), *headed_rows(context, more)
                ),
                FormFold(
                    context, tr("Further questions"), (*keys_of(*asked), ROADS, SITES), *folds
                ),
            )
        )
