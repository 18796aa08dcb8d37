"""Data moves down the list of packages, imports never point back up, and QGIS stays apart."""

import ast
import importlib.metadata
import re
import sys

import pytest
import tomllib
from source_tree import ROOT, SOURCES

ORDER = (
    *("machine", "text", "scenario", "inputs", "network", "solver", "street", "signposts"),
    *("planning", "questions", "results", "batch", "pipeline", "cli"),
)
STAGES = set(ORDER)
MAY_USE = {
    **{stage: set(ORDER[:at]) for at, stage in enumerate(ORDER)},
    "solver": {"machine"},
    "street": {"text", "scenario", "inputs", "network"},
    "signposts": {"text", "scenario", "inputs", "network", "street"},
    "batch": {"machine", "text", "scenario"},
    "checker": set(),
}
QGIS = {"qgis", "osgeo", "processing", "PyQt5", "PyQt6"}


def imports(name):
    """Yield what a file imports: the project's own files by path, the rest by package."""
    folder = name.split("/")[:-1]
    for node in ast.walk(SOURCES[name]):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom):
            base = folder[: len(folder) - node.level + 1] + (node.module or "").split(".")
            for alias in node.names:
                options = [
                    "/".join(filter(None, [*parts, tail])) + ".py"
                    for parts in ([*base, alias.name], base)
                    for tail in ("", "__init__")
                ]
                yield next(option for option in options if option in SOURCES)


def reached_from(names):
    seen, waiting = set(), list(names)
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            # The root's `classFactory` is called by QGIS alone.
            waiting += imports(name) if name in SOURCES and name != "__init__.py" else ()
    return seen


def part(name):
    return name.split("/")[1].removesuffix(".py") if name.startswith("core/") else None


def packages(names):
    return {name for name in names if name not in SOURCES} - sys.stdlib_module_names


@pytest.mark.parametrize("stage", MAY_USE)
def test_a_stage_imports_only_the_stages_before_it(stage):
    own = [name for name in SOURCES if part(name) == stage]
    direct = {part(target) for name in own for target in imports(name)}
    assert own
    assert direct & STAGES <= {stage} | MAY_USE[stage]


def test_core_never_reaches_qgis():
    reached = reached_from(name for name in SOURCES if part(name))
    assert not reached & QGIS
    assert not [name for name in reached if name.startswith(("ui/", "plugin"))]


def test_the_qgis_process_never_reaches_the_workers_packages():
    reached = reached_from(name for name in SOURCES if name.startswith(("ui/", "plugin")))
    assert "core/scenario/__init__.py" in reached
    assert packages(reached) <= {"qgis", "osgeo", "processing"}


def test_solving_a_network_reaches_no_geography():
    reached = reached_from(
        ["core/cli/solution.py", "core/network_file.py", "core/planning/schedule.py"]
    )
    assert packages(reached) <= {"numpy", "scipy", "ortools", "qdldl"}


def test_the_checker_shares_only_data_types_with_the_solver():
    own = {name for name in reached_from(["core/checker.py"]) if name in SOURCES}
    data_types = {"core/model.py", "core/shares.py", "core/errors.py", "language.py"}
    assert own == {"core/checker.py", "core/sign_checker.py", *data_types}


def test_pip_installs_every_folder_and_package_that_core_needs():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {name.rsplit("/", 1)[0].replace("/", ".") for name in SOURCES if part(name)}
    assert set(listed) == {"mixed_evacuation", *(f"mixed_evacuation.{each}" for each in folders)}

    named = re.findall(r"^\w+", (ROOT / "resources/worker-packages.txt").read_text(), re.MULTILINE)
    brought = [
        re.match(r"\w+", need)[0]
        for name in named
        for need in importlib.metadata.requires(name) or ()
        if "extra" not in need
    ]
    used = packages(reached_from(name for name in SOURCES if part(name)))
    assert used <= {*named, *brought, "distributed"}
