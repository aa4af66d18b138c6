"""Functions whose module is imported at their first call.

Importing is most of a small build's time, so the tables that choose a stage hold these.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any


@cache
def resolve(reference: str) -> Any:
    """What "package.module:name" names."""
    module, name = reference.split(":")
    return getattr(import_module(module), name)


def lazy(reference: str) -> Callable[..., Any]:
    """Write the reference as a literal: a test follows each one, and checks its layer."""

    def call(*arguments: Any, **named: Any) -> Any:
        return resolve(reference)(*arguments, **named)

    return call
