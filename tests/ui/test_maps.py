"""What the maps draw and say at each scale, and whether their colours can be told apart."""

import itertools
import math

import pytest
from mixed_evacuation.language import set_language
from mixed_evacuation.ui.results import (
    area_styles,
    difficult,
    point_styles,
    ramps,
    road_styles,
    site_styles,
    street,
    water_styles,
)
from mixed_evacuation.ui.results.fields import coded_values
from mixed_evacuation.ui.results.legends import fill_legend
from mixed_evacuation.ui.results.sizes import MATCHES_NOTHING
from mixed_evacuation.ui.results.views import views
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextScope,
    QgsFeature,
    QgsGeometry,
    QgsLayout,
    QgsLayoutItemLegend,
    QgsProject,
    QgsRenderContext,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

SQUARE = "Polygon ((0 0, 150 0, 150 150, 0 150, 0 0))"
LINE = "LineString (0 0, 500 0)"
# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
SIGHT = {
    "usual": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "protan": ((0.152, 1.053, -0.205), (0.115, 0.786, 0.099), (-0.004, -0.048, 1.052)),
    "deutan": ((0.367, 0.861, -0.228), (0.280, 0.673, 0.047), (-0.012, 0.043, 0.969)),
    "tritan": ((1.256, -0.077, -0.179), (-0.078, 0.931, 0.148), (0.005, 0.691, 0.304)),
}
RGB_TO_XYZ_OF_WHITE = ((0.434, 0.376, 0.190), (0.213, 0.715, 0.072), (0.018, 0.109, 0.873))
LEAST_DIFFERENCE = 10
"""In CIELAB, where about 2 can just be seen side by side."""


def table(rows, draw, shape="Point (0 0)"):
    """Return a styled layer. A row's `wkt` is its geometry."""
    kinds = {str: "string", bool: "boolean", int: "integer"}
    names = [name for name in rows[0] if name != "wkt"]
    fields = "".join(f"&field={name}:{kinds.get(type(rows[0][name]), 'double')}" for name in names)
    layer = QgsVectorLayer(f"{shape.split()[0]}?crs=EPSG:32653{fields}", draw.__name__, "memory")
    for row in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([row[name] for name in names])
        feature.setGeometry(QgsGeometry.fromWkt(row.get("wkt", shape)))
        assert layer.dataProvider().addFeature(feature)
    draw(layer)
    return layer


def site(number, **fields):
    usual = {"name": f"Hall {number}x", "kind": "building", "capacity": 2000.0, "cars": False}
    people = {"arrivals": 10.0, "by_walk": 10.0, "by_car": 0.0, "fullness": 0.005}
    return {"number": number, **usual, **people, **fields}


def at_scale(scale, feature):
    scope, context = QgsExpressionContextScope(), QgsExpressionContext()
    scope.setVariable("map_scale", scale)
    context.appendScope(scope)
    context.setFields(feature.fields())
    context.setFeature(feature)
    return context


def labels(layer, scale):
    text = QgsExpression(layer.labeling().settings().fieldName)
    found = [text.evaluate(at_scale(scale, feature)) for feature in layer.getFeatures()]
    assert not text.hasEvalError(), text.evalErrorString()
    return [each for each in found if each]


def rules(layer):
    return layer.renderer().rootRule().children()


def legend(layer):
    return [rule.label() for rule in rules(layer)]


def drawn(layer, field):
    renderer, context, found = layer.renderer().clone(), QgsRenderContext(), []
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        found += [feature[field]] * renderer.willRenderFeature(feature, context)
    renderer.stopRender(context)
    return found


def test_a_citys_sites_are_named_as_the_map_zooms_in_and_so_is_a_saved_style():
    rows = [
        site(
            20 * x + y + 1, wkt=f"Point ({200 * x} {200 * y})", arrivals=1.0 + (7 * x + 13 * y) % 53
        )
        for x, y in itertools.product(range(20), repeat=2)
    ]
    rows[210].update(name="School", arrivals=900.0)
    style = QDomDocument()
    table(rows, site_styles.sites).exportNamedStyle(style)
    layer = table(rows, lambda layer: layer.importNamedStyle(style))
    town, district, close = (labels(layer, scale) for scale in (30_000, 10_000, 3000))
    assert "School" in town and 3 <= len(town) <= 20 < len(district) < len(close) == 400
    assert "School (No. 211)" in close
    assert len(drawn(layer, "number")) == 400


def test_a_few_sites_among_many_exits_are_all_named():
    rows = [site(at, kind="exit", arrivals=99.0, wkt=f"Point ({50 * at} 0)") for at in range(1, 60)]
    layer = table([*rows, site(60, name="School", wkt="Point (50 9)")], site_styles.sites)
    assert "School" in labels(layer, 30_000) and len(labels(layer, 30_000)) < 10


