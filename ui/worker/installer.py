"""Installs the worker's packages into a private folder, whole or not at all."""

from __future__ import annotations

import os
import re
import shutil
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...core.errors import InputError, MixevacError
from ...language import tr
from .client import Progress, Report, Worker
from .process import Cancelled, CancelledError, run_process
from .requirements import NEWEST_PYTHON, REQUIREMENTS, Version, requirements, version_of

DOWNLOAD_MB = 170
DISK_MB = 600
EXPECTED_PACKAGES = 30
RECEIPT = "installed-for.txt"
"""Written last, so it shows that an install was whole and passed its test."""
STAGING = "new-"


@dataclass(frozen=True)
class Order:
    """Packages to install together."""

    requirements: Sequence[str]
    test: Callable[[Path], None]
    """Raises `InputError` unless they work in the folder that it is given."""
    needed_mb: int
    package_count: int
    """With those that they bring. It only paces the progress bar."""


def is_installed(folder: Path) -> bool:
    """Whether `folder` holds the packages that this version of the plugin asks for.

    An install made for another version of the plugin counts, if its packages still fit.
    """
    return (folder / RECEIPT).is_file() and all(each.is_met_in(folder) for each in requirements())


def install(
    worker: Worker, folder: Path, wheels: Path | None, report: Report, cancelled: Cancelled
) -> None:
    """Fill `folder` for the worker's Python, from the package index or from `wheels`."""

    def test(packages: Path) -> None:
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

    wanted = REQUIREMENTS.read_text("utf-8").split()
    order = Order(wanted, test, needed_mb=DISK_MB + DOWNLOAD_MB, package_count=EXPECTED_PACKAGES)
    install_order(worker, folder, order, wheels, report, cancelled)


def install_order(
    worker: Worker,
    folder: Path,
    order: Order,
    wheels: Path | None,
    report: Report,
    cancelled: Cancelled,
) -> None:
    """Replace `folder` by the ordered packages, once they have passed their test."""
    if wheels is not None and not any(wheels.glob("*.whl")):
        raise InputError(
            tr("There are no .whl files in “{path}”. Choose the folder that has them.", path=wheels)
        )
    folder.parent.mkdir(parents=True, exist_ok=True)
    for left_by_a_crash in folder.parent.glob(f"{STAGING}*"):
        shutil.rmtree(left_by_a_crash, ignore_errors=True)
    # Not by `mkdtemp`, whose files stay private on Windows; and short, for its limit on paths.
    staging = folder.parent / f"{STAGING}{uuid.uuid4().hex[:8]}"
    staging.mkdir()
    try:
        fetched, packages = staging / "pip", staging / "lib"
        _run_pip(worker, fetched, order, wheels, report, cancelled)
        _move_by_copying(fetched, packages, cancelled)
        report(Progress(tr("Testing the packages"), 0.9))
        order.test(packages)
        (packages / RECEIPT).write_text("\n".join(order.requirements) + "\n", "utf-8")
        _swap(packages, folder, spare=staging / "old")
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _move_by_copying(source: Path, target: Path, cancelled: Cancelled) -> None:
    """Give the files the rights of their new place, without needing twice the disk.

    pip moves them out of a temporary folder, so on Windows they stay private to whoever installed
    them: after an install as administrator, QGIS could not read them.
    """

    def move(file: str, place: str) -> None:
        if cancelled():
            raise CancelledError
        shutil.copy(file, place)
        os.remove(file)

    shutil.copytree(source, target, copy_function=move)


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
    worker: Worker,
    target: Path,
    order: Order,
    wheels: Path | None,
    report: Report,
    cancelled: Cancelled,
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
        *("--progress-bar", "off", "--target", str(target), *order.requirements),
    ]
    # pip's own temporary files go beside the target, so that a killed pip leaves none behind.
    scratch = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(target.parent))
    log: list[str] = []
    fetched: set[str] = set()

    def listen(line: str) -> None:
        log.append(re.sub(r"//[^/@\s]+@", "//****@", line))
        if found := re.match(r"Collecting ([\w-]+)|Processing .*?(\w+)-\d[^/\\]*\.whl", line):
            name = found[1] or found[2]
            fetched.add(name)
            fraction = 0.7 * min(len(fetched) / order.package_count, 1)
            report(Progress(tr("Fetching {package}", package=name), fraction))
        elif line.startswith("Installing collected"):
            report(Progress(tr("Unpacking the packages"), 0.75))

    report(Progress(tr("Looking for the packages"), 0))
    environment = {**worker.environment(), **scratch, "PIP_USER": "0"}
    if run_process(command, environment, on_stdout=listen, on_stderr=listen, cancelled=cancelled):
        details = "\n".join(log)
        python = _python_version(worker, cancelled)
        remedy = _remedy(
            details, offline=wheels is not None, python=python, needed_mb=order.needed_mb
        )
        raise InputError(tr("Nothing was installed. {remedy}", remedy=remedy), details=details)


def _python_version(worker: Worker, cancelled: Cancelled) -> Version:
    """Return the major and minor version of the worker's Python, which need not be QGIS's."""
    said: list[str] = []
    run_process(
        [str(worker.python), "--version"],
        worker.environment(),
        on_stdout=said.append,
        on_stderr=lambda _: None,
        cancelled=cancelled,
    )
    return version_of("".join(said).removeprefix("Python "))[:2]


def _remedy(log: str, *, offline: bool, python: Version, needed_mb: int) -> str:
    """Say what to do about pip's failure."""
    if "No module named pip" in log:
        return tr(
            "This Python has no pip. Add the package python3-pip (with OSGeo4W Setup on Windows), "
            "or choose another with “Use this Python…”."
        )
    if re.search(r"No space left|Errno 28|WinError 112", log):
        return tr("The disk is full. Free {size} MB and try again.", size=needed_mb)
    # pip also finds "no matching distribution" when it cannot reach the index.
    unreachable = not offline and re.search(r"Proxy|SOCKS|SSL|Connection|timed out", log)
    if python > NEWEST_PYTHON and not unreachable:
        return tr(
            "This is Python {version}, and OR-Tools is known to be available only up to Python "
            "{newest}. Install Python {newest} from python.org and choose it with “Use this "
            "Python…”.",
            version=".".join(map(str, python)),
            newest=".".join(map(str, NEWEST_PYTHON)),
        )
    missing = re.search(r"No matching distribution found for ([\w.-]+)", log)
    if offline and missing:
        return tr(
            "The folder has no wheel of {package} that fits this computer and this Python. Make "
            "the folder on a computer with the same system and the same QGIS.",
            package=missing[1],
        )
    if unreachable:
        return tr(
            "The internet could not be reached. Check the proxy in Settings → Options → Network, "
            "or use “Install from a folder…”."
        )
    return tr(
        "Try again, or choose another Python with “Use this Python…”. The details are in the Log "
        "Messages panel."
    )
