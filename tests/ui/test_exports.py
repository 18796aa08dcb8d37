"""The files that a planner hands on."""

import csv
import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.text.wording import duration
from mixed_evacuation.language import set_language
from mixed_evacuation.ui.coordinates import in_lon_lat
from mixed_evacuation.ui.export.formats import formats
from mixed_evacuation.ui.export.pages import Pages
from mixed_evacuation.ui.export.report import RANKED, CouncilReport, print_report
from mixed_evacuation.ui.export.table_figure import add_table
from mixed_evacuation.ui.results.charts import question_charts
from mixed_evacuation.ui.results.fields import SHORT_NAMES, aliases
from mixed_evacuation.ui.results.groups import RUN, find_groups, layers_of, look_of
from mixed_evacuation.ui.results.layers import looks, result_layers
from mixed_evacuation.ui.results.run import open_table, read_run
from mixed_evacuation.ui.results.tables import Table, scenario_table
from mixed_evacuation.ui.steps import take_steps
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
)
from village import CRS, box, village_layers
from written_files import open_files, pdf_pages

HOSTILE = "=1+1 [% 6*7 %] $CURRENT_DATE <b>'x\""


def kind(suffix):
    return next(kind for kind in formats() if kind.suffix == suffix)


@pytest.fixture(scope="module")
def run(plan_village):
    """Every question at once. Main Street is closed in the west, so the hall is too small."""
    closed = in_lon_lat(box(150, -20, 250, 20), QgsCoordinateReferenceSystem(CRS)).asWkt()
    values = {
        "name": HOSTILE,
        "population.district": "district",
        "settings.rule": "whole-lanes",
        "settings.deadline_s": 1200,
        "what_if.roads": [{"geometry": closed}],
        "questions.car_tradeoff": True,
        "questions.bottlenecks": 2,
        "questions.towers.count": 1,
        "questions.towers.capacity": 10,
        "questions.towers.propose": 3,
    }
    return plan_village(values, village_layers(hall=HOSTILE))


def squeezed_pages(path):
    return [squeezed(page) for page in pdf_pages(path)]


def pdf_text(path):
    return "".join(squeezed_pages(path))


def squeezed(text):
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


