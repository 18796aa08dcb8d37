"""What the worker asks of the Python that it is started in."""

import importlib.metadata
import os
import runpy
import sys

import pytest
from packaging.requirements import Requirement
from packaging.version import Version
from source_tree import ROOT


@pytest.mark.parametrize("line", (ROOT / "resources/worker-packages.txt").read_text().split())
def test_a_package_is_capped_below_its_next_major_version(line):
    needed = Requirement(line)
    tested = importlib.metadata.version(needed.name)
    assert tested in needed.specifier
    assert f"{Version(tested).major + 1}.0" not in needed.specifier
    assert sorted(limit.operator for limit in needed.specifier) == ["<", ">="]


@pytest.mark.parametrize(
    ("prefix", "gets_them"),
    [("OSGeo4W/apps/Python312", True), ("Programs/Python313", False), ("OSGeo4W/my/env", False)],
)
def test_only_the_python_of_osgeo4w_gets_its_dlls(tmp_path, monkeypatch, prefix, gets_them):
    dlls = tmp_path / "OSGeo4W" / "bin"
    dlls.mkdir(parents=True)
    (dlls / "o4w_env.bat").touch()
    find_dlls = runpy.run_path(str(ROOT / "__main__.py"))["_find_interpreter_dlls"]
    added = []
    with monkeypatch.context() as windows:
        windows.setenv("OSGEO4W_ROOT", str(dlls.parent))
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sys, "base_prefix", str(tmp_path / prefix))
        windows.setattr(os, "add_dll_directory", added.append, raising=False)
        find_dlls()
    assert added == ([str(dlls)] if gets_them else [])
