import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.ui.worker.interpreter import Host, find_interpreter
from mixed_evacuation.ui.worker.process import child_environment

MAC = "QGIS.app/Contents"


@pytest.mark.parametrize(
    ("platform", "executable", "prefix", "files"),
    [
        (
            "win32",
            "QGIS 3.40/bin/qgis-ltr-bin.exe",
            "QGIS 3.40/apps/Python312",
            ["QGIS 3.40/apps/Python312/python.exe", "QGIS 3.40/bin/python3.exe"],
        ),
        ("win32", "OSGeo4W/bin/qgis-bin.exe", "OSGeo4W/apps/Python39", ["OSGeo4W/bin/python3.exe"]),
        (
            "darwin",
            f"{MAC}/MacOS/QGIS",
            f"{MAC}/Frameworks",
            [f"{MAC}/MacOS/python", f"{MAC}/MacOS/bin/python3"],
        ),
        ("darwin", f"{MAC}/MacOS/QGIS", "build/machine", [f"{MAC}/MacOS/bin/python3"]),
        ("linux", "usr/bin/qgis.bin", "usr", ["usr/bin/python3.12", "usr/bin/python3"]),
    ],
)
def test_the_first_of_the_files_is_found(tmp_path, platform, executable, prefix, files):
    for name in (executable, *files):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    host = Host(platform, str(tmp_path / executable), str(tmp_path / prefix), "3.12")
    assert find_interpreter(host) == tmp_path / files[0]


def test_qgis_itself_is_never_taken_for_python(tmp_path):
    (tmp_path / "qgis-bin.exe").touch()
    with pytest.raises(InputError, match="Use this Python"):
        find_interpreter(Host("win32", str(tmp_path / "qgis-bin.exe"), str(tmp_path), "3.12"))


@pytest.mark.parametrize("qgis_python", [True, False])
def test_the_worker_is_not_pointed_at_the_libraries_of_qgis(qgis_python):
    names = ("PATH", "PYTHONHOME", "PYTHONPATH", "PYTHONEXECUTABLE", "PROJ_LIB", "Gdal_Data")
    kept = child_environment(dict.fromkeys(names, "x"), qgis_python=qgis_python)
    assert set(names) & set(kept) == ({"PATH", "PYTHONHOME"} if qgis_python else {"PATH"})
