"""The assumptions, and under them the further questions."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ...language import tr
from ..dock_context import DockContext
from ..form.assumption_items import main_assumptions, more_assumptions
from ..form.question_items import questions
from ..widgets.basics import Fold, column, step_heading
from ..widgets.form_rows import FormFold, FormRows, headed_rows, keys_of
from .batch import BatchPanel
from .what_if import ROADS, SITES, WhatIfPanel


class AssumptionsPanel(QWidget):
    """Three assumptions in sight, and the rest folded away."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        main, more, asked = main_assumptions(), more_assumptions(), questions()
        folds = [
            FormFold(context, group.title, keys_of(group), FormRows(context, group.items))
            for group in asked
        ]
        folds.insert(
            2,
            FormFold(
                context, tr("What if a road or site is lost"), (ROADS, SITES), WhatIfPanel(context)
            ),
        )
        folds.append(Fold(tr("Many scenarios"), BatchPanel(context)))
        self.setLayout(
            column(
                step_heading(main.title),
                FormRows(context, main.items),
                FormFold(
                    context, tr("More assumptions"), keys_of(*more), *headed_rows(context, more)
                ),
                FormFold(
                    context, tr("Further questions"), (*keys_of(*asked), ROADS, SITES), *folds
                ),
            )
        )
