"""Hints for a name that the standard library defines, in a song that has not asked for it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from smafc.source.diagnostics import nearest, suggest
from smafc.source.search import standard_names


@cache
def _defined(suffix: str, definition: str) -> dict[str, str]:
    """The library file that has each name. `definition` is a pattern that captures one."""
    return {
        name: file
        for file, path in standard_names(suffix).items()
        for name in re.findall(definition, path.read_text("utf-8"), re.MULTILINE)
    }


def _patterns() -> dict[str, str]:
    return _defined(".song", r"^pattern (\w+)")


def pattern_file(name: str) -> str | None:
    return _patterns().get(name.lower())


def pattern_hint(name: str, own: Iterable[str]) -> str:
    """For `play NAME`, where the song has only the patterns in `own`."""
    if file := pattern_file(name):
        return f'"{name}" is in the standard library: put include "{file}" at the top'
    if close := nearest(name, own):
        return suggest(name, close)
    hint = f"define it at the top level: pattern {name} {{ ... }}"
    if close := nearest(name, _patterns()):
        hint += f'\nor did you mean "{close[0]}"? It needs include "{pattern_file(close[0])}"'
    return hint


def macro_hint(name: str) -> str:
    """For a name that a template uses, or nothing if the library lacks it too."""
    if file := _defined(".j2", r"^\{% macro ([a-z]\w*)").get(name):
        return f'for the library\'s macro, write {{% from "{file}" import {name} %}} at the top'
    return ""
