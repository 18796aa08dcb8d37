"""Free memory is the least room under the machine's memory, a `ulimit` and any cgroup."""

import math
import resource

import pytest
from mixed_evacuation.core.machine import memory
from mixed_evacuation.core.machine.memory import GB, free_bytes

MACHINE = {
    "proc/meminfo": f"MemFree: 1 kB\nMemAvailable:   {6 * 2**20} kB\n",
    "proc/self/limits": "Max data size   unlimited   unlimited\nMax address space   unlimited\n",
    "proc/self/status": f"VmSize:\t{2**20} kB\nVmData:\t{2**19} kB\n",
    "proc/self/cgroup": "0::/a/b\n",
    "cgroup/a/b/memory.max": "max\n",
}
CAPS = {
    "none": ({}, 6),
    "ulimit -v": ({"proc/self/limits": f"Max address space   {4 * GB}   unlimited\n"}, 3),
    "ulimit -d": ({"proc/self/limits": f"Max data size   {4 * GB}   unlimited\n"}, 3.5),
    "a parent cgroup": (
        {
            "cgroup/a/memory.max": str(4 * GB),
            "cgroup/a/memory.current": str(3 * GB),
            "cgroup/a/memory.stat": f"active_file 5\ninactive_file {GB}\n",
        },
        2,
    ),
    "an old container": (
        {
            "proc/self/cgroup": "3:cpu:/\n2:memory:/docker/unseen\n",
            "cgroup/memory/memory.limit_in_bytes": str(2 * GB),
            "cgroup/memory/memory.usage_in_bytes": str(GB),
        },
        1,
    ),
}


@pytest.fixture
def system(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "PROC", tmp_path / "proc")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path / "cgroup")
    return tmp_path


@pytest.mark.parametrize("cap", CAPS)
def test_the_tightest_cap_counts(system, cap):
    files, free_gb = CAPS[cap]
    for name, text in {**MACHINE, **files}.items():
        (system / name).parent.mkdir(parents=True, exist_ok=True)
        (system / name).write_text(text)
    assert free_bytes() == free_gb * GB


def test_a_system_that_tells_nothing_has_no_known_limit(system):
    assert free_bytes() == math.inf


def test_this_machine_tells_its_memory_and_a_real_ulimit():
    assert 0 < free_bytes() < math.inf
    before = resource.getrlimit(resource.RLIMIT_AS)
    size = memory._number(memory.PROC / "self/status", "VmSize:", otherwise=0) * 1024
    resource.setrlimit(resource.RLIMIT_AS, (int(size + GB / 4), before[1]))
    try:
        assert free_bytes() == pytest.approx(GB / 4, rel=0.1)
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
