import pytest
from mixed_evacuation.core.inputs.formats.table import read_csv
from mixed_evacuation.core.inputs.notes import Notes
from mixed_evacuation.core.scenario import Input
from mixed_evacuation.core.text.csv_table import sniff
from text.awkward_tables import FIELDS, TABLES


@pytest.mark.parametrize("kind", TABLES)
def test_the_worker_finds_the_header(tmp_path, kind):
    path = tmp_path / "sites.csv"
    path.write_bytes(TABLES[kind].encode())
    assert list(read_csv(path, Input(path), Notes()).fields) == FIELDS


def test_naming_the_coordinates_confirms_the_header_that_was_offered():
    text = "Shelters, 2024\nname;east;north\nHill;1,5;2,5\n"
    assert sniff(text) == sniff(text, "east", "north") == (";", 1)


def test_an_empty_file_has_no_title():
    assert sniff("") == (",", 0)
