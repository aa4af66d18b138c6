"""The files that ship with smafc, and a cache of what is worked out from them.

Importing lark and PyYAML takes longer than compiling a ringtone, so their results are kept.
"""

from __future__ import annotations

import marshal
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from zlib import crc32


def shipped(package: str, name: str) -> Path:
    """A file of `grammar` or `stdlib`, in a checkout or an installed wheel."""
    return Path(import_module(f"smafc.{package}").__path__[0], name)


def cache_folder() -> Path:
    """The user's own."""
    places = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    return Path(
        chosen if Path(chosen).is_absolute() else places.get(sys.platform, "~/.cache"), "smafc"
    ).expanduser()


def cached(path: Path, work: Callable[[bytes], Any], version: int = 1) -> Any:
    """What `work` makes of a file: plain data only. A broken or unwritable cache is no fault."""
    data = path.read_bytes()
    name = f"{path.name}-{crc32(data):08x}-{version}.{sys.implementation.cache_tag}"
    with suppress(OSError, RuntimeError):
        stored = (cache_folder() / name).read_bytes()
        if stored[:4] == crc32(stored[4:]).to_bytes(4, "big") and stored[4:]:
            return marshal.loads(stored[4:])
    result = work(data)
    with suppress(OSError, RuntimeError):
        cache_folder().mkdir(0o700, parents=True, exist_ok=True)
        stored = marshal.dumps(result)
        (cache_folder() / name).write_bytes(crc32(stored).to_bytes(4, "big") + stored)
    return result


def _load_yaml(data: bytes) -> Any:
    import yaml

    return yaml.safe_load(data)


@cache
def table(name: str) -> Any:
    """The contents of stdlib/NAME.yaml."""
    return cached(shipped("stdlib", f"{name}.yaml"), _load_yaml)
