"""The files that ship with smafc, and a cache of what is worked out from them.

Importing lark and PyYAML takes longer than compiling a ringtone, so their results are kept.
"""

from __future__ import annotations

import marshal
import os
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from zlib import crc32

from smafc.source.lazy import resolve

CHECKSUM_SIZE = 4


def _folder_of(package: str) -> Path:
    return Path(next(iter(import_module(package).__path__)))


def shipped(package: str, name: str) -> Path:
    """A file of `grammar` or `stdlib`, in a checkout or an installed wheel."""
    return _folder_of(f"smafc.{package}") / name


def cache_folder() -> Path:
    """The user's own."""
    places = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    if not Path(chosen).is_absolute():
        chosen = places.get(sys.platform, "~/.cache")
    return Path(chosen, "smafc").expanduser()


def cached(path: Path, converter: str) -> Any:
    """The plain data that the function "smafc.module:name" makes of a file's bytes.

    The key covers the file and that module's code. A broken or unwritable cache is no fault.
    """
    data = path.read_bytes()
    key = f"{crc32(data):08x}-{crc32(converter.encode() + _code_of(converter)):08x}"
    name = f"{path.name}-{key}.{sys.implementation.cache_tag}"
    with suppress(OSError, RuntimeError):
        stored = (cache_folder() / name).read_bytes()
        checksum, body = stored[:CHECKSUM_SIZE], stored[CHECKSUM_SIZE:]
        if body and checksum == _checksum(body):
            return marshal.loads(body)
    result = resolve(converter)(data)
    with suppress(OSError, RuntimeError):
        cache_folder().mkdir(0o700, parents=True, exist_ok=True)
        body = marshal.dumps(result)
        (cache_folder() / name).write_bytes(_checksum(body) + body)
    return result


def _code_of(function: str) -> bytes:
    """The text of its module. Importing that would cost the time that the cache is to save."""
    module, _ = function.split(":")
    package, _, name = module.rpartition(".")
    return (_folder_of(package) / f"{name}.py").read_bytes()


def _checksum(body: bytes) -> bytes:
    return crc32(body).to_bytes(CHECKSUM_SIZE, "big")


@cache
def table(name: str) -> Any:
    """The contents of stdlib/NAME.yaml."""
    return cached(shipped("stdlib", f"{name}.yaml"), "smafc.source.yaml_tables:load")
