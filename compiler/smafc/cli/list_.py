"""Show the names that a song can use."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Iterable

from smafc.pipeline.targets import ALL_TARGETS
from smafc.source.library import table
from smafc.source.search import standard_names

AUTO_METRES = {"common": "4/4", "triple": "3/4", "duple": "2/4", "compound": "6/8"}


def _numbered(name: str) -> Iterable[str]:
    return (f"{number:>3}  {', '.join(names)}" for number, names in table(name).items())


def _usual_names(kind: str, numbers: list[int]) -> list[str]:
    """The first of each instrument's or drum's names."""
    return [table(kind)[number][0] for number in numbers]


def _voices() -> Iterable[str]:
    for name, voice in table("voices").items():
        instruments = _usual_names("instruments", voice.get("programs", []))
        drums = _usual_names("drums", voice.get("keys", []))
        yield f"{name:<16} {', '.join(instruments + drums)}"


def _chords() -> Iterable[str]:
    for number, kind in table("chords").items():
        names = ["N.C."]
        if kind["notes"]:
            names = ["C" + name for name in kind["names"]]
        yield f"{number:>3}  {'  '.join(names)}"


def _about(kind: str) -> Iterable[str]:
    for name, entry in table(kind).items():
        metres = " and ".join(AUTO_METRES[metre] for metre in entry.get("auto", ()))
        yield f"{name:<12} {entry['about']}" + (f" (auto in {metres})" if metres else "")


def _styles() -> Iterable[str]:
    yield from _about("accompaniment")
    yield "\nFor a drums part to follow:"
    yield from _about("drumming")
    yield "\nBands, for --accompany:"
    yield from _about("bands")


def _library() -> Iterable[str]:
    for suffix, pattern in ((".song", r"pattern (\w+)"), (".j2", r"macro ([a-z]\w*\(.*?\))")):
        for name, path in standard_names(suffix).items():
            yield f"{name:<20} {', '.join(re.findall(pattern, path.read_text('utf-8')))}".rstrip()


def _targets() -> Iterable[str]:
    width = max(map(len, ALL_TARGETS))
    for name, target in ALL_TARGETS.items():
        yield f"{name:<{width}} {target.suffix:<5} {target.description}"


LISTS: dict[str, Callable[[], Iterable[str]]] = {
    "instruments": lambda: _numbered("instruments"),
    "drums": lambda: _numbered("drums"),
    "voices": _voices,
    "chords": _chords,
    "targets": _targets,
    "styles": _styles,
    "bands": lambda: _about("bands"),
    "library": _library,
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", type=str.lower, choices=LISTS)


def run(options: argparse.Namespace) -> int:
    print(*LISTS[options.what](), sep="\n")
    return 0
