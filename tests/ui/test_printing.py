"""Printing in steps, and the workbook."""

import re
import subprocess
import zipfile
from xml.etree import ElementTree

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.ui.export.pages import BODY_PT, Pages
from mixed_evacuation.ui.export.printing import print_pdf
from mixed_evacuation.ui.export.typesetting import line_height_mm
from mixed_evacuation.ui.export.workbook import Worksheet, write_workbook
from mixed_evacuation.ui.steps import take_steps
from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
)
from village import memory_layer
from written_files import pdf_pages


def one_page(text, paper):
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*paper))
    label = QgsLayoutItemLabel(layout)
    label.setText(text)
    layout.addLayoutItem(label)
    label.attemptResize(QgsLayoutSize(100, 20))
    return layout


@pytest.fixture
def atlas():
    rows = [(None, name) for name in ("North", "Harbour", "South")]
    layer = memory_layer("None", "districts", ["name:string"], rows)
    QgsProject.instance().addMapLayer(layer)
    layout = one_page('[% "name" %]', (210, 297))
    layout.atlas().setCoverageLayer(layer)
    layout.atlas().setEnabled(True)
    return layout


def test_an_atlas_and_a_layout_print_into_one_pdf_each_on_its_own_paper(atlas, tmp_path):
    path = tmp_path / "地区.pdf"
    progress = [step.fraction for step in print_pdf([atlas, one_page("Police", (420, 297))], path)]
    assert progress == [0, 0.25, 0.5, 0.75]
    assert pdf_pages(path) == ["North", "Harbour", "South", "Police"]
    about = subprocess.check_output(["pdfinfo", "-l", "4", path], text=True)
    assert re.findall(r"size: +(\d+) x (\d+)", about) == [("595", "842")] * 3 + [("1191", "842")]


def test_a_full_last_page_is_not_followed_by_a_blank_one():
    pages = Pages(QgsProject.instance())
    pages.y = pages.bottom - line_height_mm(BODY_PT) - 0.1
    pages.paragraph("The last line")
    assert pages.finish("Footer").pageCollection().pageCount() == 1


def test_an_empty_atlas_is_refused(atlas, tmp_path):
    atlas.atlas().setFilterFeatures(True)
    atlas.atlas().setFilterExpression("false")
    with pytest.raises(InputError, match="nothing to print"):
        take_steps(print_pdf([one_page("Police", (210, 297)), atlas], tmp_path / "a.pdf"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("how", ["cancel", "remove a layer"])
def test_printing_that_is_cut_short_leaves_the_earlier_file(planner, atlas, tmp_path, how):
    path, activity, finished = tmp_path / "a.pdf", planner.dock.context.activity, []
    path.write_text("earlier")

    def interrupt(progress):
        if progress.text == "Printing page 2 of 3":
            planner[
                "cancel"
            ].click() if how == "cancel" else QgsProject.instance().removeAllMapLayers()

    activity.progressed.connect(interrupt)
    activity.start_steps("Printing", print_pdf([atlas], path), finished.append)
    planner.wait()
    assert "Cancelled" in planner.message and not finished
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.pdf", "earlier")]


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    rows = [("=1+1", 3, True), ("007", None, False), ("高知 <&>", 2.5, None)]
    sheets = [
        Worksheet("Sites: a/b & " + "c" * 40, ("Name", "People", "Name"), rows),
        Worksheet("Empty", ("Nothing",), []),
        Worksheet("empty", ("=A1",), [("x",)]),
    ]
    path = tmp_path / "計画.xlsx"
    write_workbook(path, sheets)
    with zipfile.ZipFile(path) as book:
        parts = {name: ElementTree.fromstring(book.read(name)) for name in book.namelist()}
    titles = [sheet.get("name") for sheet in parts["xl/workbook.xml"].iterfind(".//{*}sheet")]
    assert titles == ["Sites a b " + "c" * 21, "Empty", "3 empty"]
    texts = [text.text for text in parts["xl/sharedStrings.xml"].iterfind(".//{*}t")]

    def cells(number):
        sheet = parts[f"xl/worksheets/sheet{number}.xml"]
        assert sheet.find(".//{*}f") is None and sheet.find(".//{*}pane") is not None
        return [
            texts[int(cell[0].text)] if cell.get("t") == "s" else float(cell[0].text)
            for cell in sheet.iterfind(".//{*}c")
        ]

    assert cells(1) == ["Name", "People", "Name", "=1+1", 3, "yes", "007", "no", "高知 <&>", 2.5]
    assert (cells(2), cells(3)) == (["Nothing"], ["=A1", "x"])
