"""Too few places and too little parking are told apart on the map."""

import pytest
from mixed_evacuation.ui.results import site_styles
from qgis.core import QgsFeature, QgsVectorLayer


@pytest.mark.parametrize(
    ("kind", "label"), [("site", "Site, with its rank"), ("parking", "Parking, with its rank")]
)
def test_each_kind_has_its_own_entry_in_the_legend(qgis_app, kind, label):
    layer = QgsVectorLayer("Point?field=kind:string&field=rank:integer", "sites", "memory")
    feature = QgsFeature(layer.fields())
    feature["kind"] = kind
    layer.dataProvider().addFeatures([feature])
    site_styles.bottleneck_sites(layer)
    assert [rule.label() for rule in layer.renderer().rootRule().children()] == [label]