def test_an_exit_that_nobody_takes_is_left_off_the_plan_and_its_legend_but_not_off_the_check():
    rows = [site(1, kind="exit"), site(2, kind="exit", arrivals=0.0), site(3, arrivals=0.0)]
    for draw in (site_styles.sites, site_styles.site_pies):
        layer = table(rows, draw)
        assert drawn(layer, "number") == [1, 3]
        layout = QgsLayout(QgsProject.instance())
        printed = QgsLayoutItemLegend(layout)
        fill_legend(printed, [layer], 10_000)
        model = printed.model()
        listed = [node.data(0) for node in model.layerLegendNodes(model.rootGroup().children()[0])]
        assert "Site that nobody goes to" in listed and "Exit that nobody takes" not in listed
        assert ("10 people" in listed) == ("On foot" in listed) == (draw is site_styles.site_pies)
    checked = [{name: row[name] for name in row if name != "arrivals"} for row in rows]
    assert drawn(table(checked, site_styles.sites), "number") == [1, 2, 3]


def test_a_number_on_the_map_says_what_it_counts():
    rows = [
        site(1, name="%1 'A'", arrivals=1234.4, fullness=0.617),
        site(2, name="Exit 2", arrivals=1.0, fullness=None),
    ]
    pies = table(rows, site_styles.site_pies)
    assert labels(pies, 20_000) == ["%1 'A'\n1,234 people, 61 % full", "Exit 2\n1 person"]
    assert labels(pies, 2000)[1] == "Exit 2\n1 person"
    assert labels(table([{"rank": 3}], road_styles.bottleneck_roads, LINE), 20_000) == ["Rank 3"]
    route = {"mode": "walk", "people": 5.0, "site": "Hall", "length_m": 500.0}
    assert labels(table([route], road_styles.routes, LINE), 20_000) == ["to Hall"]


def test_the_key_of_sizes_has_the_sizes_that_the_map_draws():
    layer = table(
        [{"people": n, "car_share": 0.0} for n in (730.0, 500.0, 50.0)], point_styles.modes
    )
    dots, *key = rules(layer)
    size = (
        dots.symbol()
        .symbolLayer(0)
        .dataDefinedProperties()
        .property(QgsSymbolLayer.Property.PropertySize)
    )
    on_map = [size.value(at_scale(5000, feature))[0] for feature in layer.getFeatures()]
    assert [rule.label() for rule in key] == ["500 people", "50 people"]
    assert [rule.symbol().size() for rule in key] == pytest.approx(on_map[1:], abs=0.01)


def test_a_depth_class_is_named_by_its_least_depth_alone():
    """Japan's class of 0.5 to 3 m is stored as 0.5, and must not read as under 1 m."""
    layer = table([{"depth_m": depth} for depth in (0.5, 3.0, None)], water_styles.depths, SQUARE)
    assert legend(layer) == ["Flooded, depth unknown", "From 0.5 m deep", "From 3 m deep"]
    many = [{"depth_m": depth} for depth in (0.01, 0.3, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 20.0)]
    assert len(drawn(table(many, water_styles.depths, SQUARE), "depth_m")) == len(many)


def test_the_bands_of_the_wave_divide_the_time_in_which_the_roads_flood():
    rows = [
        {"flood_s": 60.0 * minute, "wet_roads": min(max(minute - 29, 0), 9)}
        for minute in range(5, 90)
    ]
    layer = table(rows, water_styles.arrival, SQUARE)
    bands = ["5 to 32 min", "32 to 34 min", "34 to 36 min", "36 to 38 min", "38 min or more"]
    assert legend(layer) == bands and len(drawn(layer, "flood_s")) == len(rows)


def test_dots_and_areas_take_turns_so_that_one_of_them_is_always_drawn():
    row = {"people": 5.0, "car_share": 0.5}
    dots, areas = table([row], point_styles.modes), table([row], area_styles.car_shares, SQUARE)
    area_styles.take_turns(dots, areas)
    assert areas.isInScaleRange(40_000) and dots.isInScaleRange(5000)
    for scale in (500, 5000, dots.minimumScale(), 40_000, 1e6):
        assert dots.isInScaleRange(scale) + areas.isInScaleRange(scale) == 1


def test_one_warnings_places_are_drawn_at_a_time():
    rows = [{"problem": number, "message": f"Warning {number}"} for number in (2, 2, 5, 7)]
    layer = table(rows, point_styles.problems)
    assert drawn(layer, "problem") == [2, 2]
    point_styles.show_problem(layer, 7)
    assert drawn(layer, "problem") == [7]


