"""Installs the worker's packages into a private folder, whole or not at all."""

from __future__ import annotations

import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from ...core.errors import InputError, MixevacError
from ...language import tr
from .client import PLUGIN_FOLDER, Progress, Report, Worker
from .process import Cancelled, run_process

REQUIREMENTS = PLUGIN_FOLDER / "resources" / "worker-packages.txt"
DOWNLOAD_MB = 170
DISK_MB = 600
EXPECTED_PACKAGES = 30
"""Only paces the progress bar."""
RECEIPT = "installed-for.txt"
STAGING = "new-"


def is_installed(folder: Path) -> bool:
    """Whether `folder` holds the packages that this version of the plugin asks for."""
    receipt = folder / RECEIPT
    return receipt.is_file() and receipt.read_bytes() == REQUIREMENTS.read_bytes()


def install(
    worker: Worker, folder: Path, wheels: Path | None, report: Report, cancelled: Cancelled
) -> None:
    """Fill `folder` for the worker's Python, from the package index or from `wheels`."""
    if wheels is not None and not any(wheels.glob("*.whl")):
        raise InputError(
            tr("There are no .whl files in “{path}”. Choose the folder that has them.", path=wheels)
        )
    folder.parent.mkdir(parents=True, exist_ok=True)
    for left_by_a_crash in folder.parent.glob(f"{STAGING}*"):
        shutil.rmtree(left_by_a_crash, ignore_errors=True)
    staging = Path(tempfile.mkdtemp(prefix=STAGING, dir=folder.parent))
    try:
        packages = staging / "lib"
        _run_pip(worker, packages, wheels, report, cancelled)
        report(Progress(tr("Testing the packages"), 0.9))
        try:
            replace(worker, packages=packages).run(["doctor"], lambda _: None, cancelled)
        except MixevacError as error:
            raise InputError(
                tr(
                    "The packages were fetched but do not run with this Python, so nothing was "
                    "installed. Install Python from python.org and choose it with “Use this "
                    "Python…”."
                ),
                details=f"{error.message}\n{error.details}",
            ) from error
        shutil.copyfile(REQUIREMENTS, packages / RECEIPT)
        _swap(packages, folder, spare=staging / "old")
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap(new: Path, folder: Path, *, spare: Path) -> None:
    if folder.exists():
        folder.rename(spare)
    try:
        new.rename(folder)
    except OSError:
        if spare.exists():
            spare.rename(folder)
        raise


def _run_pip(
    worker: Worker, target: Path, wheels: Path | None, report: Report, cancelled: Cancelled
) -> None:
    pip, source = ["-m", "pip"], []
    if wheels is not None:
        # --isolated: a pip configuration on the computer must not send an offline install online.
        source = ["--isolated", "--no-index", "--find-links", wheels.resolve().as_uri()]
        for own_pip in wheels.glob("pip-*.whl"):
            pip = [str(own_pip / "pip")]
    command = [
        *(str(worker.python), "-X", "utf8", *pip, "install", *source),
        *("--only-binary=:all:", "--ignore-installed", "--no-compile", "--no-cache-dir"),
        *("--no-input", "--no-warn-conflicts", "--disable-pip-version-check", "--retries", "2"),
        *("--progress-bar", "off", "--target", str(target), "-r", str(REQUIREMENTS)),
    ]
    # pip's own temporary files go beside the target, so that a killed pip leaves none behind.
    scratch = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(target.parent))
    log: list[str] = []
    fetched: set[str] = set()

    def listen(line: str) -> None:
        log.append(re.sub(r"//[^/@\s]+@", "//****@", line))
        if found := re.match(r"Collecting (\w+)|Processing .*?(\w+)-\d[^/\\]*\.whl", line):
            name = found[1] or found[2]
            fetched.add(name)
            fraction = 0.7 * min(len(fetched) / EXPECTED_PACKAGES, 1)
            report(Progress(tr("Fetching {package}", package=name), fraction))
        elif line.startswith("Installing collected"):
            report(Progress(tr("Unpacking the packages"), 0.75))

    report(Progress(tr("Looking for the packages"), 0))
    environment = {**worker.environment(), **scratch, "PIP_USER": "0"}
    if run_process(command, environment, on_stdout=listen, on_stderr=listen, cancelled=cancelled):
        details = "\n".join(log)
        remedy = _remedy(details, offline=wheels is not None)
        raise InputError(tr("Nothing was installed. {remedy}", remedy=remedy), details=details)


def _remedy(log: str, *, offline: bool) -> str:
    """Say what to do about pip's failure."""
    if "No module named pip" in log:
        return tr(
            "This Python has no pip. Add the package python3-pip (with OSGeo4W Setup on Windows), "
            "or choose another with “Use this Python…”."
        )
    if re.search(r"No space left|Errno 28|WinError 112", log):
        return tr("The disk is full. Free {size} MB and try again.", size=DISK_MB + DOWNLOAD_MB)
    missing = re.search(r"No matching distribution found for ([\w.-]+)", log)
    if offline and missing:
        return tr(
            "The folder has no wheel of {package} that fits this computer and this Python. Make "
            "the folder on a computer with the same system and the same QGIS.",
            package=missing[1],
        )
    if re.search(r"Proxy|SOCKS|SSL|Connection|timed out", log):
        return tr(
            "The internet could not be reached. Check the proxy in Settings → Options → Network, "
            "or use “Install from a folder…”."
        )
    return tr(
        "Try again, or choose another Python with “Use this Python…”. The details are in the Log "
        "Messages panel."
    )
