"""The dock's tables in a narrow dock."""

from mixed_evacuation.ui.results.tables import Table
from mixed_evacuation.ui.widgets.table_view import UNBROKEN_PX, TableView


def test_a_table_that_must_scroll_does_not_squeeze_a_long_cell_to_one_word_a_line(planner):
    view = TableView()
    view.resize(200, 100)
    view.show()
    view.fill(Table(("",) * 6, [("51 min 05 s, but 189 not safe", *["45 min 51 s"] * 5)]))
    assert view.horizontalHeader().length() > view.viewport().width()
    assert view.columnWidth(0) >= UNBROKEN_PX
    view.close()
