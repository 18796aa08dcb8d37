"""Installs that fail. The one that succeeds is part of the journey in the real QGIS."""

import base64
import os
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.ui.worker import installer, profile
from mixed_evacuation.ui.worker.client import Worker
from mixed_evacuation.ui.worker.process import CancelledError
from mixed_evacuation.ui.worker.proxy import proxy_variables
from mixed_evacuation.ui.worker.requirements import requirements
from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtNetwork import QNetworkProxy

PYTHON = Worker(Path(sys.executable))


@pytest.fixture
def folder(tmp_path):
    """An earlier install, which must survive the test whole and alone."""
    folder = tmp_path / "packages" / "py"
    folder.mkdir(parents=True)
    (folder / "earlier.py").touch()
    yield folder
    assert sorted(folder.parent.rglob("*")) == [folder, folder / "earlier.py"]
    assert not installer.is_installed(folder)


LOWEST = {each.name: ".".join(map(str, each.lowest)) for each in requirements()}


def empty_wheel(folder, name):
    version = LOWEST[name]
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        info = f"{name}-{version}.dist-info"
        metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
        wheel.writestr(f"{info}/METADATA", metadata)
        wheel.writestr(
            f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        )
        wheel.writestr(f"{info}/RECORD", "")


def install(folder, wheels, worker=PYTHON):
    installer.install(worker, folder, wheels, lambda _: None, lambda: False)


def test_a_folder_without_wheels_is_named(folder, tmp_path):
    with pytest.raises(InputError, match="no .whl files"):
        install(folder, tmp_path)


def test_a_missing_wheel_is_named(folder, tmp_path):
    empty_wheel(tmp_path, "numpy")
    with pytest.raises(InputError, match="no wheel of scipy"):
        install(folder, tmp_path)


@pytest.mark.parametrize(
    ("version", "pip_says", "remedy"),
    [
        ("3.15.0rc1", "", "This is Python 3.15, and OR-Tools .* up to Python 3.14"),
        ("3.14.2", "", "Try again"),
        ("3.15.0", "NewConnectionError", "internet could not be reached"),
    ],
)
def test_a_python_too_new_for_or_tools_is_named(folder, tmp_path, version, pip_says, remedy):
    python = tmp_path / "python"
    python.write_text(
        f'#!/bin/sh\n[ "$1" = --version ] && echo Python {version} && exit\n'
        f"echo {pip_says} ERROR: No matching distribution found for ortools; exit 1\n"
    )
    python.chmod(0o755)
    with pytest.raises(InputError, match=remedy):
        install(folder, None, Worker(python))


@pytest.mark.parametrize(
    ("ortools", "fits"),
    [("9.15.6755", True), ("9.12", True), ("9.9.1", False), ("10.0rc1", False), (None, False)],
)
def test_an_install_for_an_earlier_list_is_kept_while_it_fits(tmp_path, ortools, fits):
    for name, version in {**LOWEST, "ortools": ortools}.items():
        if version:
            (tmp_path / f"{name}-{version}.dist-info").mkdir()
    assert not installer.is_installed(tmp_path)
    (tmp_path / installer.RECEIPT).write_text("ortools>=9.12\n")
    assert installer.is_installed(tmp_path) == fits


def test_packages_that_do_not_run_are_not_kept(folder, tmp_path):
    for name in LOWEST:
        empty_wheel(tmp_path, name)
    with pytest.raises(InputError, match="do not run with this Python"):
        install(folder, tmp_path)


def test_a_cancelled_install_leaves_nothing(folder):
    heard = []
    wheels = Path(os.environ["MIXEVAC_WHEELS"])
    with pytest.raises(CancelledError):
        installer.install(PYTHON, folder, wheels, heard.append, lambda: len(heard) > 3)
    assert heard[-1].text.startswith("Fetching") and heard[-1].fraction > 0


def test_pip_goes_through_the_proxy_of_qgis(folder, monkeypatch):
    seen = []

    class Proxy(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            seen.append((self.path, self.headers["Proxy-Authorization"]))
            self.send_error(403)

    with HTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        port = server.server_port
        for name in [name for name in os.environ if name.startswith("PIP_")]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
        monkeypatch.setenv("PIP_INDEX_URL", f"https://localhost:{port}/simple")
        settings = {"Enabled": True, "Type": "HttpProxy", "Host": "127.0.0.1", "Port": port}
        for key, value in {**settings, "User": "town", "Password": "p@ss:word"}.items():
            QgsSettings().setValue(f"proxy/proxy{key}", value)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
        with pytest.raises(InputError, match="Check the proxy") as caught:
            install(folder, None, Worker(PYTHON.python, proxy=proxy_variables()))
        server.shutdown()
    assert seen[0] == (f"localhost:{port}", "Basic " + base64.b64encode(b"town:p@ss:word").decode())
    assert "word" not in caught.value.details


@pytest.mark.parametrize(
    ("old", "new", "used"), [(None, True, True), (False, True, True), (True, False, False)]
)
def test_the_proxy_switch_is_read_under_its_name_in_qgis_4(old, new, used):
    proxy = QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", 3128)
    manager = QgsNetworkAccessManager.instance()
    manager.setFallbackProxyAndExcludes(proxy, [], [])
    QgsSettings().setValue("proxy/proxy-enabled", new)
    if old is not None:
        QgsSettings().setValue("proxy/proxyEnabled", old)
    variables = proxy_variables()
    manager.setFallbackProxyAndExcludes(QNetworkProxy(), [], [])
    assert variables.get("https_proxy") == ("http://127.0.0.1:3128" if used else None)


def test_a_python_that_has_the_packages_needs_no_install(monkeypatch, request):
    python = os.environ["MIXEVAC_WORKER_PYTHON"]
    monkeypatch.delenv("MIXEVAC_WORKER_PYTHON")
    planner = request.getfixturevalue("planner")
    assert planner["install"].isVisibleTo(planner.dock)
    planner.click("use_python", path=sys.executable)
    assert "lacks the packages" in planner.message and not profile.is_ready()
    planner.click("use_python", path=python)
    assert profile.ready_worker() == Worker(Path(python))
    assert not planner["install"].isVisibleTo(planner.dock)
