"""The mechanism that recognises and decodes products, on a made-up one."""

import numpy as np
import pandas as pd
import pytest
import shapely
from mixed_evacuation.core.inputs.formats.layer import Layer
from mixed_evacuation.core.inputs.notes import Notes
from mixed_evacuation.core.inputs.products import recognition
from mixed_evacuation.core.inputs.products.product import Product, ProductField
from mixed_evacuation.core.inputs.products.unused import mention_unused

SURVEY = Product(
    name="the survey's roads",
    role="roads",
    recognised_by=(("survey_width_rank",),),
    fields=(
        ProductField(
            ("survey_width_rank",), keys=("roads.width",), codes={"2": "3 m"}, only_codes=True
        ),
    ),
)


def layer_of(**columns):
    table = pd.DataFrame(columns)
    return Layer(table, np.full(len(table), shapely.Point(0, 0)), None, Notes("roads"))


@pytest.fixture(autouse=True)
def only_the_survey(monkeypatch):
    monkeypatch.setattr(recognition, "all_products", lambda: (SURVEY,))


@pytest.mark.parametrize("name", ["survey_width_rank", "SURVEY_WID"])
def test_codes_are_decoded_however_they_are_written_and_whoever_names_the_field(name):
    given = layer_of(**{name: [2, 2.0, "2.0", "02", "２", None, 9]})
    layer = recognition.recognise(given, "roads").take(slice(None))
    assert layer.field(None, "roads.width") == layer.field(name, "roads.width") == name
    assert list(layer.texts(name)) == ["3 m"] * 5 + ["", ""]
    assert [note.code for note in layer.notes.found] == ["product", "unknown_code"]
    assert layer.notes.found[0].message == "roads: Read as the survey's roads."
    assert given.table[name][0] == 2


def test_a_product_is_recognised_only_in_its_role():
    layer = layer_of(survey_width_rank=[2])
    assert recognition.recognise(layer, "sites") is layer


def test_only_decisive_fields_that_hold_something_and_were_not_used_are_mentioned():
    layer = layer_of(width=[3], Width_2=[4], width_3=[None], owner=["town"])
    mention_unused(layer, decisive="width", used=["width", None])
    (note,) = layer.notes.found
    assert note.count == 1
    assert "“Width_2”" in note.message