def drawn(layer):
    """Return how many features the layer's style gives a symbol."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    renderer.startRender(context, layer.fields())
    count = 0
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        count += renderer.willRenderFeature(feature, context)
    renderer.stopRender(context)
    return count


def test_every_table_has_a_style_and_every_field_a_heading(run):
    tables = set(run.summary["layers"]) - {"about"}
    assert {"stranded", "towers", "affected", "districts", "walk_minutes"} <= tables
    assert tables - {"arrivals"} <= {look.key for look in looks()}
    for table in tables:
        names = set(open_table(run.package, table).fields().names()) - {"fid"}
        short = {SHORT_NAMES.get(name, name) for name in names}
        assert names <= set(aliases())
        assert len(short) == len(names) and max(map(len, short)) <= 10


def test_no_place_is_left_off_its_map(run):
    layers = result_layers(run)
    for look in ("stranded", "vertices", "routes", "network", "districts", "towers", "affected"):
        assert drawn(layers[look]) == layers[look].featureCount() > 0, look
    for layer in layers.values():
        if layer.labelsEnabled():
            label = QgsExpression(layer.labeling().settings().fieldName)
            assert label.isValid() and set(label.referencedColumns()) <= set(layer.fields().names())


def with_long_list(run):
    rows = [[f"District {number}", "Walk " * (number % 40)] for number in range(150)]
    long = {"key": "x", "title": "Long", "text": [], "columns": ["Where", "How"], "rows": rows}
    return replace(run, summary={**run.summary, "sections": [*run.summary["sections"], long]})


def test_the_report_with_its_appendix_has_every_number_and_leaves_names_as_typed(run, tmp_path):
    summary = with_long_list(run).summary
    take_steps(print_report([with_long_list(run)], tmp_path / "report.pdf", appendix=True))
    text = pdf_text(tmp_path / "report.pdf")
    assert all(page.count("WhereHow") <= 1 for page in squeezed_pages(tmp_path / "report.pdf"))
    expected = [
        f"{HOSTILE} · 2",
        summary["headline"],
        "It is not a forecast",
        "Slopes count only if an elevation layer was given",
        *(f"Figure {number}." for number in (1, 2, 3, 4)),
        *summary["warnings"],
        *(row["label"] + row["text"] for row in summary["assumptions"]),
        *(sentence for section in summary["sections"] for sentence in section["text"]),
        *("".join(row) for section in summary["sections"] for row in section["rows"]),
    ]
    text = text.replace("-", "")  # A column of nothing but dashes is not printed.
    assert [words for words in expected if squeezed(words).replace("-", "") not in text] == []


def test_a_long_list_goes_to_the_workbook_and_the_first_page_stands_alone(run, tmp_path):
    for suffix in (".pdf", ".xlsx"):
        kind(suffix).export([with_long_list(run)], tmp_path / f"plan{suffix}")
    first, *others = squeezed_pages(tmp_path / "plan.pdf")
    times = (duration(each["time_s"]) for each in (run.summary, run.summary["street"]))
    caveats = (caveat["text"] for caveat in run.summary["caveats"])
    for words in (*times, *caveats, "Stranded in the plan: 20", "North is up."):
        assert squeezed(words) in first
    assert "District149" not in "".join(others) and "isintheExcelworkbook" in "".join(others)

    def sheet(title):
        layer = QgsVectorLayer(f"{tmp_path}/plan.xlsx|layername={title}")
        return [row.attributes() for row in layer.getFeatures()]

    assert sheet("Long")[-1][0] == "District 149"
    *sites, total = sheet("Sites and exits")
    assert HOSTILE in [site[1] for site in sites]
    assert sum(site[4] + site[5] for site in sites) == total[4] + total[5] == 100
    assert sum(district[1] for district in sheet("Districts")) == 120


def test_the_top_of_a_ranked_list_is_on_the_page_of_its_heading(run):
    """The lists are long, so one meets a page's foot. That of the junctions is left out."""
    rows = [[f"District {number}", "Walk " * 40] for number in range(30)]
    ranked = {
        "title": "Ranked",
        "text": ["Worst first."],
        "columns": ["Where", "How"],
        "rows": rows,
    }
    summary = {**run.summary, "sections": [{**ranked, "key": key} for key in RANKED]}
    layout = CouncilReport(QgsProject.instance(), [replace(run, summary=summary)], {}).layout()
    labels = [item for item in layout.items() if isinstance(item, QgsLayoutItemLabel)]
    frames = [item for item in layout.items() if isinstance(item, QgsLayoutFrame)]
    lists = [f for f in frames if f.multiFrame().tableContents()[0][0].content() == "Where"]
    headings = sorted(label.page() for label in labels if label.text() == "Ranked")
    assert len(headings) == 2 and headings == sorted(frame.page() for frame in lists)


@pytest.mark.parametrize("rows", [3, 15, 16, 70])
def test_no_table_begins_near_the_foot_of_a_page_or_loses_a_row(rows):
    for y in (200, 225, 250, 270):
        pages = Pages(QgsProject.instance())
        pages.y = y
        pages.heading("Title")
        add_table(pages, Table(["Number"], [[str(row)] for row in range(rows)]), "Note")
        items = pages.layout.items()
        frames = [item for item in items if isinstance(item, QgsLayoutFrame)]
        sizes = [len(frame.multiFrame().tableContents()) - 1 for frame in frames]
        assert sum(sizes) == rows and min(sizes) >= min(rows, 8)
        on = sorted(frame.page() for frame in frames)
        labels = {
            item.text(): item.page() for item in items if isinstance(item, QgsLayoutItemLabel)
        }
        assert (labels["Title"], labels["Note"], len(set(on))) == (on[0], on[-1], len(on))


