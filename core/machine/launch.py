"""Starts this program again, and ties the life of a process to that of its parent.

Nothing is forked on any system, so what is tested on Linux is what happens on Windows. Nor is
`multiprocessing` asked to spawn: it would run the calling script a second time.
"""

from __future__ import annotations

import os
import subprocess  # nosec B404
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

MAIN = Path(__file__).absolute().parents[2] / "__main__.py"


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_again(arguments: Sequence[str], *, stdout: int, stderr: int) -> subprocess.Popen[bytes]:
    """Start `__main__.py` with this process's Python and packages, and a pipe as its input."""
    flags = ["-S", "-s"] if sys.flags.no_site else []
    flags += ["-X", "utf8"] if sys.flags.utf8_mode else []
    return subprocess.Popen(  # nosec B603
        [sys.executable, *flags, str(MAIN), *arguments],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def take_stream(number: int) -> BinaryIO:
    """Return standard input (0) or output (1) for private use, and leave a dummy in its place.

    Native libraries print to the output. On Windows they also look at the input as they load, and
    hang if a thread is waiting to read from it.
    """
    own, dummy = os.dup(number), os.open(os.devnull, os.O_RDWR)
    os.dup2(dummy, number)
    os.close(dummy)
    return open(own, "wb") if number else open(own, "rb")


def when_input_ends(react: Callable[[], object]) -> None:
    """Call `react`, in another thread, once standard input closes.

    The system closes a pipe however the process at its other end dies, so this works everywhere.
    """
    stream = take_stream(0)

    def watch() -> None:
        while os.read(stream.fileno(), 1024):
            pass
        react()

    threading.Thread(target=watch, daemon=True).start()
