"""The files that ship with smafc, and the folder where work on them is cached."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def shipped(package: str, name: str) -> Path:
    """A file of `grammar` or `stdlib`, in a checkout or an installed wheel."""
    return Path(import_module(f"smafc.{package}").__path__[0], name)


@cache
def table(name: str) -> Any:
    """The contents of stdlib/NAME.yaml."""
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(shipped("stdlib", f"{name}.yaml").read_bytes(), loader)


@cache
def cache_folder() -> Path | None:
    """The user's own cache folder, or None if it cannot be made."""
    from platformdirs import user_cache_path

    try:
        folder = user_cache_path("smafc", appauthor=False)
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder
