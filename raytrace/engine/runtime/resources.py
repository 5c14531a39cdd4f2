"""The cores and the memory that this process may use: the machine's, or less in a container or a batch job."""

import functools
import math
import os
from pathlib import Path
from typing import NamedTuple


class Quota(NamedTuple):
    """What Linux's control groups allow."""

    cores: float
    memory: list[tuple[Path, float]]  # each group that has a limit, and that limit in bytes


def _words(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").split()
    except OSError:
        return []


def _numbers(*paths: Path) -> list[int]:
    """Those in whichever files exist. Where there is no limit, a file has "max" or −1, which is left out."""
    return [int(word) for path in paths for word in _words(path) if word.isdecimal()]


@functools.cache
def quota(root: Path = Path("/")) -> Quota:
    """A group is bound by all those above it. Versions 2 and 1 of the interface name their files differently."""
    most, memory = math.inf, []
    for line in _words(root / "proc/self/cgroup"):
        controllers, _, name = line.partition(":")[2].partition(":")
        parts = [part for part in name.split("/") if part]
        if controllers and not {"cpu", "memory"} & set(controllers.split(",")) or ".." in parts:
            continue
        # A container may see its own group at the top, and no folder of the name that the host gives it.
        for depth in range(len(parts) + 1):
            group = root.joinpath("sys/fs/cgroup", controllers, *parts[:depth])
            time = _numbers(group / "cpu.max", group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
            if len(time) == 2 and all(time):
                most = min(most, time[0] / time[1])
            limits = _numbers(group / "memory.max", group / "memory.limit_in_bytes")
            memory += [(group, float(limit)) for limit in limits if limit < 2**60]
    return Quota(most, memory)


def cores(root: Path = Path("/")) -> int:
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(own, quota(root).cores))


def _used(group: Path) -> int:
    """Files that are only cached count as free, since they give way."""
    words = _words(group / "memory.stat")
    stat = {name: int(value) for name, value in zip(words[::2], words[1::2]) if value.isdecimal()}
    cached = sum(stat.get(f"total_{name}", stat.get(name, 0)) for name in ("active_file", "inactive_file"))
    return max(sum(_numbers(group / "memory.current", group / "memory.usage_in_bytes")) - cached, 0)


def free_memory(root: Path = Path("/")) -> float:
    """In bytes: the least of what the machine has, what `ulimit -v` leaves, and what each quota leaves."""
    import psutil

    machine, process = psutil.virtual_memory(), psutil.Process()
    free = [machine.available, *(limit - _used(group) for group, limit in quota(root).memory if limit < machine.total)]
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) >= 0:
        free.append(limit - process.memory_info().vms)
    return max(min(free), 0)
