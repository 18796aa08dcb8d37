"""Finds SUMO's programs and runs them.

The package `sumo` is never imported: that would point PROJ at SUMO's own database, which breaks
rasterio and pyproj.
"""

from __future__ import annotations

import os
import shutil
import subprocess  # nosec B404
import sys
from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ....language import tr
from ...errors import SUMO_MISSING, InputError, MixevacError

CREATE_NO_WINDOW = 0x08000000
LOG_LINES = 40


class SumoMissingError(InputError):
    """SUMO is not on this computer."""


@dataclass(frozen=True)
class Sumo:
    """One installation of SUMO."""

    sumo: Path
    netconvert: Path

    def version(self) -> str:
        """Return the version, such as `1.28.0`. This fails if the programs cannot start."""
        banners = [list(self.lines(each, ["--version"])) for each in (self.netconvert, self.sumo)]
        return next((line.split()[-1] for line in banners[-1] if "SUMO" in line), "")

    def lines(
        self, program: Path, arguments: Sequence[str], folder: Path | None = None
    ) -> Generator[str]:
        """Run a program in `folder` and yield what it prints. Closing the iterator ends it.

        Name files relative to `folder`: on Windows SUMO reads its arguments in the system's code
        page, which may not hold every letter of a path.
        """
        log: deque[str] = deque(maxlen=LOG_LINES)
        try:
            # A list of arguments and no shell. It stays in our process group, so that whatever
            # kills this process to cancel it kills SUMO too.
            child = subprocess.Popen(  # nosec B603
                [str(program), *arguments],
                cwd=folder,
                env=self._environment(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                creationflags=CREATE_NO_WINDOW if sys.platform == "win32" else 0,
            )
        except OSError as error:
            raise _failure(program, str(error)) from error
        with child:
            try:
                for line in child.stdout or ():
                    log.append(line)
                    yield line
            except BaseException:
                child.kill()
                raise
        if child.returncode:
            raise _failure(program, f"status {child.returncode}\n{''.join(log)}")

    def _environment(self) -> dict[str, str]:
        environment = dict(os.environ)
        home = self.sumo.parent.parent
        if (home / "data").is_dir():
            environment["SUMO_HOME"] = str(home)
        if (home / "data" / "proj").is_dir():
            environment["PROJ_DATA"] = environment["PROJ_LIB"] = str(home / "data" / "proj")
        return environment


def sumo_in(home: Path) -> Sumo | None:
    """Return the SUMO whose programs are in `home/bin`, if they are."""
    suffix = ".exe" if sys.platform == "win32" else ""
    programs = [home.absolute() / "bin" / (name + suffix) for name in ("sumo", "netconvert")]
    return Sumo(*programs) if all(program.is_file() for program in programs) else None


def find_sumo() -> Sumo:
    """Return the SUMO of the package `eclipse-sumo`, else of `SUMO_HOME`, else of `PATH`."""
    homes = [*(Path(folder, "sumo") for folder in sys.path if folder), os.environ.get("SUMO_HOME")]
    for home in filter(None, homes):
        if found := sumo_in(Path(home)):
            return found
    sumo, netconvert = shutil.which("sumo"), shutil.which("netconvert")
    if sumo and netconvert:
        return Sumo(Path(sumo).absolute(), Path(netconvert).absolute())
    raise SumoMissingError(
        tr(
            "SUMO is not installed. Click “Replay in SUMO” in the panel's results, run “pip "
            "install eclipse-sumo”, or set SUMO_HOME to the folder of your own SUMO."
        ),
        details=SUMO_MISSING,
    )


def _failure(program: Path, details: str) -> MixevacError:
    if "error while loading shared libraries" in details:
        message = tr(
            "SUMO needs system libraries that are missing. On Debian and Ubuntu, install "
            "libatomic1, libgl1, libxext6 and libxrender1."
        )
    else:
        message = tr("SUMO's program “{name}” failed, and gave no result.", name=program.stem)
    return MixevacError(message, details=f"{program}\n{details}")