def test_the_maps_stand_on_the_ticked_layers_that_are_not_inputs(planner, village, run):
    project = QgsProject.instance()
    base, unticked = (QgsVectorLayer(f"Polygon?crs={CRS}", name, "memory") for name in "ab")
    base.setAttribution("© The town")
    project.addMapLayers([base, unticked])
    project.layerTreeRoot().findLayer(unticked).setItemVisibilityChecked(False)
    planner.dock.context.planned.emit([run])
    layout = CouncilReport(project, [run], layers_of(find_groups(project, RUN)[0])).layout()
    maps = [item for item in layout.items() if isinstance(item, QgsLayoutItemMap)]
    assert len(maps) > 4
    for frame in maps:
        assert (
            [layer for layer in frame.layers() if not look_of(layer)]
            == frame.layers()[-1:]
            == [base]
        )
    texts = [item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel)]
    assert sum("© The town" in text for text in texts) == len(maps)


def test_a_japanese_report_keeps_its_lines_on_the_page(plan_village, tmp_path):
    set_language("ja")
    run = plan_village({})
    kind(".pdf").export([run], tmp_path / "報告書.pdf")
    text = pdf_text(tmp_path / "報告書.pdf")
    assert "避難開始から" in run.summary["headline"] and squeezed(run.summary["headline"]) in text
    assert "交差点での遅れは、路上シミュレーション以外では考慮していません" in text
    assert "AIモデル" in text


def test_the_geopackage_opens_styled_and_is_still_a_result(run, tmp_path):
    before = run.package.read_bytes()
    kind(".gpkg").export([run], tmp_path / "plan.gpkg")
    assert [path.name for path in tmp_path.iterdir()] == ["plan.gpkg"]
    sites = QgsVectorLayer(f"{tmp_path}/plan.gpkg|layername=sites")
    assert sites.diagramsEnabled() and "Sites and exits" in sites.listStylesInDatabase()[2]
    assert sites.attributeAlias(sites.fields().indexOf("arrivals")) == "Arrivals (people)"
    assert read_run(tmp_path / "plan.gpkg").summary == run.summary
    assert run.package.read_bytes() == before


def test_shapefiles_keep_their_values_and_styles(run, tmp_path):
    kind(".shp").export([run], tmp_path / "計画.shp")
    assert (tmp_path / "計画_sites.cpg").read_text() == "UTF-8"
    for look, original in result_layers(run).items():
        if look in run.summary["layers"]:
            assert drawn(QgsVectorLayer(str(tmp_path / f"計画_{look}.shp"))) == drawn(original), (
                look
            )
    roads = QgsVectorLayer(str(tmp_path / "計画_roads.shp"))
    assert {"walk_fwd", "car_w_fwd", "car_dir"} <= set(roads.fields().names())
    stranded = QgsVectorLayer(str(tmp_path / "計画_stranded.shp"))
    assert sum(row["people"] for row in stranded.getFeatures()) == run.summary["stranded"] == 20


def test_tables_open_in_excel_and_run_no_formula(run, tmp_path):
    kind(".csv").export([run], tmp_path / "t.csv")
    tables = {}
    for path in tmp_path.iterdir():
        assert path.read_bytes().startswith(b"\xef\xbb\xbf")
        with path.open(encoding="utf-8-sig", newline="") as file:
            tables[path.stem] = list(csv.reader(file))
    cells = [cell for rows in tables.values() for row in rows for cell in row]
    assert not [cell for cell in cells if re.match(r"[=+@]|-\D", cell)]
    sites = [dict(zip(tables["t_sites"][0], row)) for row in tables["t_sites"][1:]]
    hall = next(site for site in sites if site["Name"] == f"'{HOSTILE}")
    assert (hall["Arrivals (people)"], hall["Kind"]) == ("50", "Evacuation building")
    assert float(hall["Latitude"]) == pytest.approx(33.11522, abs=0.00001)
    assert tables["t_scenarios"][1][1:3] == ["120", "20"]


