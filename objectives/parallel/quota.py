"""A container may see every core of its host, and yet be allowed the time of only a few."""

import contextlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def cpu_quotas(root: Path = Path("/")) -> Iterator[float]:
    """In cores, for this process's control group and those above it. Only Linux has any."""
    try:
        lines = (root / "proc/self/cgroup").read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)  # versions 1 and 2
        mount, group = root / "sys/fs/cgroup" / ("cpu" if controllers else ""), PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):
            with contextlib.suppress(OSError, ValueError):  # absent, or "max"
                quota, period = map(int, b" ".join((mount / folder / name).read_bytes() for name in names).split())
                if quota > 0 and period > 0:
                    yield quota / period
