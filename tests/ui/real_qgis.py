"""Runs a function inside the real QGIS application, under Xvfb, in an empty profile."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SETTINGS = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[qgis]
checkVersion=false
[plugin-manager]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
"""
START = """
import json, os, runpy, sys, traceback
from qgis.PyQt.QtCore import QTimer

def visit():
    outcome = {{"unhandled": []}}
    sys.excepthook = lambda *error: outcome["unhandled"].append(
        "".join(traceback.format_exception(*error))
    )
    try:
        sys.path.insert(0, {here!r})
        outcome["value"] = runpy.run_path({script!r})[{function!r}](*{arguments!r})
    except BaseException:
        outcome["error"] = traceback.format_exc()
    with open({answer!r}, "w") as file:
        json.dump(outcome, file, default=repr)
    os._exit(0)

QTimer.singleShot(0, visit)
"""


def make_zip(folder):
    command = [sys.executable, str(ROOT / "tools" / "make_zip.py"), str(folder)]
    return Path(subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip())


def in_real_qgis(home, script, function, *arguments, language="en", environment=None):
    """Return what `function(*arguments)` of the file `script` returns inside QGIS."""
    settings = home / "profiles" / "default" / "QGIS"
    if not settings.exists():
        settings.mkdir(parents=True)
        (settings / "QGIS3.ini").write_text(SETTINGS)
    answer, start, log = home / "answer.json", home / "start.py", home / "qgis.log"
    answer.unlink(missing_ok=True)
    names = {"here": str(HERE), "script": str(script), "answer": str(answer)}
    start.write_text(START.format(**names, function=function, arguments=list(map(str, arguments))))
    command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24 -dpi 96"]
    command += ["env", f"TMPDIR={home / 'tmp'}", "qgis", "--nologo"]
    command += ["--noversioncheck", "--lang", language, "--profiles-path", home, "--code", start]
    inherited = {**os.environ, **(environment or {}), "QT_QPA_PLATFORM": "xcb"}
    (home / "tmp").mkdir(exist_ok=True)
    # Debian's `qgis` must find the system's Python, not a virtual environment's.
    inherited["PATH"] = f"/usr/bin:{inherited['PATH']}"
    with log.open("w") as output:
        qgis = subprocess.Popen(
            command, env=inherited, stdout=output, stderr=output, start_new_session=True
        )
        try:
            qgis.wait(1500)
        finally:
            if qgis.poll() is None:
                os.killpg(qgis.pid, signal.SIGTERM)
    assert answer.exists(), f"QGIS crashed:\n{log.read_text(errors='replace')[-4000:]}"
    outcome = json.loads(answer.read_text())
    assert "error" not in outcome, "\n".join([outcome["error"], *outcome["unhandled"]])
    assert not outcome["unhandled"], "\n".join(outcome["unhandled"])
    return outcome["value"]


def install_and_open(zip_file):
    """Inside QGIS: install the zip as the plugin manager does, and click the toolbar button."""
    import pyplugin_installer
    from planner import Planner, settle
    from qgis.PyQt.QtWidgets import QAction
    from qgis.utils import iface, plugins

    window = iface.mainWindow()
    window.setGeometry(0, 0, 1366, 728)  # What a task bar leaves of the screen.
    pyplugin_installer.instance().installFromZipFile(str(zip_file))
    iface.messageBar().clearWidgets()
    window.findChild(QAction, "MixedEvacuationAction").trigger()
    settle(200)
    return Planner(plugins["mixed_evacuation"].dock)