def test_a_code_that_names_a_district_keeps_every_digit_in_the_workbook(run, tmp_path):
    rows = [["410079509001017", "1,200"], ["410079509001018", "35"]]
    blocks = {"title": "Blocks", "text": [], "columns": ["District", "People"], "rows": rows}
    coded = replace(run, summary={**run.summary, "sections": [blocks]})
    kind(".xlsx").export([coded], tmp_path / "plan.xlsx")
    sheet = QgsVectorLayer(f"{tmp_path}/plan.xlsx|layername=Blocks")
    read = [row.attributes() for row in sheet.getFeatures()]
    assert read == [["410079509001017", 1200], ["410079509001018", 35]]


@pytest.mark.parametrize("suffix", [".pdf", ".gpkg", ".shp", ".csv", ".xlsx"])
def test_no_file_is_left_open_for_windows_to_refuse_to_move(run, tmp_path, suffix):
    kind(suffix).write([run], tmp_path / f"plan{suffix}")
    assert list(tmp_path.iterdir())
    assert not [file.name for file in open_files() if file.parent == tmp_path]


def test_a_failed_export_leaves_the_earlier_one_whole(run, tmp_path, monkeypatch):
    earlier = {"t_roads.csv": "old", "t_sites.csv": "old", "t_other.csv": "mine"}
    for name, text in earlier.items():
        (tmp_path / name).write_text(text)
    rename = Path.rename

    def fail_half_way(source, target):
        if source.parent.name == "new" and source.name == "t_sites.csv":
            raise PermissionError(source)
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", fail_half_way)
    with pytest.raises(InputError, match="Nothing was written"):
        kind(".csv").export([run], tmp_path / "t.csv")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == earlier


def test_the_dock_asks_before_overwriting_and_spares_layers(planner, run, tmp_path):
    planner.dock.context.planned.emit([run])
    (tmp_path / "p_bottleneck_roads.qix").write_text("of an earlier export")
    planner.click("export.shp", path=tmp_path / "p", agree=False)
    assert "p_bottleneck_roads.qix" in planner.questions[0] and len(list(tmp_path.iterdir())) == 1
    planner.click("export.shp", path=tmp_path / "p")
    assert "Saved" in planner.message and not list(tmp_path.glob("*.qix"))
    QgsProject.instance().addMapLayer(QgsVectorLayer(str(tmp_path / "p_roads.shp"), "my roads"))
    planner.click("export.shp", path=tmp_path / "p")
    assert "is the data of the layer “my roads”" in planner.message


def test_a_time_is_never_shown_without_its_catch(run):
    walking = {"time_s": 60, "evacuated": 90, "stranded": 30, "proven": False, "saves_fewer": True}
    summary = {**run.summary, "time_s": 119.2, "proven": False, "walk_only": walking}
    (row,) = scenario_table([replace(run, summary=summary)]).rows
    assert row[1] == "2 min 00 s (unproven)"
    assert row[4] == "1 min 00 s (unproven), but 30 stranded"
    assert question_charts(run.summary)["towers"].y_label == "People stranded"


def test_the_trade_off_of_the_paper_is_charted(plan_village):
    summary = plan_village({"questions.car_tradeoff": True}).summary
    charts = question_charts(summary)
    assert {"cars_needed", "car_tradeoff"} == set(charts) <= {s["key"] for s in summary["sections"]}
    quickest, *_, walking = charts["cars_needed"].series[0].points
    assert quickest == pytest.approx((100 * summary["car_share"], summary["time_s"] / 60))
    assert walking == pytest.approx((0, summary["walk_only_time_s"] / 60))