@pytest.mark.parametrize("water", [("hazard",), ("hazard", "flooded"), ("water", "wave_area")])
def test_every_map_shows_the_water_once(water):
    """A project that was saved by the first release has only the first of these."""
    for view in views(dict.fromkeys(("network", "vertices", "routes", "flows", *water))):
        assert sum(map(view.shows, water)) == 1, view.key


def test_a_site_that_is_only_counted_as_a_building_is_not_called_one():
    set_language("ja")
    words = [*legend(table([site(1)], site_styles.sites)), coded_values()["kind"]["building"]]
    assert all(each.startswith("避難") and "ビル" not in each for each in words)


def seen_as(colour, sight, opacity):
    """Return the CIELAB colour that a reader sees, on white paper."""
    shown = [1 - opacity * (1 - part) for part in QColor(colour).getRgbF()[:3]]
    values = [
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in shown
    ]
    for matrix in (SIGHT[sight], RGB_TO_XYZ_OF_WHITE):
        values = [min(max(sum(a * b for a, b in zip(row, values)), 0), 1) for row in matrix]
    x, y, z = (v ** (1 / 3) if v > 0.008856 else 7.787 * v + 16 / 116 for v in values)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


def confused(colours, opacity=1):
    return [
        (sight, a, b, round(difference))
        for sight in SIGHT
        for a, b in itertools.combinations(colours, 2)
        if (difference := math.dist(seen_as(a, sight, opacity), seen_as(b, sight, opacity)))
        < LEAST_DIFFERENCE
    ]


def test_the_simulation_confuses_red_with_green():
    assert {sight for sight, *_ in confused(["#c85a3c", "#78873c"])} == {"deutan"}


def test_neighbouring_catchments_stay_apart_for_colour_blind_readers():
    assert confused([*ramps.NEIGHBOURS, ramps.FLOODED], 0.7) == []


def varied(field, values, **others):
    return [{field: value, "people": 9.0, **others} for value in values]


SHARES = varied("car_share", (0.0, 0.2, 0.5, 0.8, 1.0, None))
SPLIT = {"length_m": 9.0, "car_direction": "both"}


@pytest.mark.parametrize(
    ("draw", "rows", "shape"),
    [
        (point_styles.modes, SHARES, "Point (0 0)"),
        (area_styles.car_shares, SHARES[:5], SQUARE),
        (
            point_styles.margins,
            varied("margin_s", (0.0, 99.0, 500.0, 999.0, None), car_share=0.0),
            "Point (0 0)",
        ),
        (point_styles.affected, varied("effect", ("later", "rerouted", "stranded")), "Point (0 0)"),
        (point_styles.stranded, varied("reason_text", "abcdef"), "Point (0 0)"),
        (street.caught, varied("fate", ("caught", "gridlock", "no_site")), "Point (0 0)"),
        (
            street.junctions,
            varied(
                "conflict",
                ("narrow", "merge", "crossing", "walkers", "crowd", "door"),
                rank=1,
                lost_min=1.0,
            ),
            "Point (0 0)",
        ),
        (street.chances, varied("chance", (0.0, 0.01, 0.1, 0.3, 0.9)), LINE),
        (road_styles.walk_minutes, varied("minutes", (1.0, 6.0, 11.0, 16.0, 21.0)), LINE),
        (
            road_styles.split,
            [{"by_walk": w, "by_car": c, **SPLIT} for w, c in ((1, 0), (1, 1), (0, 1))],
            LINE,
        ),
        (difficult.least_speed, varied("speed_m_s", difficult.SPEEDS_M_S), LINE),
        (difficult.area, varied("remain", (0, 1)), SQUARE),
        (
            difficult.area,
            [
                {"people": 9.0, "remain": remain, "able_remain": able, "slow_remain": slow}
                for remain, able, slow in ((3, 1, 1), (3, 0, 1), (3, 0, 0), (9, 0, 0))
            ],
            SQUARE,
        ),
        (
            area_styles.districts,
            varied("mode", ("walk", "car", "mixed", "none"), district="A"),
            SQUARE,
        ),
        (water_styles.depths, varied("depth_m", (0.0, 0.5, 1.0, 3.0, 5.0, 10.0, None)), SQUARE),
        (
            water_styles.arrival,
            [{"flood_s": 60.0 * at, "wet_roads": at + 1} for at in range(5)],
            SQUARE,
        ),
    ],
)
def test_the_classes_of_a_legend_stay_apart_for_colour_blind_readers(draw, rows, shape):
    layer = table(rows, draw, shape)
    classes = [rule for rule in rules(layer) if rule.filterExpression() != MATCHES_NOTHING]
    assert len(classes) == len(rows)
    assert confused([rule.symbol().color().name() for rule in classes], layer.opacity()) == []
