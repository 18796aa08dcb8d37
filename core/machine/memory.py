"""How much memory this process may still take."""

from __future__ import annotations

import ctypes
import math
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

MB, GB = 2**20, 2**30
PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")

# Each version's folder below CGROUPS, its files of the limit and of the use, and the line of
# memory.stat that counts cached files, which are given up when memory runs short.
_CGROUP_V2 = ("", "memory.max", "memory.current", "inactive_file")
_CGROUP_V1 = ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")


def free_bytes() -> float:
    """Return what can be taken without swapping or passing a cap; `inf` if that is unknown."""
    rooms = {"win32": _windows_rooms, "darwin": _macos_rooms}.get(sys.platform, _linux_rooms)
    found = [math.inf]
    with suppress(OSError):
        for room in rooms():
            found.append(room)
    return max(min(found), 0)


def _linux_rooms() -> Iterator[float]:
    """Yield the room under the machine's memory, under each `ulimit` and in each cgroup."""
    yield _number(PROC / "meminfo", "MemAvailable:", otherwise=math.inf) * 1024
    for limit, used in (("Max address space", "VmSize:"), ("Max data size", "VmData:")):
        cap = _number(PROC / "self" / "limits", limit, otherwise=math.inf)
        yield cap - _number(PROC / "self" / "status", used, otherwise=0) * 1024
    for line in (PROC / "self" / "cgroup").read_text("utf-8", "replace").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            mount, limit, used, cached = _CGROUP_V1 if controllers else _CGROUP_V2
            own = Path(path.lstrip("/"))
            for folder in (CGROUPS / mount / group for group in (own, *own.parents)):
                yield (
                    _number(folder / limit, "", otherwise=math.inf)
                    - _number(folder / used, "", otherwise=0)
                    + _number(folder / "memory.stat", cached, otherwise=0)
                )


def _number(path: Path, label: str, *, otherwise: float) -> float:
    """Return the number after the `label` that starts a line of a file, if there is one."""
    try:
        found = re.search(rf"^{label}[ \t]*(\d+)", path.read_text("utf-8", "replace"), re.MULTILINE)
    except OSError:
        return otherwise
    return float(found[1]) if found else otherwise


class _MemoryStatus(ctypes.Structure):
    """Windows' MEMORYSTATUSEX."""

    _fields_ = (
        ("length", ctypes.c_uint32),
        ("load", ctypes.c_uint32),
        ("physical", ctypes.c_uint64),
        ("free_physical", ctypes.c_uint64),
        ("commit", ctypes.c_uint64),
        ("free_commit", ctypes.c_uint64),
        ("addresses", ctypes.c_uint64),
        ("free_addresses", ctypes.c_uint64),
        ("reserved", ctypes.c_uint64),
    )


def _windows_rooms() -> Iterator[float]:
    status = _MemoryStatus(length=ctypes.sizeof(_MemoryStatus))
    windows: Any = ctypes  # Only there does it have `windll`.
    if windows.windll.kernel32.GlobalMemoryStatusEx(ctypes.pointer(status)):
        yield from (status.free_physical, status.free_commit, status.free_addresses)


def _macos_rooms() -> Iterator[float]:
    """macOS keeps few pages free and compresses the others, so ask what share it can give."""
    total, percent = _sysctl(b"hw.memsize"), _sysctl(b"kern.memorystatus_level")
    if total:
        yield total * (percent or 100) / 100


def _sysctl(name: bytes) -> int:
    """Return one of the kernel's whole numbers, or 0 if it has none of that name."""
    value, size = ctypes.c_uint64(0), ctypes.c_size_t(8)
    ctypes.CDLL(None).sysctlbyname(
        name, ctypes.pointer(value), ctypes.pointer(size), None, ctypes.c_size_t(0)
    )
    return value.value
