"""Show the names that a song can use."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Iterable

from smafc.pipeline.targets import TARGETS
from smafc.source.library import table


def _numbered(name: str) -> Iterable[str]:
    return (f"{number:>3}  {', '.join(names)}" for number, names in table(name).items())


def _voices() -> Iterable[str]:
    for name, voice in table("voices").items():
        names = [table("instruments")[n][0] for n in voice.get("programs", [])] + [
            table("drums")[k][0] for k in voice.get("keys", [])
        ]
        yield f"{name:<16} {', '.join(names)}"


def _chords() -> Iterable[str]:
    return (
        f"{n:>3}  {'  '.join('C' + name for name in kind['names']) if kind['notes'] else 'N.C.'}"
        for n, kind in table("chords").items()
    )


def _library() -> Iterable[str]:
    from smafc.source.search import standard_names

    for suffix, pattern in ((".song", r"pattern (\w+)"), (".j2", r"macro ([a-z]\w*\(.*?\))")):
        for name, path in standard_names(suffix).items():
            yield f"{name:<20} {', '.join(re.findall(pattern, path.read_text('utf-8')))}".rstrip()


LISTS: dict[str, Callable[[], Iterable[str]]] = {
    "instruments": lambda: _numbered("instruments"),
    "drums": lambda: _numbered("drums"),
    "voices": _voices,
    "chords": _chords,
    "targets": lambda: (f"{name:<5} {t.suffix}  {t.description}" for name, t in TARGETS.items()),
    "styles": lambda: (
        f"{name:<12} {style['about']}" for name, style in table("accompaniment").items()
    ),
    "library": _library,
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", type=str.lower, choices=LISTS)


def run(options: argparse.Namespace) -> int:
    print(*LISTS[options.what](), sep="\n")
    return 0
