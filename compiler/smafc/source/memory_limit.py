"""Caps the memory of this process, on the systems that can fork."""

from __future__ import annotations

import resource
from contextlib import suppress
from pathlib import Path


def limit_memory(allowance: int) -> None:
    """Allow this many bytes more than are in use, which only Linux tells."""
    with suppress(OSError, ValueError):
        pages, *_ = Path("/proc/self/statm").read_text().split()
        limit = int(pages) * resource.getpagesize() + allowance
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
