import ast

import pytest
from mixed_evacuation.core.text.whole_file import whole_file
from source_tree import SOURCES


def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path):
    path = tmp_path / "new" / "roads.gpkg"
    with whole_file(path) as file:
        file.write(b"earlier")
    with pytest.raises(ZeroDivisionError), whole_file(path) as file:
        file.write(b"half")
        raise ZeroDivisionError
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"earlier"]


def test_nothing_is_staged_by_tempfile_beside_its_destination():
    """`dir=` is how a file gets ready to be moved into place; on Windows it would stay private."""
    makers = ("TemporaryDirectory", "NamedTemporaryFile", "mkdtemp", "mkstemp")
    staged = [
        name
        for name, tree in SOURCES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(makers)
        if any(keyword.arg == "dir" for keyword in node.keywords)
    ]
    assert staged == []
