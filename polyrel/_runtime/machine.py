"""How much more memory this process can take before something stops it."""

import sys
from collections.abc import Iterator
from pathlib import Path

import psutil

# Per cgroup version: the limit, the usage, and the entry of memory.stat that counts page
# cache which the kernel drops rather than kill.
_CGROUP_V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
_CGROUP_V2 = ("memory.max", "memory.current", "inactive_file")


def free_memory() -> int:
    """Bytes left under the tightest of physical memory, control groups and resource limits."""
    return max(0, min(psutil.virtual_memory().available, *cgroup_room(), *_rlimit_room()))


def cgroup_room(
    membership: Path = Path("/proc/self/cgroup"), mount: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """Bytes left in each control group above this process that has a limit."""
    try:
        entries = [line.split(":", 2) for line in membership.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, name in entries:
        if not controllers:
            top, files = mount, _CGROUP_V2
        elif "memory" in controllers.split(","):
            top, files = mount / "memory", _CGROUP_V1
        else:
            continue
        # Ancestors limit us too, and a container sees its own group at the top of the mount.
        group = Path(name.lstrip("/"))
        for folder in (group, *group.parents):
            room = _group_room(top / folder, *files)
            if room is not None:
                yield room


def _group_room(folder: Path, limit_file: str, usage_file: str, cache_entry: str) -> int | None:
    try:
        limit = int((folder / limit_file).read_text())
        usage = int((folder / usage_file).read_text())
    except (OSError, ValueError):  # not mounted here, or "max"
        return None
    try:
        statistics = (folder / "memory.stat").read_text().split()
        cache = int(statistics[statistics.index(cache_entry) + 1])
    except (OSError, ValueError):
        cache = 0
    return limit - usage + cache


def _rlimit_room() -> Iterator[int]:
    yield sys.maxsize
    if sys.platform == "win32":
        return
    import resource

    for kind, field in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            yield limit - getattr(psutil.Process().memory_info(), field, 0)
