"""Installs SUMO, which is optional, into a folder of its own: the worker's is never touched."""

from __future__ import annotations

from pathlib import Path

from ...core.errors import InputError
from ...language import tr
from .client import Report, Worker
from .installer import RECEIPT, Order, install_order
from .process import Cancelled, run_process

REQUIREMENT = "eclipse-sumo>=1.28,<2"
DOWNLOAD_MB = 180
DISK_MB = 510


def sumo_home(folder: Path) -> Path | None:
    """Return the value for `SUMO_HOME`, if SUMO is installed in `folder`."""
    return folder / "sumo" if (folder / RECEIPT).is_file() else None


def install_sumo(worker: Worker, folder: Path, report: Report, cancelled: Cancelled) -> None:
    """Fill `folder` with SUMO, whole or not at all."""

    def test(packages: Path) -> None:
        said: list[str] = []
        for name in ("netconvert", "sumo"):
            command = [str(packages / "sumo" / "bin" / name), "--version"]
            try:
                status = run_process(
                    command,
                    worker.environment(),
                    on_stdout=said.append,
                    on_stderr=said.append,
                    cancelled=cancelled,
                )
            except InputError as error:
                status, said = 1, [error.details]
            if status:
                message = tr(
                    "SUMO was fetched but does not run on this computer, so nothing was "
                    "installed. Install SUMO from eclipse.dev/sumo, and start QGIS again."
                )
                raise InputError(message, details="\n".join(said))

    order = Order([REQUIREMENT], test, needed_mb=DOWNLOAD_MB + DISK_MB, package_count=2)
    try:
        install_order(worker, folder, order, None, report, cancelled)
    except InputError as error:
        if "SUMO" in error.message:
            raise
        # The usual remedies name buttons that install the worker's packages, not SUMO.
        message = tr(
            "SUMO could not be installed; planning is not affected. Check the internet "
            "connection and that {size} MB are free, or install SUMO from eclipse.dev/sumo and "
            "start QGIS again.",
            size=order.needed_mb,
        )
        raise InputError(message, details=f"{error.message}\n{error.details}") from error
