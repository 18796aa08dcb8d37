"""The dock offers the fields of a text table that the worker will find in it."""

import pytest
from mixed_evacuation.ui.form import files
from text.awkward_tables import FIELDS, TABLES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
@pytest.mark.parametrize("kind", TABLES)
def test_the_dock_finds_the_header(tmp_path, kind, encoding):
    (tmp_path / "sites.csv").write_bytes(TABLES[kind].encode(encoding))
    assert files._open_table(tmp_path / "sites.csv").fields().names() == FIELDS
